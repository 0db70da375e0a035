// Jumps to jumps, jumps to the next instruction and unused labels go.
int example(int x) {
    for (;;) {
        if (x & 1)
            break;
        x >>= 1;
    }
    return x;
}
