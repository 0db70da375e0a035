/* Formatted input. It looks one byte ahead, without taking that byte from the stream. */
#include <ctype.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "stream.h"

/* A number's field is cut off at this length. */
enum { MAX_NUMBER = 2048 };

enum outcome { MATCHED, MISMATCHED, ENDED };

struct scanner {
    FILE *stream;
    size_t consumed;
    /* How many more bytes the current field may take. */
    size_t room;
    /* The text of a number. */
    size_t length;
    char text[MAX_NUMBER + 1];
};

struct spec {
    size_t width;
    int shorter, longer, allocates;
    char conversion;
    /* For c, s and [: the bytes that belong to the field. */
    unsigned members[256 / 32];
    /* Null if the assignment is suppressed. */
    void *target;
};

static int peek(struct scanner *s) {
    FILE *f = s->stream;
    return s->room && (f->read_next != f->read_end || !__stream_fill(f)) ? *f->read_next : EOF;
}

static int advance(struct scanner *s) {
    s->consumed++;
    s->room--;
    return *s->stream->read_next++;
}

static void skip_space(struct scanner *s) {
    while (isspace(peek(s)))
        advance(s);
}

/* Adds the next byte to the number if it is one of two, in either case. */
static int accept(struct scanner *s, char one, char other) {
    int c = tolower(peek(s));
    if (c != one && c != other)
        return 0;
    s->text[s->length++] = advance(s);
    return 1;
}

static size_t accept_word(struct scanner *s, const char *word) {
    size_t count = 0;
    while (word[count] && accept(s, word[count], word[count]))
        count++;
    return count;
}

static size_t accept_digits(struct scanner *s, int base) {
    size_t count = 0;
    for (int c; c = peek(s), base == 16 ? isxdigit(c) : c >= '0' && c < '0' + base; count++)
        s->text[s->length++] = advance(s);
    return count;
}

static void begin_number(struct scanner *s) {
    if (s->room > MAX_NUMBER)
        s->room = MAX_NUMBER;
    s->length = 0;
    accept(s, '+', '-');
}

static void store_integer(const struct spec *spec, unsigned long long value) {
    if (!spec->target)
        return;
    if (spec->conversion == 'p')
        *(void **)spec->target = (void *)(uintptr_t)value;
    else if (spec->shorter == 2)
        *(unsigned char *)spec->target = value;
    else if (spec->shorter)
        *(unsigned short *)spec->target = value;
    else if (spec->longer == 2)
        *(unsigned long long *)spec->target = value;
    else if (spec->longer)
        *(unsigned long *)spec->target = value;
    else
        *(unsigned *)spec->target = value;
}

static enum outcome scan_integer(struct scanner *s, const struct spec *spec, int base, int is_signed) {
    begin_number(s);
    size_t digits = accept(s, '0', '0');
    if (digits && (base == 0 || base == 16) && accept(s, 'x', 'x'))
        base = 16;
    else if (base == 0)
        base = digits ? 8 : 10;
    if (!(digits + accept_digits(s, base)))
        return MISMATCHED;
    s->text[s->length] = 0;
    if (spec->longer == 2)
        store_integer(spec, is_signed ? 0ULL + strtoll(s->text, NULL, base) : strtoull(s->text, NULL, base));
    else
        store_integer(spec, is_signed ? 0UL + strtol(s->text, NULL, base) : strtoul(s->text, NULL, base));
    return MATCHED;
}

static int accept_real(struct scanner *s) {
    size_t count = accept_word(s, "infinity");
    if (count)
        return count == 3 || count == 8;
    if ((count = accept_word(s, "nan")))
        return count == 3;
    count = accept(s, '0', '0');
    int base = count && accept(s, 'x', 'x') ? 16 : 10;
    count += accept_digits(s, base);
    if (accept(s, '.', '.'))
        count += accept_digits(s, base);
    if (count && accept_word(s, base == 16 ? "p" : "e")) {
        accept(s, '+', '-');
        accept_digits(s, 10);
    }
    return count != 0;
}

static enum outcome scan_real(struct scanner *s, const struct spec *spec) {
    begin_number(s);
    if (!accept_real(s))
        return MISMATCHED;
    s->text[s->length] = 0;
    if (spec->target && spec->longer == 2)
        *(long double *)spec->target = strtold(s->text, NULL);
    else if (spec->target && spec->longer)
        *(double *)spec->target = strtod(s->text, NULL);
    else if (spec->target)
        *(float *)spec->target = strtof(s->text, NULL);
    return MATCHED;
}

/* Takes the next character, which counts once against the width however many bytes it has. */
static int take_wide(struct scanner *s, wchar_t *character) {
    mbstate_t state = {0};
    for (;; s->room++) {
        if (peek(s) == EOF)
            return 0;
        char byte = advance(s);
        size_t result = mbrtowc(character, &byte, 1, &state);
        if (result != (size_t)-2)
            return result != (size_t)-1;
    }
}

static enum outcome scan_text(struct scanner *s, const struct spec *spec) {
    int allocates = spec->allocates && spec->target;
    size_t unit = spec->longer ? sizeof(wchar_t) : 1, count = 0, capacity = 0;
    void *text = allocates ? NULL : spec->target;
    for (int c; (c = peek(s)) != EOF && spec->members[c >> 5] >> (c & 31) & 1; count++) {
        void *grown = allocates && count + 1 >= capacity ? realloc(text, (capacity += capacity + 32) * unit) : text;
        wchar_t character;
        if ((allocates && !grown) || (spec->longer && !take_wide(s, &character))) {
            if (allocates)
                free(grown ? grown : text);
            return ENDED;
        }
        text = grown;
        if (!spec->longer)
            character = advance(s);
        if (text && spec->longer)
            ((wchar_t *)text)[count] = character;
        else if (text)
            ((char *)text)[count] = character;
    }
    if (!count)
        return MISMATCHED;
    if (text && spec->conversion != 'c')
        memset((char *)text + count * unit, 0, unit);
    if (allocates)
        *(char **)spec->target = text;
    return MATCHED;
}

static enum outcome convert(struct scanner *s, const struct spec *spec) {
    if (spec->conversion != 'c' && spec->conversion != '[')
        skip_space(s);
    if (peek(s) == EOF)
        return ENDED;
    s->room = spec->width ? spec->width : spec->conversion == 'c' ? 1 : SIZE_MAX;
    switch (spec->conversion) {
    case 'd':
        return scan_integer(s, spec, 10, 1);
    case 'i':
        return scan_integer(s, spec, 0, 1);
    case 'u':
        return scan_integer(s, spec, 10, 0);
    case 'o':
        return scan_integer(s, spec, 8, 0);
    case 'x': case 'X': case 'p':
        return scan_integer(s, spec, 16, 0);
    case 'f': case 'F': case 'e': case 'E': case 'g': case 'G': case 'a': case 'A':
        return scan_real(s, spec);
    case 'c': case 's': case '[':
        return scan_text(s, spec);
    default:
        return MISMATCHED;
    }
}

/* set: [^] []] (byte | byte - byte)* ]. Returns null if it is not closed. */
static const unsigned char *parse_set(const unsigned char *p, unsigned members[]) {
    int inverted = *p == '^';
    p += inverted;
    memset(members, 0, 256 / 8);
    do {
        if (!*p)
            return NULL;
        unsigned first = *p++, last = first;
        if (p[0] == '-' && p[1] != ']' && p[1] >= first) {
            last = p[1];
            p += 2;
        }
        for (unsigned c = first; c <= last; c++)
            members[c >> 5] |= 1U << (c & 31);
    } while (*p != ']');
    for (int i = 0; inverted && i < 256 / 32; i++)
        members[i] = ~members[i];
    return p + 1;
}

/* spec: [digits] [m] length conversion. Returns null if it is not complete. */
static const unsigned char *parse_spec(const unsigned char *p, struct spec *spec) {
    spec->width = spec->shorter = spec->longer = spec->allocates = 0;
    for (; isdigit(*p); p++)
        spec->width = spec->width * 10 + (*p - '0');
    for (;; p++) {
        if (*p == 'l')
            spec->longer++;
        else if (*p == 'h')
            spec->shorter++;
        else if (*p == 'z' || *p == 't')
            spec->longer = sizeof(size_t) > sizeof(int);
        else if (*p == 'j' || *p == 'L' || *p == 'q')
            spec->longer = 2;
        else if (*p == 'm')
            spec->allocates = 1;
        else
            break;
    }
    spec->conversion = *p;
    if (*p == '[')
        return parse_set(p + 1, spec->members);
    if (*p == 's' || *p == 'c')
        parse_set((const unsigned char *)(*p == 's' ? "^ \t-\r]" : "\1-\377]"), spec->members);
    if (*p == 'c')
        spec->members[0] |= 1;
    return *p ? p + 1 : NULL;
}

/* The argument at a position from 1. All arguments are pointers. */
static void *argument_at(va_list list, unsigned long position) {
    va_list copy;
    va_copy(copy, list);
    void *argument = NULL;
    while (position--)
        argument = va_arg(copy, void *);
    va_end(copy);
    return argument;
}

int vfscanf(FILE *f, const char *format, va_list list) {
    struct scanner s;
    s.stream = f;
    s.consumed = 0;
    int assigned = 0;
    enum outcome outcome = MATCHED;
    for (const unsigned char *p = (const unsigned char *)format; *p && outcome == MATCHED;) {
        s.room = SIZE_MAX;
        if (isspace(*p)) {
            skip_space(&s);
            p++;
            continue;
        }
        if (*p != '%' || p[1] == '%') {
            if (*p == '%') {
                skip_space(&s);
                p++;
            }
            int c = peek(&s);
            if (c == *p++)
                advance(&s);
            else
                outcome = c == EOF ? ENDED : MISMATCHED;
            continue;
        }

        struct spec spec;
        const unsigned char *after_digits = ++p;
        while (isdigit(*after_digits))
            after_digits++;
        if (*after_digits == '$') {
            spec.target = argument_at(list, strtoul((const char *)p, NULL, 10));
            p = after_digits + 1;
        } else if (*p == '*') {
            spec.target = NULL;
            p++;
        } else {
            spec.target = va_arg(list, void *);
        }
        if (!(p = parse_spec(p, &spec)))
            break;
        if (spec.conversion == 'n')
            store_integer(&spec, s.consumed);
        else if ((outcome = convert(&s, &spec)) == MATCHED && spec.target)
            assigned++;
    }
    return outcome == ENDED && !assigned ? EOF : assigned;
}

/* A string is read in pieces, so that scanning the start of a long one does not cost its whole length. */
static int read_string(FILE *f, unsigned char *buffer, size_t capacity) {
    const char *text = f->cookie;
    size_t count = 0;
    for (; count < capacity && text[count]; count++)
        buffer[count] = text[count];
    f->cookie = (char *)text + count;
    return (int)count;
}

int vsscanf(const char *text, const char *format, va_list list) {
    static const struct __device string_device = {.read = read_string};
    unsigned char storage[PUSHBACK + 64];
    FILE f = {STREAM_IN(storage, sizeof storage), .flags = STREAM_READABLE, .device = &string_device,
              .cookie = (char *)text};
    return vfscanf(&f, format, list);
}

int vscanf(const char *format, va_list list) {
    return vfscanf(stdin, format, list);
}

int scanf(const char *format, ...) {
    va_list list;
    va_start(list, format);
    int count = vfscanf(stdin, format, list);
    va_end(list);
    return count;
}

int fscanf(FILE *f, const char *format, ...) {
    va_list list;
    va_start(list, format);
    int count = vfscanf(f, format, list);
    va_end(list);
    return count;
}

int sscanf(const char *text, const char *format, ...) {
    va_list list;
    va_start(list, format);
    int count = vsscanf(text, format, list);
    va_end(list);
    return count;
}
