// undefined: invalid-pointer
// status: 139
// outcome: null pointer
#include <stdio.h>

struct node { int key; struct node *next; };
static struct node last;

int main(void) {
    puts("before");
    fflush(stdout);
    int unused = last.next->key; // stops here
    (void)unused;
    return 0;
}
