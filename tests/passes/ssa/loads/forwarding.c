// `total` is not loaded at all, and `*p` only once: it cannot be `total`, whose address is never taken.
static int total;

int example(int *p) {
    total = *p;
    return total + *p;
}
