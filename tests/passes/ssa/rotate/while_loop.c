// The test is made once before the loop, and then at the end of each round.
void example(int *p, int *end) {
    while (p != end)
        *p++ = 0;
}
