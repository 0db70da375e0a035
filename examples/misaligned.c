/* A bug that the host forgives and DLX does not: a 4-byte load from an odd address.

       tandem check examples/misaligned.c
*/
#include <stdint.h>
#include <stdio.h>

static uint32_t read_length(const unsigned char *packet) {
    return *(const uint32_t *)(packet + 1);
}

int main(void) {
    static unsigned char packet[8] = {'L', 42};
    printf("length %u\n", (unsigned)read_length(packet));
}
