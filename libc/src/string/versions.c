/* Comparing names in which runs of digits count as numbers. */
#define _GNU_SOURCE
#include <ctype.h>
#include <string.h>

static size_t count_digits(const unsigned char *text) {
    size_t count = 0;
    while (isdigit(text[count]))
        count++;
    return count;
}

/* A run that starts with 0 is a fraction, so the order is 000, 00, 01, 010, 09, 0, 1, 9, 10. */
int strverscmp(const char *left, const char *right) {
    const unsigned char *a = (const unsigned char *)left, *b = (const unsigned char *)right;
    size_t at = 0, run = 0;
    int has_only_zeros = 1;
    for (; a[at] == b[at]; at++) {
        if (!a[at])
            return 0;
        if (!isdigit(a[at]))
            run = at + 1;
        has_only_zeros = run > at || (has_only_zeros && a[at] == '0');
    }
    int difference = a[at] - b[at];
    size_t more_in_a = count_digits(a + at), more_in_b = count_digits(b + at);
    int are_integers = isdigit(a[run]) && isdigit(b[run]) && a[run] != '0' && b[run] != '0';
    if (are_integers && more_in_a != more_in_b)
        return more_in_a < more_in_b ? -1 : 1;
    if (run < at && has_only_zeros && !more_in_a != !more_in_b)
        return more_in_a ? -1 : 1;
    return difference;
}
