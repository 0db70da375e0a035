// `i * stride` becomes a variable to which each round adds.
void example(char *p, int n, int stride) {
    for (int i = 0; i < n; i++)
        p[i * stride] = 0;
}
