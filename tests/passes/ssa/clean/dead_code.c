// The unused product and the branch that cannot be taken go. The unused load stays, since it may fault.
int example(int x, int *p) {
    int unused = x * x, loaded = *p, never = 0;
    if (never)
        x = 7;
    return x;
}
