/* Below an `alloca`, `sum` is inlined, since its structure has become scalars. `pick` keeps its array, and stays a call. */
struct pair {
    int first, second;
};

static int sum(int x, int y) {
    struct pair pair = {x, y};
    return pair.first + pair.second;
}

static int pick(int x, int index) {
    int choices[2] = {x, -x};
    return choices[index];
}

int example(int size, int index) {
    volatile char *block = __builtin_alloca(size);
    return sum(*block, size) + pick(size, index);
}
