// A constant goes into its instruction, a 64-bit sum takes a pair of registers, and a product calls a routine.
long long example(int *p, long long wide) {
    p[2] = p[1] * p[0] + 5;
    return wide + 1;
}
