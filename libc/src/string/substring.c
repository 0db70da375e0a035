/* Finding one string in another, in linear time and constant space.
 *
 * The plain search is quickest on ordinary text. When it has wasted too many comparisons, the two-way algorithm of
 * Crochemore and Perrin takes over. */
#define _GNU_SOURCE
#include <ctype.h>
#include <string.h>
#include <wchar.h>

enum unit { BYTES, FOLDED_BYTES, WIDE };

struct search {
    enum unit unit;
    const void *text, *wanted;
    /* Of what is wanted. */
    size_t length;
    /* How many units the text is known to have, and whether more may follow before a terminator. */
    size_t known;
    int may_be_longer;
};

static inline unsigned unit_at(enum unit unit, const void *units, size_t index) {
    if (unit == WIDE)
        return ((const wchar_t *)units)[index];
    unsigned char byte = ((const unsigned char *)units)[index];
    return unit == FOLDED_BYTES ? tolower(byte) : byte;
}

static inline unsigned wanted_at(const struct search *s, size_t index) { return unit_at(s->unit, s->wanted, index); }

static inline int agrees(const struct search *s, size_t start, size_t index) {
    return wanted_at(s, index) == unit_at(s->unit, s->text, start + index);
}

/* Whether a match at `start` would end within the text. That is measured only as far as the search goes. */
static int has_room(struct search *s, size_t start) {
    while (s->may_be_longer && s->known < start + s->length && unit_at(s->unit, s->text, s->known))
        s->known++;
    return s->known >= start + s->length;
}

struct suffix {
    size_t start, period;
};

/* The suffix of what is wanted that comes last in the order of the units, or in the opposite one. */
static struct suffix greatest_suffix(const struct search *s, int is_reversed) {
    struct suffix best = {0, 1};
    for (size_t rival = 1, equal = 0; rival + equal < s->length;) {
        unsigned ours = wanted_at(s, best.start + equal), theirs = wanted_at(s, rival + equal);
        if (ours == theirs && ++equal < best.period)
            continue;
        if (ours == theirs) {
            rival += best.period;
        } else if ((theirs < ours) != is_reversed) {
            rival += equal + 1;
            best.period = rival - best.start;
        } else {
            best = (struct suffix){rival++, 1};
        }
        equal = 0;
    }
    return best;
}

#define NOWHERE ((size_t)-1)

static size_t search_two_ways(struct search *s, size_t start) {
    struct suffix forward = greatest_suffix(s, 0), backward = greatest_suffix(s, 1);
    struct suffix right = forward.start > backward.start ? forward : backward;
    int is_periodic = 1;
    for (size_t i = 0; i < right.start && is_periodic; i++)
        is_periodic = wanted_at(s, i) == wanted_at(s, i + right.period);
    size_t longer_part = right.start > s->length - right.start ? right.start : s->length - right.start;
    size_t shift = is_periodic ? right.period : longer_part + 1;

    /* So many units at `start` are known to agree. */
    for (size_t proven = 0; has_room(s, start);) {
        size_t i = right.start > proven ? right.start : proven;
        while (i < s->length && agrees(s, start, i))
            i++;
        if (i < s->length) {
            start += i - right.start + 1;
            proven = 0;
            continue;
        }
        for (i = right.start; i > proven && agrees(s, start, i - 1);)
            i--;
        if (i <= proven)
            return start;
        start += shift;
        proven = is_periodic ? s->length - shift : 0;
    }
    return NOWHERE;
}

/* Measures what is wanted, unless the text ends first. Gives whether it may fit. */
static int measure(struct search *s) {
    while (wanted_at(s, s->length)) {
        s->length++;
        if (!has_room(s, 0))
            return 0;
    }
    return 1;
}

static void *search_from(struct search *s, size_t start) {
    if (s->may_be_longer && !measure(s))
        return NULL;
    size_t found = s->length ? search_two_ways(s, start) : 0;
    return found == NOWHERE ? NULL : (char *)s->text + found * (s->unit == WIDE ? sizeof(wchar_t) : 1);
}

/* Whether the plain search has compared much more than it has passed. */
static inline int is_wasteful(size_t compared, size_t passed) {
    enum { ALLOWANCE = 64, FACTOR = 4 };
    return compared / FACTOR > passed + ALLOWANCE;
}

char *strstr(const char *text, const char *wanted) {
    if (!*wanted)
        return (char *)text;
    size_t compared = 0;
    for (const char *p = text; (p = strchr(p, *wanted)); p++) {
        size_t i = 1;
        while (wanted[i] && wanted[i] == p[i])
            i++;
        if (!wanted[i])
            return (char *)p;
        if (!p[i])
            break;
        compared += i;
        if (is_wasteful(compared, p - text))
            return search_from(&(struct search){BYTES, p, wanted, .may_be_longer = 1}, 1);
    }
    return NULL;
}

void *memmem(const void *text, size_t size, const void *wanted, size_t length) {
    if (length == 0)
        return (void *)text;
    const char *start = text, *p = start, *end = start + size;
    size_t compared = 0;
    for (; (size_t)(end - p) >= length && (p = memchr(p, *(const char *)wanted, end - p - length + 1)); p++) {
        if (memcmp(p, wanted, length) == 0)
            return (void *)p;
        compared += length;
        if (is_wasteful(compared, p - start))
            return search_from(&(struct search){BYTES, p, wanted, length, .known = end - p}, 1);
    }
    return NULL;
}

char *strcasestr(const char *text, const char *wanted) {
    return search_from(&(struct search){FOLDED_BYTES, text, wanted, .may_be_longer = 1}, 0);
}

wchar_t *wcsstr(const wchar_t *text, const wchar_t *wanted) {
    return search_from(&(struct search){WIDE, text, wanted, .may_be_longer = 1}, 0);
}

wchar_t *wcswcs(const wchar_t *text, const wchar_t *wanted) { return wcsstr(text, wanted); }
