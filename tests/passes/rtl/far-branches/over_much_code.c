// The branch cannot reach past the assembly, so it becomes the opposite branch over a jump.
int example(int x) {
    if (x)
        __asm__(".space 40000");
    return 0;
}
