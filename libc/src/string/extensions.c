/* String functions from POSIX, BSD and GNU. */
#define _GNU_SOURCE
#include <stdlib.h>
#include <string.h>

static size_t bounded_length(const char *s, size_t limit) {
    size_t length = 0;
    while (length < limit && s[length])
        length++;
    return length;
}

static char *duplicate(const char *s, size_t length) {
    char *copy = malloc(length + 1);
    if (!copy)
        return NULL;
    copy[length] = 0;
    return memcpy(copy, s, length);
}

static size_t copy_truncated(char *to, const char *from, size_t size) {
    size_t length = strlen(from);
    if (size) {
        size_t kept = length < size ? length : size - 1;
        memcpy(to, from, kept);
        to[kept] = 0;
    }
    return length;
}

static int folded(unsigned char c) {
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static int compare_folded(const char *a, const char *b, size_t n) {
    for (; n; n--, a++, b++)
        if (folded(*a) != folded(*b) || !*a)
            return folded(*a) - folded(*b);
    return 0;
}

size_t strnlen(const char *s, size_t limit) { return bounded_length(s, limit); }
char *strdup(const char *s) { return duplicate(s, strlen(s)); }
char *strndup(const char *s, size_t limit) { return duplicate(s, bounded_length(s, limit)); }
char *stpcpy(char *to, const char *from) { return strcpy(to, from) + strlen(from); }
char *stpncpy(char *to, const char *from, size_t n) { return strncpy(to, from, n) + bounded_length(from, n); }
void *mempcpy(void *to, const void *from, size_t n) { return (char *)memcpy(to, from, n) + n; }
size_t strlcpy(char *to, const char *from, size_t size) { return copy_truncated(to, from, size); }
int strcasecmp(const char *a, const char *b) { return compare_folded(a, b, (size_t)-1); }
int strncasecmp(const char *a, const char *b, size_t n) { return compare_folded(a, b, n); }
int bcmp(const void *a, const void *b, size_t n) { return memcmp(a, b, n); }
void bcopy(const void *from, void *to, size_t n) { memmove(to, from, n); }
void bzero(void *start, size_t n) { memset(start, 0, n); }
void explicit_bzero(void *start, size_t n) { memset(start, 0, n); }
char *index(const char *s, int value) { return strchr(s, value); }
char *rindex(const char *s, int value) { return strrchr(s, value); }
int ffs(int bits) { return bits ? __builtin_ctz(bits) + 1 : 0; }
int ffsl(long bits) { return bits ? __builtin_ctzl(bits) + 1 : 0; }
int ffsll(long long bits) { return bits ? __builtin_ctzll(bits) + 1 : 0; }

size_t strlcat(char *to, const char *from, size_t size) {
    size_t used = bounded_length(to, size);
    return used + copy_truncated(to + used, from, size - used);
}

void *memccpy(void *to, const void *from, int last, size_t n) {
    const char *found = memchr(from, last, n);
    if (found)
        n = found - (const char *)from + 1;
    memcpy(to, from, n);
    return found ? (char *)to + n : NULL;
}

void *memrchr(const void *start, int value, size_t n) {
    for (const unsigned char *bytes = start; n--;)
        if (bytes[n] == (unsigned char)value)
            return (void *)(bytes + n);
    return NULL;
}

void *rawmemchr(const void *start, int value) {
    const unsigned char *p = start;
    while (*p != (unsigned char)value)
        p++;
    return (void *)p;
}

void *memfrob(void *start, size_t n) {
    enum { KEY = 42 };
    for (unsigned char *bytes = start; n--;)
        bytes[n] ^= KEY;
    return start;
}

char *strchrnul(const char *s, int value) {
    char *found = strchr(s, value);
    return found ? found : (char *)s + strlen(s);
}

char *strsep(char **rest, const char *separators) {
    char *token = *rest;
    if (token && (*rest = strpbrk(token, separators)))
        *(*rest)++ = 0;
    return token;
}
