#include <stdio.h>

struct flags { unsigned low : 3; int middle : 7; _Bool set : 1; unsigned : 0; unsigned long long wide : 40; signed char tiny : 2; };
struct __attribute__((packed)) record { char kind; int count; short parts[2]; long long total; double mean; unsigned bits : 20; };

static struct flags preset = {5, -3, 1, 1ULL << 39, -1};

int main(void) {
    struct flags flags = preset;
    printf("%u %d %d %llu %d\n", flags.low, flags.middle, flags.set, (unsigned long long)flags.wide, flags.tiny);
    printf("%d\n", flags.low = 9);
    printf("%d\n", flags.middle += 70);
    flags.set = 4, flags.wide--, flags.tiny++;
    printf("%u %d %d %llu %d\n", flags.low, flags.middle, flags.set, (unsigned long long)flags.wide, flags.tiny);
    printf("%d\n", flags.low - 2 < 0);

    struct record records[2] = {{'a', -2, {3, -4}, 1LL << 35, 0.5, 77}}, *second = records + 1;
    *second = records[0];
    second->count *= 1000, second->parts[1]--, second->total++, second->mean /= 4, second->bits <<= 12;
    printf("%zu %d %d %lld %g %u\n", sizeof *second, second->count, second->parts[1], second->total, second->mean, second->bits);
}
