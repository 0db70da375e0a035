/* Counts the primes below a limit with a sieve.

       tandem check examples/primes.c -- 100000
*/
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    long limit = argc > 1 ? atol(argv[1]) : 1000000;
    bool *composite = limit > 0 ? calloc(limit, sizeof *composite) : NULL;
    if (!composite) {
        fputs("usage: primes [LIMIT]\n", stderr);
        return 2;
    }
    long count = 0, last = 0;
    for (long n = 2; n < limit; n++) {
        if (composite[n]) continue;
        count++;
        last = n;
        for (long long multiple = (long long)n * n; multiple < limit; multiple += n) composite[multiple] = true;
    }
    printf("%ld primes below %ld; the largest is %ld\n", count, limit, last);
    free(composite);
}
