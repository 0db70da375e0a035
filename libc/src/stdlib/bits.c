/* The functions of <stdbit.h>. Each counts in the widest type. */
#include <limits.h>
#include <stdbit.h>

typedef unsigned long long widest;

#define WIDTH(x) (sizeof(x) * CHAR_BIT)
#define INVERSE(x) ((__typeof__(x))~(x))

static inline unsigned count_ones(widest x) { return __builtin_popcountll(x); }
static inline unsigned bit_width(widest x) { return x ? WIDTH(x) - __builtin_clzll(x) : 0; }
static inline unsigned leading_zeros(widest x, unsigned width) { return width - bit_width(x); }
static inline unsigned trailing_zeros(widest x, unsigned width) { return x ? (unsigned)__builtin_ctzll(x) : width; }
static inline unsigned first_leading_one(widest x, unsigned width) { return x ? leading_zeros(x, width) + 1 : 0; }
static inline unsigned first_trailing_one(widest x) { return x ? __builtin_ctzll(x) + 1 : 0; }
static inline widest bit_floor(widest x) { return x ? 1ULL << (bit_width(x) - 1) : 0; }
static inline widest bit_ceil(widest x) { return x > 1 ? 2 * bit_floor(x - 1) : 1; }

unsigned stdc_leading_zeros_uc(unsigned char x) { return leading_zeros(x, WIDTH(x)); }
unsigned stdc_leading_zeros_us(unsigned short x) { return leading_zeros(x, WIDTH(x)); }
unsigned stdc_leading_zeros_ui(unsigned x) { return leading_zeros(x, WIDTH(x)); }
unsigned stdc_leading_zeros_ul(unsigned long x) { return leading_zeros(x, WIDTH(x)); }
unsigned stdc_leading_zeros_ull(unsigned long long x) { return leading_zeros(x, WIDTH(x)); }

unsigned stdc_leading_ones_uc(unsigned char x) { return leading_zeros(INVERSE(x), WIDTH(x)); }
unsigned stdc_leading_ones_us(unsigned short x) { return leading_zeros(INVERSE(x), WIDTH(x)); }
unsigned stdc_leading_ones_ui(unsigned x) { return leading_zeros(INVERSE(x), WIDTH(x)); }
unsigned stdc_leading_ones_ul(unsigned long x) { return leading_zeros(INVERSE(x), WIDTH(x)); }
unsigned stdc_leading_ones_ull(unsigned long long x) { return leading_zeros(INVERSE(x), WIDTH(x)); }

unsigned stdc_trailing_zeros_uc(unsigned char x) { return trailing_zeros(x, WIDTH(x)); }
unsigned stdc_trailing_zeros_us(unsigned short x) { return trailing_zeros(x, WIDTH(x)); }
unsigned stdc_trailing_zeros_ui(unsigned x) { return trailing_zeros(x, WIDTH(x)); }
unsigned stdc_trailing_zeros_ul(unsigned long x) { return trailing_zeros(x, WIDTH(x)); }
unsigned stdc_trailing_zeros_ull(unsigned long long x) { return trailing_zeros(x, WIDTH(x)); }

unsigned stdc_trailing_ones_uc(unsigned char x) { return trailing_zeros(INVERSE(x), WIDTH(x)); }
unsigned stdc_trailing_ones_us(unsigned short x) { return trailing_zeros(INVERSE(x), WIDTH(x)); }
unsigned stdc_trailing_ones_ui(unsigned x) { return trailing_zeros(INVERSE(x), WIDTH(x)); }
unsigned stdc_trailing_ones_ul(unsigned long x) { return trailing_zeros(INVERSE(x), WIDTH(x)); }
unsigned stdc_trailing_ones_ull(unsigned long long x) { return trailing_zeros(INVERSE(x), WIDTH(x)); }

unsigned stdc_first_leading_zero_uc(unsigned char x) { return first_leading_one(INVERSE(x), WIDTH(x)); }
unsigned stdc_first_leading_zero_us(unsigned short x) { return first_leading_one(INVERSE(x), WIDTH(x)); }
unsigned stdc_first_leading_zero_ui(unsigned x) { return first_leading_one(INVERSE(x), WIDTH(x)); }
unsigned stdc_first_leading_zero_ul(unsigned long x) { return first_leading_one(INVERSE(x), WIDTH(x)); }
unsigned stdc_first_leading_zero_ull(unsigned long long x) { return first_leading_one(INVERSE(x), WIDTH(x)); }

unsigned stdc_first_leading_one_uc(unsigned char x) { return first_leading_one(x, WIDTH(x)); }
unsigned stdc_first_leading_one_us(unsigned short x) { return first_leading_one(x, WIDTH(x)); }
unsigned stdc_first_leading_one_ui(unsigned x) { return first_leading_one(x, WIDTH(x)); }
unsigned stdc_first_leading_one_ul(unsigned long x) { return first_leading_one(x, WIDTH(x)); }
unsigned stdc_first_leading_one_ull(unsigned long long x) { return first_leading_one(x, WIDTH(x)); }

unsigned stdc_first_trailing_zero_uc(unsigned char x) { return first_trailing_one(INVERSE(x)); }
unsigned stdc_first_trailing_zero_us(unsigned short x) { return first_trailing_one(INVERSE(x)); }
unsigned stdc_first_trailing_zero_ui(unsigned x) { return first_trailing_one(INVERSE(x)); }
unsigned stdc_first_trailing_zero_ul(unsigned long x) { return first_trailing_one(INVERSE(x)); }
unsigned stdc_first_trailing_zero_ull(unsigned long long x) { return first_trailing_one(INVERSE(x)); }

unsigned stdc_first_trailing_one_uc(unsigned char x) { return first_trailing_one(x); }
unsigned stdc_first_trailing_one_us(unsigned short x) { return first_trailing_one(x); }
unsigned stdc_first_trailing_one_ui(unsigned x) { return first_trailing_one(x); }
unsigned stdc_first_trailing_one_ul(unsigned long x) { return first_trailing_one(x); }
unsigned stdc_first_trailing_one_ull(unsigned long long x) { return first_trailing_one(x); }

unsigned stdc_count_zeros_uc(unsigned char x) { return count_ones(INVERSE(x)); }
unsigned stdc_count_zeros_us(unsigned short x) { return count_ones(INVERSE(x)); }
unsigned stdc_count_zeros_ui(unsigned x) { return count_ones(INVERSE(x)); }
unsigned stdc_count_zeros_ul(unsigned long x) { return count_ones(INVERSE(x)); }
unsigned stdc_count_zeros_ull(unsigned long long x) { return count_ones(INVERSE(x)); }

unsigned stdc_count_ones_uc(unsigned char x) { return count_ones(x); }
unsigned stdc_count_ones_us(unsigned short x) { return count_ones(x); }
unsigned stdc_count_ones_ui(unsigned x) { return count_ones(x); }
unsigned stdc_count_ones_ul(unsigned long x) { return count_ones(x); }
unsigned stdc_count_ones_ull(unsigned long long x) { return count_ones(x); }

_Bool stdc_has_single_bit_uc(unsigned char x) { return count_ones(x) == 1; }
_Bool stdc_has_single_bit_us(unsigned short x) { return count_ones(x) == 1; }
_Bool stdc_has_single_bit_ui(unsigned x) { return count_ones(x) == 1; }
_Bool stdc_has_single_bit_ul(unsigned long x) { return count_ones(x) == 1; }
_Bool stdc_has_single_bit_ull(unsigned long long x) { return count_ones(x) == 1; }

unsigned stdc_bit_width_uc(unsigned char x) { return bit_width(x); }
unsigned stdc_bit_width_us(unsigned short x) { return bit_width(x); }
unsigned stdc_bit_width_ui(unsigned x) { return bit_width(x); }
unsigned stdc_bit_width_ul(unsigned long x) { return bit_width(x); }
unsigned stdc_bit_width_ull(unsigned long long x) { return bit_width(x); }

unsigned char stdc_bit_floor_uc(unsigned char x) { return bit_floor(x); }
unsigned short stdc_bit_floor_us(unsigned short x) { return bit_floor(x); }
unsigned stdc_bit_floor_ui(unsigned x) { return bit_floor(x); }
unsigned long stdc_bit_floor_ul(unsigned long x) { return bit_floor(x); }
unsigned long long stdc_bit_floor_ull(unsigned long long x) { return bit_floor(x); }

unsigned char stdc_bit_ceil_uc(unsigned char x) { return bit_ceil(x); }
unsigned short stdc_bit_ceil_us(unsigned short x) { return bit_ceil(x); }
unsigned stdc_bit_ceil_ui(unsigned x) { return bit_ceil(x); }
unsigned long stdc_bit_ceil_ul(unsigned long x) { return bit_ceil(x); }
unsigned long long stdc_bit_ceil_ull(unsigned long long x) { return bit_ceil(x); }
