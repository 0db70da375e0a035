// No branch is left.
int example(int x, int y) {
    return x > y ? x : y + 1;
}
