#include <inttypes.h>
#include <limits.h>
#include <stdio.h>

int main(void) {
    printf("%d %i %u %d\n", 0, -1, -1, INT_MIN);
    printf("[%5d] [%-5d] [%05d] [%+d] [% d] [%.3d] [%08.3d] [%.0d]\n", 42, 42, -42, 42, 42, 7, 7, 0);
    printf("%x %X %#x %#x %o %#o %#o %#.0o %#08x\n", 255, 255, 255, 0, 8, 8, 0, 0, 255);
    printf("%hhd %hhu %hd %hu %ld %zu\n", 200, -1, 40000, -1, -5L, sizeof(char));
    printf("%lld %llu %llx %" PRId64 "\n", LLONG_MIN, ULLONG_MAX, 1ULL << 40, INT64_C(5000000000000000007));
    printf("[%s] [%6s] [%-6s] [%.2s] [%*s] [%.*s] [%.*s]\n", "abc", "abc", "abc", "abc", -4, "x", 1, "yz", -1, "yz");
    printf("[%c] [%3c] [%%] [%p] [%p] [%40d]\n", 'a', 'b', (void *)0, (void *)0x1234, 1);
    printf("%2$s %1$d %3$.1f %1$*4$d\n", 1, "two", 3.0, 4);

    char small[5];
    int count, length = snprintf(small, sizeof small, "%s%n-%d", "abc", &count, 12345);
    printf("%s %d %d %d\n", small, count, length, snprintf(NULL, 0, "%100d", 1));
}
