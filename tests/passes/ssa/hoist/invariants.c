// The load of `scale` and its product with `k` move before the loop.
static int scale = 3;

void example(int *p, int n, int k) {
    for (int i = 0; i < n; i++)
        p[i] = scale * k;
}
