#include <stdio.h>

static int calls;
int index = 3;
double y1 = 0.5;

int write(int amount) { return calls += amount; }
int toupper(int c) { return c + write(1); }

int main(void) {
    int (*volatile convert)(int) = toupper;
    printf("%d %g %c\n", index, y1, convert('a'));
    fflush(stdout);
    printf("%d\n", calls);
}
