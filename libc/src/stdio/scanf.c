/* Formatted input. It looks one byte ahead, without taking that byte from the stream. */
#include <ctype.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "../locale/encoding.h"
#include "stream.h"

enum outcome { MATCHED, MISMATCHED, ENDED };

struct scanner {
    FILE *stream;
    /* Null unless this is a wide function, whose counts and sets are of characters and not of bytes. */
    int (*is_wide_space)(wint_t);
    size_t consumed;
    /* How many more bytes or characters the current field may take. */
    size_t room;
    /* The text of a number, which is in `usual` while it fits. */
    char *text;
    size_t length, capacity;
    char usual[128];
};

/* A byte or a whole character of the input. */
struct unit {
    wchar_t value;
    size_t length;
    char bytes[LONGEST_CHARACTER];
};

struct spec {
    size_t width;
    int shorter, longer, allocates;
    char conversion;
    /* For c, s and [: the bytes that belong to the field. */
    unsigned members[256 / 32];
    /* For [: the text between the brackets. */
    const char *set, *set_end;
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

/* Gives 0 at the end of the field, and for bytes that are no character. */
static int peek_unit(struct scanner *s, int is_whole, struct unit *unit) {
    int first = peek(s);
    unit->value = first;
    unit->bytes[0] = first;
    unit->length = 1;
    if (first < 0x80 || !is_whole)
        return first != EOF;
    mbstate_t state = {0};
    size_t result = (size_t)-2;
    unit->length = 0;
    for (int c; result == (size_t)-2 && (c = getc(s->stream)) != EOF; unit->length++) {
        unit->bytes[unit->length] = c;
        result = mbrtowc(&unit->value, unit->bytes + unit->length, 1, &state);
    }
    for (size_t i = unit->length; i--;)
        ungetc((unsigned char)unit->bytes[i], s->stream);
    return result == 1;
}

static void take_unit(struct scanner *s, const struct unit *unit) {
    s->stream->read_next += unit->length;
    s->consumed += s->is_wide_space ? 1 : unit->length;
    s->room--;
}

static void skip_space(struct scanner *s) {
    while (isspace(peek(s)))
        advance(s);
    for (struct unit unit; s->is_wide_space && peek_unit(s, 1, &unit) && s->is_wide_space(unit.value);)
        take_unit(s, &unit);
}

/* Adds the next byte to the number. Without memory for more, the field ends here. */
static void keep(struct scanner *s) {
    s->text[s->length++] = advance(s);
    if (s->length + 1 < s->capacity)
        return;
    char *larger = malloc(2 * s->capacity);
    if (!larger) {
        s->room = 0;
        return;
    }
    memcpy(larger, s->text, s->length);
    if (s->text != s->usual)
        free(s->text);
    s->text = larger;
    s->capacity *= 2;
}

/* Adds the next byte to the number if it is one of two, in either case. */
static int accept(struct scanner *s, char one, char other) {
    int c = tolower(peek(s));
    if (c != one && c != other)
        return 0;
    keep(s);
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
        keep(s);
    return count;
}

static void begin_number(struct scanner *s) {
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
    if (spec->conversion == 'p' && !s->length && peek(s) == '(') {
        if (accept_word(s, "(nil)") != strlen("(nil)"))
            return MISMATCHED;
        store_integer(spec, 0);
        return MATCHED;
    }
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
    count = (base == 10 ? count : 0) + accept_digits(s, base);
    if (accept(s, '.', '.'))
        count += accept_digits(s, base) + (base == 16);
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

/* Reads a character of a wide function's format, which is valid and has no null. */
static wchar_t read_format(const char **format) {
    wchar_t c;
    *format += mbrtowc(&c, *format, LONGEST_CHARACTER, &(mbstate_t){0});
    return c;
}

static int is_in_wide_set(const struct spec *spec, wchar_t c) {
    int inverted = *spec->set == '^';
    for (const char *p = spec->set + inverted; p < spec->set_end;) {
        wchar_t first = read_format(&p), last = first;
        if (*p == '-' && p + 1 < spec->set_end) {
            const char *after = p + 1;
            wchar_t end = read_format(&after);
            if (end >= first) {
                last = end;
                p = after;
            }
        }
        if (c >= first && c <= last)
            return !inverted;
    }
    return inverted;
}

static int is_member(const struct scanner *s, const struct spec *spec, const struct unit *unit) {
    unsigned char byte = unit->bytes[0];
    if (!s->is_wide_space || spec->conversion == 'c')
        return spec->members[byte >> 5] >> (byte & 31) & 1;
    return spec->conversion == 's' ? !s->is_wide_space(unit->value) : is_in_wide_set(spec, unit->value);
}

static enum outcome scan_text(struct scanner *s, const struct spec *spec) {
    int allocates = spec->allocates && spec->target;
    size_t size = 0, capacity = 0;
    char *text = allocates ? NULL : spec->target;
    for (struct unit unit; peek_unit(s, spec->longer || s->is_wide_space, &unit) && is_member(s, spec, &unit);) {
        /* There is always room for a character and a terminator. */
        if (allocates && size + 2 * sizeof(wchar_t) > capacity) {
            capacity = 2 * capacity + 32;
            char *grown = realloc(text, capacity);
            if (!grown) {
                free(text);
                return ENDED;
            }
            text = grown;
        }
        take_unit(s, &unit);
        if (text && spec->longer)
            *(wchar_t *)(text + size) = unit.value;
        for (size_t i = 0; text && !spec->longer && i < unit.length; i++)
            text[size + i] = unit.bytes[i];
        size += spec->longer ? sizeof(wchar_t) : unit.length;
    }
    if (!size)
        return MISMATCHED;
    if (text && spec->conversion != 'c')
        memset(text + size, 0, spec->longer ? sizeof(wchar_t) : 1);
    if (allocates && spec->longer)
        *(wchar_t **)spec->target = (wchar_t *)text;
    else if (allocates)
        *(char **)spec->target = text;
    return MATCHED;
}

/* Matches a byte or a character of the format with the input. */
static enum outcome scan_literal(struct scanner *s, const unsigned char **format) {
    struct unit unit;
    if (!peek_unit(s, s->is_wide_space != NULL, &unit))
        return ENDED;
    for (size_t i = 0; i < unit.length; i++)
        if ((*format)[i] != (unsigned char)unit.bytes[i])
            return MISMATCHED;
    *format += unit.length;
    take_unit(s, &unit);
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

/* spec: ['] [digits] [m] length conversion. Returns null if it is not complete. */
static const unsigned char *parse_spec(const unsigned char *p, struct spec *spec) {
    spec->width = spec->shorter = spec->longer = spec->allocates = 0;
    p += *p == '\'';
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
    if (*p == '[') {
        spec->set = (const char *)p + 1;
        p = parse_set(p + 1, spec->members);
        spec->set_end = p ? (const char *)p - 1 : NULL;
        return p;
    }
    if (*p == 'S' || *p == 'C') {
        spec->conversion = tolower(*p);
        spec->longer = 1;
    }
    if (spec->conversion == 's')
        parse_set((const unsigned char *)"^ \t-\r]", spec->members);
    if (spec->conversion == 'c')
        memset(spec->members, 0xff, sizeof spec->members);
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

int __scan_characters(FILE *f, const char *format, va_list list, int (*is_space)(wint_t)) {
    struct scanner s;
    s.stream = f;
    s.is_wide_space = is_space;
    s.text = s.usual;
    s.capacity = sizeof s.usual;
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
            outcome = scan_literal(&s, &p);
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
    if (s.text != s.usual)
        free(s.text);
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

int __scan_string(const char *text, const char *format, va_list list, int (*is_space)(wint_t)) {
    static const struct __device string_device = {.read = read_string};
    unsigned char storage[PUSHBACK + 64];
    FILE f = {STREAM_IN(storage, sizeof storage), .flags = STREAM_READABLE, .device = &string_device,
              .cookie = (char *)text};
    return __scan_characters(&f, format, list, is_space);
}

int vfscanf(FILE *f, const char *format, va_list list) {
    return __scan_characters(f, format, list, NULL);
}

int vsscanf(const char *text, const char *format, va_list list) {
    return __scan_string(text, format, list, NULL);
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
