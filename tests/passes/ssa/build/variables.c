// A variable becomes a parameter only where two of its definitions meet.
int example(int n) {
    int sum = 0, step = 2;
    while (n)
        sum += step, n--;
    return sum;
}
