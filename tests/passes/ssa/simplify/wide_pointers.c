// flags: -m64
/* Accesses through 64-bit pointers name their objects again, and extended integers are compared in 32 bits. */
static int table[8];

int example(int index, unsigned limit) {
    int *start = table + 2;
    int *element = start + index;
    return start && (unsigned long)limit > 5 ? *element : start[1];
}
