// status: 134
// outcome: deadlock
// gcc's build hangs.
#include <unistd.h>

int main(void) {
    int ends[2];
    char byte;
    pipe(ends);
    read(ends[0], &byte, 1);
}
