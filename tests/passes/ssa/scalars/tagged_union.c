/* The members of the union share one variable. */
int example(long long bits, int small) {
    union {
        long long whole;
        int halves[2];
    } value;
    value.whole = bits;
    value.halves[0] = small;
    return value.halves[1] + (value.whole > 0);
}
