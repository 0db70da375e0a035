// The sum moves into the branch's slot: where the branch leads, nothing reads it.
void example(int *p, int x) {
    if (p)
        *p = x + 1;
}
