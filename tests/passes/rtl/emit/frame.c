// The frame holds the return address and the register that is saved. Every delay slot is empty.
int example(int (*call)(void), int kept) {
    return call() + kept;
}
