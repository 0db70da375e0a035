// undefined: comparison
// Old code makes an integer of a pointer by subtracting null. Like a cast, that lets it reach another object.
#include <stdio.h>

#define AS_INTEGER(pointer) ((unsigned long)((char *)(pointer) - (char *)0))

static int a, b;
static volatile unsigned long distance;

int main(void) {
    distance = AS_INTEGER(&b) - AS_INTEGER(&a);
    int *pointer = (int *)(AS_INTEGER(&a) + distance);
    b = 1;
    *pointer = 2;
    printf("%d\n", b);
}
