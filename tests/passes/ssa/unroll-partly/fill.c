// A loop of four rounds at a time comes before the original.
void example(char *p, int n) {
    for (int i = 0; i < n; i++)
        p[i] = 1;
}
