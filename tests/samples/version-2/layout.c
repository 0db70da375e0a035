/* layout.o was made from this, and may never change:
 *     tandem cc -c -m64 -fshort-enums -fpack-struct=2 -fshort-wchar -funsigned-bitfields layout.c */
#include <stdio.h>

enum colour { RED };
struct entry { char kind; long size; };
struct { int count : 3; } bits = {7};

int main(void) {
    printf("%zu %zu %zu %zu %d\n", sizeof(long), sizeof(enum colour), sizeof(struct entry), sizeof(L'a'), bits.count);
}
