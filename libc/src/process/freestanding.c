/* The start of a program that has no C library. Its one trap is the last. */
#include "../tandem.h"

int main(int argc, char **argv);
void __tandem_run_constructors(void);

void __tandem_start_freestanding(void) {
    __tandem_run_constructors();
    __tandem_exit(main(0, 0));
}
