/* C leaves the order of these three calls open: `tandem explore` shows all six. */
#include <stdio.h>

int main(void) {
    return printf("a") + (printf("b") + printf("c")) - 3;
}
