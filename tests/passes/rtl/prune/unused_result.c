// Nothing computes `unused`, and the sum is made where it is wanted.
int example(int x, int y) {
    int unused = x - y;
    x = x + y;
    return x;
}
