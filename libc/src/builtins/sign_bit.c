/* The sign of a floating value, which no comparison shows for a zero. */

int __tandem_signbit(double x) {
    union {
        double value;
        long long bits;
    } number = {x};
    return number.bits < 0;
}
