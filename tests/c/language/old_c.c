// with: old_c_other.c
int shared;
int shared;
static total = 3;

double scale(factor, small, count)
float factor;
char small;
{
    return factor * small * count;
}

twice(n) { return 2 * n; }

main() {
    register i = twice(total);
    printf("implicit int: %d\n", i);
    printf("promoted parameters: %g\n", scale(1.5, 258, 3));
    printf("declared by its call: %d\n", later(4));
    set_shared(9);
    printf("tentative in two files: %d\n", shared);
    return 0;
}

later(n) { return n + 1; }
