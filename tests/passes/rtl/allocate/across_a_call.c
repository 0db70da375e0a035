// `kept` lives across the call, so it gets a register that calls keep. The others stay where they are passed.
int example(int (*call)(int), int passed, int kept) {
    return call(passed) + kept;
}
