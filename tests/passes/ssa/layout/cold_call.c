// The way to `complain` is cold, so the branch is reversed and that way comes second.
__attribute__((cold)) static void complain(void) {}

int example(int x) {
    if (x < 0)
        complain();
    return x;
}
