// status: 134
// outcome: abort
#include <stdlib.h>

int main(void) {
    abort(); // stops here
}
