// Both levels of calls go, but not the function that refuses.
static int square(int x) { return x * x; }
static int norm(int x, int y) { return square(x) + square(y); }
__attribute__((noinline)) static int apart(int x) { return x + 1; }

int example(int x, int y) {
    return apart(norm(x, y));
}
