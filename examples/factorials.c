/* Written for a 64-bit long. With 32 bits, the results from 13! on are wrong. */
#include <stdio.h>

int main(void) {
    long product = 1;
    for (int n = 1; n <= 20; n++) {
        product *= n;
        if (n % 4 == 0) {
            printf("%d! = %ld\n", n, product);
            fflush(stdout);
        }
    }
}
