/* Wide strings. */
#define _GNU_SOURCE
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

static size_t bounded_length(const wchar_t *s, size_t limit) {
    size_t length = 0;
    while (length < limit && s[length])
        length++;
    return length;
}

size_t wcslen(const wchar_t *s) { return bounded_length(s, (size_t)-1); }
size_t wcsnlen(const wchar_t *s, size_t limit) { return bounded_length(s, limit); }
wchar_t *wmemcpy(wchar_t *to, const wchar_t *from, size_t n) { return memcpy(to, from, n * sizeof *to); }
wchar_t *wmemmove(wchar_t *to, const wchar_t *from, size_t n) { return memmove(to, from, n * sizeof *to); }
wchar_t *wcscpy(wchar_t *to, const wchar_t *from) { return wmemcpy(to, from, wcslen(from) + 1); }
wchar_t *wcscat(wchar_t *to, const wchar_t *from) { return wcsncat(to, from, (size_t)-1); }
int wcscmp(const wchar_t *a, const wchar_t *b) { return wcsncmp(a, b, (size_t)-1); }
int wcscoll(const wchar_t *a, const wchar_t *b) { return wcscmp(a, b); }
wchar_t *wmempcpy(wchar_t *to, const wchar_t *from, size_t n) { return wmemcpy(to, from, n) + n; }
wchar_t *wcpcpy(wchar_t *to, const wchar_t *from) { return wcscpy(to, from) + wcslen(from); }
wchar_t *wcpncpy(wchar_t *to, const wchar_t *from, size_t n) { return wcsncpy(to, from, n) + bounded_length(from, n); }

static wchar_t *find_or_end(const wchar_t *s, wchar_t c) {
    while (*s && *s != c)
        s++;
    return (wchar_t *)s;
}

wchar_t *wcschrnul(const wchar_t *s, wchar_t c) { return find_or_end(s, c); }

wchar_t *wcschr(const wchar_t *s, wchar_t c) {
    wchar_t *found = find_or_end(s, c);
    return *found == c ? found : NULL;
}

wchar_t *wmemset(wchar_t *start, wchar_t c, size_t n) {
    while (n--)
        start[n] = c;
    return start;
}

int wmemcmp(const wchar_t *a, const wchar_t *b, size_t n) {
    for (; n; n--, a++, b++)
        if (*a != *b)
            return *a < *b ? -1 : 1;
    return 0;
}

wchar_t *wmemchr(const wchar_t *s, wchar_t c, size_t n) {
    for (; n; n--, s++)
        if (*s == c)
            return (wchar_t *)s;
    return NULL;
}

wchar_t *wcsncpy(wchar_t *to, const wchar_t *from, size_t n) {
    size_t length = bounded_length(from, n);
    wmemset(to + length, 0, n - length);
    return wmemcpy(to, from, length);
}

wchar_t *wcsncat(wchar_t *to, const wchar_t *from, size_t n) {
    size_t length = bounded_length(from, n);
    wmemcpy(to + wcslen(to), from, length)[length] = 0;
    return to;
}

int wcsncmp(const wchar_t *a, const wchar_t *b, size_t n) {
    for (; n && (*a || *b); n--, a++, b++)
        if (*a != *b)
            return *a < *b ? -1 : 1;
    return 0;
}

static int compare_folded(const wchar_t *a, const wchar_t *b, size_t n) {
    for (; n; n--, a++, b++)
        if (towlower(*a) != towlower(*b) || !*a)
            return (int)(towlower(*a) - towlower(*b));
    return 0;
}

int wcscasecmp(const wchar_t *a, const wchar_t *b) { return compare_folded(a, b, (size_t)-1); }
int wcsncasecmp(const wchar_t *a, const wchar_t *b, size_t n) { return compare_folded(a, b, n); }

size_t wcsxfrm(wchar_t *to, const wchar_t *from, size_t n) {
    size_t length = wcslen(from);
    if (length < n)
        wcscpy(to, from);
    return length;
}

wchar_t *wcsrchr(const wchar_t *s, wchar_t c) {
    for (size_t i = wcslen(s) + 1; i--;)
        if (s[i] == c)
            return (wchar_t *)s + i;
    return NULL;
}

size_t wcsspn(const wchar_t *s, const wchar_t *set) {
    size_t length = 0;
    while (s[length] && wcschr(set, s[length]))
        length++;
    return length;
}

size_t wcscspn(const wchar_t *s, const wchar_t *set) {
    size_t length = 0;
    while (!wcschr(set, s[length]))
        length++;
    return length;
}

wchar_t *wcspbrk(const wchar_t *s, const wchar_t *set) {
    s += wcscspn(s, set);
    return *s ? (wchar_t *)s : NULL;
}

wchar_t *wcstok(wchar_t *s, const wchar_t *separators, wchar_t **rest) {
    if (!s && !(s = *rest))
        return NULL;
    s += wcsspn(s, separators);
    if ((*rest = wcspbrk(s, separators)))
        *(*rest)++ = 0;
    return *s ? s : NULL;
}

wchar_t *wcsdup(const wchar_t *s) {
    wchar_t *copy = malloc((wcslen(s) + 1) * sizeof *s);
    return copy ? wcscpy(copy, s) : NULL;
}
