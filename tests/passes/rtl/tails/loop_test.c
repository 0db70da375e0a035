// The jump back becomes a copy of the test.
void example(char *p) {
    while (*p)
        *p++ = 0;
}
