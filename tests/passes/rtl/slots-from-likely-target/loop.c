// The branch back takes a copy of the loop's first instruction, and goes to the second.
void example(volatile int *p, int x) {
    do
        *p = x + 1;
    while (*p);
}
