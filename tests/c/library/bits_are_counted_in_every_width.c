// <stdbit.h>, against loops over the bits.
#include <stdbit.h>
#include <stdio.h>

/* How many bits in a row are `bit`, from one end. */
static unsigned run(unsigned long long x, unsigned width, int is_from_top, unsigned bit) {
    unsigned count = 0;
    while (count < width && (x >> (is_from_top ? width - 1 - count : count) & 1) == bit)
        count++;
    return count;
}

static unsigned after(unsigned count, unsigned width) { return count == width ? 0 : count + 1; }

#define WRONG_FOR(x) \
    ((stdc_leading_zeros(x) != run(x, 8 * sizeof x, 1, 0)) + (stdc_leading_ones(x) != run(x, 8 * sizeof x, 1, 1)) + \
     (stdc_trailing_zeros(x) != run(x, 8 * sizeof x, 0, 0)) + (stdc_trailing_ones(x) != run(x, 8 * sizeof x, 0, 1)) + \
     (stdc_first_leading_one(x) != after(run(x, 8 * sizeof x, 1, 0), 8 * sizeof x)) + \
     (stdc_first_leading_zero(x) != after(run(x, 8 * sizeof x, 1, 1), 8 * sizeof x)) + \
     (stdc_first_trailing_one(x) != after(run(x, 8 * sizeof x, 0, 0), 8 * sizeof x)) + \
     (stdc_first_trailing_zero(x) != after(run(x, 8 * sizeof x, 0, 1), 8 * sizeof x)) + \
     (stdc_count_ones(x) + stdc_count_zeros(x) != 8 * sizeof x))

int main(void) {
    unsigned long long values[] = {0, 1, 6, 0x80, 0xe0f3, 0x8000000000000100, -1};
    for (int i = 0; i < sizeof values / sizeof *values; i++) {
        unsigned char narrow = values[i];
        unsigned long middle = values[i];
        unsigned long long wide = values[i];
        printf("%d wrong; %u %d %u %llx %x\n", WRONG_FOR(narrow) + WRONG_FOR(middle) + WRONG_FOR(wide),
               stdc_count_ones(wide), stdc_has_single_bit(wide), stdc_bit_width(wide), stdc_bit_floor(wide),
               stdc_bit_ceil(narrow + 0U));
    }
}
