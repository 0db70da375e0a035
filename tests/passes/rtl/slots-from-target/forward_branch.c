// The store after the branch cannot move into its slot, so the sum at its target is copied there.
void example(int *p, int x, int *q) {
    if (p)
        *p = x;
    *q = x + 1;
}
