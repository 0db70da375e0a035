// The call becomes a jump, with the product so far and the rounds that are left.
__attribute__((noinline)) int example(int n) {
    return n < 2 ? 1 : n * example(n - 1);
}
