// undefined: out-of-bounds
// status: 139
#include <string.h>

static char source[16];

int main(int argc, char **argv) {
    memcpy((char *)0xFFFFF000u, source, -(size_t)argc); // stops here
}
