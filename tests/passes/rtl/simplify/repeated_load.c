// The address and the load of `p[i]` are needed once.
int example(int *p, int i) {
    return p[i] + (p[i] >> 1);
}
