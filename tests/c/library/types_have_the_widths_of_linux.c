// model: lp64
/* The library's types and conversions with a 64-bit long. The output is that of gcc and glibc for x86-64. */
#define _GNU_SOURCE
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <time.h>
#include <wchar.h>

#define NAME(type) \
    _Generic((type)0, int: "int", unsigned: "unsigned", long: "long", unsigned long: "unsigned long", default: "other")
#define SHOW(type) printf("%s: %s\n", #type, NAME(type))

int main(void) {
    SHOW(size_t), SHOW(ssize_t), SHOW(ptrdiff_t), SHOW(intptr_t), SHOW(intmax_t), SHOW(int64_t), SHOW(uint64_t);
    SHOW(int_fast16_t), SHOW(uint_fast32_t), SHOW(off_t), SHOW(time_t), SHOW(clock_t), SHOW(blkcnt_t), SHOW(dev_t);
    SHOW(ino_t), SHOW(nlink_t), SHOW(mode_t), SHOW(rlim_t), SHOW(wchar_t);
    printf("%d %d %d %d\n", __WORDSIZE, LONG_BIT, __LP64__, _LP64);
    printf("%ld %lu %zu %zd %td %jd %ju\n", LONG_MIN, ULONG_MAX, SIZE_MAX, SSIZE_MAX, PTRDIFF_MIN, INTMAX_MAX, UINTMAX_MAX);
    printf("%" PRIdFAST16 " %" PRIxFAST32 " %" PRIx64 "\n", INT_FAST16_MIN, UINT_FAST32_MAX, UINT64_C(1) << 63);

    long number;
    size_t size;
    intmax_t widest;
    int_fast32_t fast;
    void *pointer;
    int count = sscanf("-5000000000 6000000000 -7000000000 -8 0x123456789a", "%ld %zu %jd %" SCNdFAST32 " %p", &number,
                       &size, &widest, &fast, &pointer);
    printf("%d: %ld %zu %jd %ld %p\n", count, number, size, widest, fast, pointer);
    printf("%s%ln%zn%jn\n", "counted", &number, (ssize_t *)&size, &widest);
    printf("%ld %zu %jd\n", number, size, widest);

    printf("%ld %ld %lu\n", atol("9000000000"), wcstol(L"-9000000000", NULL, 10), strtoul("-1", NULL, 10));
    printf("%ld %ld %ld %d\n", labs(-(1L << 40)), ldiv(1L << 40, 1000).quot, lround(1e15), ffsl(1L << 40));
    volatile unsigned long bits = 0xF00000000;
    printf("%d %d %d\n", __builtin_clzl(bits), __builtin_ctzl(bits), __builtin_popcountl(bits));
    printf("%g %g\n", scalbln(1, 1L << 32), scalbln(1, -(1L << 32)));

    /* A length whose low half is small is not a small length. */
    volatile size_t huge = (1UL << 46 << 1) + 2;
    const char *text = "needle";
    printf("%d %d %zu\n", memchr(text, 'l', huge) == text + 4, strncmp(text, "needs", huge) < 0, strnlen(text, huge));
    char room[16];
    printf("%d %s\n", snprintf(room, huge, "%s", text), room);
    errno = 0;
    printf("%d %d", malloc(huge << 8) == NULL, calloc(huge, huge) == NULL);
    printf(" %d\n", errno == ENOMEM);

    FILE *file = tmpfile();
    printf("%d", fseek(file, 5L << 32, SEEK_SET));
    printf(" %ld\n", ftell(file));
}
