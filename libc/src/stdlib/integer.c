/* Integer arithmetic, and integers from text. */
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

static unsigned digit_value(unsigned char c) {
    if (c >= '0' && c <= '9')
        return c - '0';
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z' ? (c | 0x20) - 'a' + 10U : UINT_MAX;
}

/* The two's complement of the number, clamped to a type whose largest value is `max`. */
static unsigned long long parse(const char *text, char **end, unsigned base, unsigned long long max, int is_signed) {
    const char *p = text;
    if (base == 1 || base > 36) {
        errno = EINVAL;
        return 0;
    }
    while (*p == ' ' || (*p >= '\t' && *p <= '\r'))
        p++;
    int negative = *p == '-';
    p += negative || *p == '+';
    if ((base == 0 || base == 16) && p[0] == '0' && (p[1] | 0x20) == 'x' && digit_value(p[2]) < 16) {
        p += 2;
        base = 16;
    } else if (base == 0) {
        base = *p == '0' ? 8 : 10;
    }

    /* Most numbers never need 64-bit arithmetic. */
    const char *first_digit = p;
    unsigned digit, small = 0;
    for (; small < UINT_MAX / 36 && (digit = digit_value(*p)) < base; p++)
        small = small * base + digit;
    unsigned long long value = small;
    int overflow = 0;
    for (; (digit = digit_value(*p)) < base; p++) {
        overflow |= value >= ULLONG_MAX / 36 && value > (ULLONG_MAX - digit) / base;
        value = value * base + digit;
    }
    if (end)
        *end = (char *)(p == first_digit ? text : p);

    unsigned long long limit = max + (is_signed && negative);
    if (overflow || value > limit) {
        errno = ERANGE;
        return is_signed && negative ? -limit : limit;
    }
    return negative ? -value : value;
}

long strtol(const char *text, char **end, int base) { return (long)parse(text, end, base, LONG_MAX, 1); }
long long strtoll(const char *text, char **end, int base) { return (long long)parse(text, end, base, LLONG_MAX, 1); }
unsigned long strtoul(const char *text, char **end, int base) { return parse(text, end, base, ULONG_MAX, 0); }
unsigned long long strtoull(const char *text, char **end, int base) { return parse(text, end, base, ULLONG_MAX, 0); }
intmax_t strtoimax(const char *text, char **end, int base) { return strtoll(text, end, base); }
uintmax_t strtoumax(const char *text, char **end, int base) { return strtoull(text, end, base); }
long long strtoq(const char *text, char **end, int base) { return strtoll(text, end, base); }
unsigned long long strtouq(const char *text, char **end, int base) { return strtoull(text, end, base); }
int atoi(const char *text) { return (int)strtol(text, NULL, 10); }
long atol(const char *text) { return strtol(text, NULL, 10); }
long long atoll(const char *text) { return strtoll(text, NULL, 10); }

/* The sign as a mask, since a branch on it is hard to predict. */
#define SIGN(n) ((n) >> (8 * sizeof(n) - 1))

int abs(int n) { return (n ^ SIGN(n)) - SIGN(n); }
long labs(long n) { return (n ^ SIGN(n)) - SIGN(n); }
long long llabs(long long n) { return n < 0 ? -n : n; }
intmax_t imaxabs(intmax_t n) { return n < 0 ? -n : n; }

div_t div(int a, int b) { return (div_t){a / b, a % b}; }
ldiv_t ldiv(long a, long b) { return (ldiv_t){a / b, a % b}; }
lldiv_t lldiv(long long a, long long b) { return (lldiv_t){a / b, a % b}; }
imaxdiv_t imaxdiv(intmax_t a, intmax_t b) { return (imaxdiv_t){a / b, a % b}; }
