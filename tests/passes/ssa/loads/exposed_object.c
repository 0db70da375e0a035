// A store to `plain[i]` leaves `count` alone. One to `exposed[i]` may not, as the array's address becomes an integer.
int plain[8], exposed[8], count, *pointer;

unsigned example(int i) {
    pointer = &count;
    count = 1;
    plain[i] = 0;
    int first = count;
    exposed[i] = 0;
    return first + count + (unsigned)exposed;
}
