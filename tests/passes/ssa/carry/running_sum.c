// `a[i - 1]` is loaded before the loop, and from then on comes from the round before.
void example(int *a, int n) {
    for (int i = 1; i < n; i++)
        a[i] += a[i - 1];
}
