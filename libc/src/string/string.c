/* The rest of ISO C's string functions. */
#include <string.h>

char *strcpy(char *to, const char *from) {
    return memcpy(to, from, strlen(from) + 1);
}

char *strncpy(char *to, const char *from, size_t n) {
    size_t i = 0;
    for (; i < n && from[i]; i++)
        to[i] = from[i];
    memset(to + i, 0, n - i);
    return to;
}

char *strcat(char *to, const char *from) {
    memcpy(to + strlen(to), from, strlen(from) + 1);
    return to;
}

char *strncat(char *to, const char *from, size_t n) {
    char *end = to + strlen(to);
    for (; n && *from; n--)
        *end++ = *from++;
    *end = 0;
    return to;
}

int strncmp(const char *a, const char *b, size_t n) {
    for (; n; n--, a++, b++)
        if (*a != *b || !*a)
            return (unsigned char)*a - (unsigned char)*b;
    return 0;
}

int strcoll(const char *a, const char *b) {
    return strcmp(a, b);
}

size_t strxfrm(char *to, const char *from, size_t n) {
    size_t length = strlen(from);
    if (length < n)
        memcpy(to, from, length + 1);
    return length;
}

char *strrchr(const char *s, int value) {
    for (size_t i = strlen(s) + 1; i--;)
        if (s[i] == (char)value)
            return (char *)s + i;
    return NULL;
}

/* How many characters at the start of `s` are (or are not) in `set`. */
static size_t span(const char *s, const char *set, unsigned inside) {
    unsigned members[256 / 32] = {!inside};
    for (const unsigned char *p = (const unsigned char *)set; *p; p++)
        members[*p >> 5] |= 1U << (*p & 31);
    const unsigned char *p = (const unsigned char *)s;
    while ((members[*p >> 5] >> (*p & 31) & 1) == inside)
        p++;
    return (const char *)p - s;
}

size_t strspn(const char *s, const char *set) {
    return span(s, set, 1);
}

size_t strcspn(const char *s, const char *set) {
    return span(s, set, 0);
}

char *strpbrk(const char *s, const char *set) {
    s += span(s, set, 0);
    return *s ? (char *)s : NULL;
}

static char *next_token(char *s, const char *separators, char **rest) {
    if (!s && !(s = *rest))
        return NULL;
    s += span(s, separators, 1);
    char *end = s + span(s, separators, 0);
    *rest = *end ? end + 1 : end;
    if (end == s)
        return NULL;
    *end = 0;
    return s;
}

char *strtok(char *s, const char *separators) {
    static char *rest;
    return next_token(s, separators, &rest);
}

char *strtok_r(char *s, const char *separators, char **rest) {
    return next_token(s, separators, rest);
}
