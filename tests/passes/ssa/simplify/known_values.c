// The second product is the first, the inner test is decided, and the table is read now.
static const int table[] = {10, 20, 30};

int example(int x, int y) {
    if (x * y)
        return x * y ? table[1] : -1;
    return 0;
}
