// Only the division by a variable stays.
void example(int x, unsigned y, int *out) {
    out[0] = x / 10;
    out[1] = x / 4;
    out[2] = y % 7;
    out[3] = y / x;
}
