// Each way of computing `inside` goes straight to its return.
int example(int x, int low, int high) {
    int inside = x >= low && x < high;
    if (inside)
        return x;
    return low;
}
