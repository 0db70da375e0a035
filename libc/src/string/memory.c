/* The string functions that an engine may replace with its own. Their results are therefore exact: a comparison
 * gives the difference of the first unequal bytes, and memcpy allows overlap. */
typedef __SIZE_TYPE__ size_t;
typedef unsigned char byte;
/* As much as DLX moves at once, whatever the width of a pointer. */
typedef unsigned __attribute__((__may_alias__)) word;

#define WORD sizeof(word)
/* The bits of a pointer that an access uses. */
#define ADDRESS(pointer) ((unsigned)(size_t)(pointer))
#define MISALIGNMENT(pointer) (ADDRESS(pointer) & (unsigned)(WORD - 1))
#define LOW_BITS ((word)-1 / 0xff)

/* Subtracting one borrows from the top bit of a byte only if some byte is zero. */
#define HAS_ZERO_BYTE(w) (((w) - LOW_BITS) & ~(w) & LOW_BITS << 7)

#define COPY(type, index) (((type *)to)[index] = ((const type *)from)[index])
#define COPY_FOUR(type, index) (COPY(type, index), COPY(type, index + 1), COPY(type, index + 2), COPY(type, index + 3))
#define SKIP(size) (to += (size), from += (size))

/* Both of these give `to`, so that their callers have nothing to keep. */
static void *copy_up(byte *to, const byte *from, size_t n) {
    void *result = to;
    if (n / WORD && !MISALIGNMENT((size_t)to ^ (size_t)from)) {
        for (; MISALIGNMENT(to); n--)
            COPY(byte, 0), SKIP(1);
        for (; n / (4 * WORD); n -= 4 * WORD)
            COPY_FOUR(word, 0), SKIP(4 * WORD);
        for (; n / WORD; n -= WORD)
            COPY(word, 0), SKIP(WORD);
    }
    for (; n / 8; n -= 8)
        COPY_FOUR(byte, 0), COPY_FOUR(byte, 4), SKIP(8);
    if (n & 4)
        COPY_FOUR(byte, 0), SKIP(4);
    if (n & 2)
        COPY(byte, 0), COPY(byte, 1), SKIP(2);
    if (n & 1)
        COPY(byte, 0);
    return result;
}

static void *copy_down(byte *to, const byte *from, size_t n) {
    if (MISALIGNMENT(to) == MISALIGNMENT(from)) {
        for (; n && MISALIGNMENT(to + n); n--)
            to[n - 1] = from[n - 1];
        for (; n >= WORD; n -= WORD)
            *(word *)(to + n - WORD) = *(const word *)(from + n - WORD);
    }
    while (n--)
        to[n] = from[n];
    return to;
}

void *memmove(void *to, const void *from, size_t n) {
    return ADDRESS(to) - ADDRESS(from) >= n ? copy_up(to, from, n) : copy_down(to, from, n);
}

/* Does not call memmove: a program's own memmove may call memcpy. */
void *memcpy(void *to, const void *from, size_t n) {
    return ADDRESS(to) - ADDRESS(from) >= n ? copy_up(to, from, n) : copy_down(to, from, n);
}

void *memset(void *start, int value, size_t n) {
    byte *p = start, *end = p + n;
    if (n >= WORD) {
        word pattern = (byte)value;
        pattern |= pattern << 8;
        pattern |= pattern << 16;
        while (MISALIGNMENT(p))
            *p++ = value;
        for (n = end - p; n >= 4 * WORD; n -= 4 * WORD, p += 4 * WORD)
            ((word *)p)[0] = ((word *)p)[1] = ((word *)p)[2] = ((word *)p)[3] = pattern;
        for (; n >= WORD; n -= WORD, p += WORD)
            *(word *)p = pattern;
    }
    while (p != end)
        *p++ = value;
    return start;
}

int memcmp(const void *left, const void *right, size_t n) {
    const byte *a = left, *b = right;
    if (!MISALIGNMENT((size_t)a | (size_t)b))
        for (; n >= WORD && *(const word *)a == *(const word *)b; n -= WORD)
            a += WORD, b += WORD;
    int difference;
    for (; n / 2; n -= 2, a += 2, b += 2)
        if ((difference = a[0] - b[0]) || (difference = a[1] - b[1]))
            return difference;
    return n ? *a - *b : 0;
}

void *memchr(const void *start, int value, size_t n) {
    for (const byte *p = start; n; n--, p++)
        if (*p == (byte)value)
            return (void *)p;
    return 0;
}

size_t strlen(const char *s) {
    const char *p = s;
    for (; MISALIGNMENT(p); p++)
        if (!*p)
            return p - s;
    for (word w; w = *(const word *)p, !HAS_ZERO_BYTE(w);)
        p += WORD;
    while (*p)
        p++;
    return p - s;
}

int strcmp(const char *left, const char *right) {
    const byte *a = (const byte *)left, *b = (const byte *)right;
    if (!MISALIGNMENT((size_t)a | (size_t)b))
        for (word w; w = *(const word *)a, w == *(const word *)b && !HAS_ZERO_BYTE(w);)
            a += WORD, b += WORD;
    while (*a && *a == *b)
        a++, b++;
    return *a - *b;
}

char *strchr(const char *s, int value) {
    for (; *s != (char)value; s++)
        if (!*s)
            return 0;
    return (char *)s;
}
