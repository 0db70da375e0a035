// flags: -m64
/* `cell` only serves as an address, so it is computed in 32 bits. `last` is returned, and keeps its 64. */
int *example(int *cell, int *last, int count) {
    do {
        cell += *cell;
        last += *cell;
    } while (--count);
    return last;
}
