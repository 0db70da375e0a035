// The sum moves into the slot of the return.
int example(int x, int y) {
    return x + y;
}
