/* Formatted output. The runtime supplies the exactly rounded digits of a double. */
#include <errno.h>
#include <stdarg.h>

#include "../locale/encoding.h"
#include "../string/error_text.h"
#include "stream.h"

void *memcpy(void *, const void *, size_t);
size_t strlen(const char *);

int __tandem_significant_digits(double value, int count, char *digits, unsigned capacity);
int __tandem_fixed_digits(double value, int places, char *digits, unsigned capacity);

typedef unsigned long long widest;

enum { MAX_COUNT = __INT_MAX__, MAX_DIGITS = 768, NUMBER_SIZE = 68, MAX_POSITION = 4096 };
enum { LEFT = 1, PLUS = 2, SPACE = 4, ALTERNATE = 8, ZERO = 16 };

/* The types in which arguments are passed. */
enum type { NONE, INT, LONG, LONG_LONG, DOUBLE, LONG_DOUBLE, POINTER };

union value {
    widest integer;
    double real;
    void *pointer;
};

/* Where output goes: a stream, or else `room` bytes at `next`. */
struct sink {
    FILE *stream;
    char *next;
    size_t room, count;
    int failed, counts_characters;
};

/* An argument is named by its position from 1, or is the NEXT one. */
enum { NO_ARGUMENT = -1, NEXT = 0 };

struct spec {
    int flags, width, precision;
    int argument, width_argument, precision_argument, highest_position;
    enum type type;
    /* How many times h or l was given. */
    int shorter, longer;
    char conversion;
};

struct arguments {
    va_list list;
    /* Their values by position, once a conversion has named one. */
    const union value *table;
};

static void fail(struct sink *out, int error) {
    errno = error;
    out->failed = 1;
}

static void put(struct sink *out, const char *bytes, size_t length) {
    if (!length)
        return;
    out->count += length;
    if (out->stream) {
        for (size_t i = out->counts_characters ? length : 0; i--;)
            out->count -= IS_CONTINUATION(bytes[i]);
        out->failed |= __stream_put(out->stream, bytes, length) != length;
        return;
    }
    if (length > out->room && !(length = out->room))
        return;
    if (length == 1)
        *out->next = *bytes;
    else
        memcpy(out->next, bytes, length);
    out->next += length;
    out->room -= length;
}

#define ZEROS "0000000000000000"
#define SPACES "                "

static void pad(struct sink *out, const char *filler, size_t length) {
    for (; length > sizeof ZEROS - 1; length -= sizeof ZEROS - 1)
        put(out, filler, sizeof ZEROS - 1);
    put(out, filler, length);
}

/* Puts what comes before a body of `length` characters, and returns how many spaces come after it. */
static size_t begin_field(struct sink *out, const struct spec *spec, const char *prefix, size_t length) {
    size_t prefix_length = 0;
    while (prefix[prefix_length])
        prefix_length++;
    length += prefix_length;
    size_t padding = (size_t)spec->width > length ? spec->width - length : 0;
    if (padding && !(spec->flags & (LEFT | ZERO)))
        pad(out, SPACES, padding);
    if (prefix_length)
        put(out, prefix, prefix_length);
    if (spec->flags & LEFT)
        return padding;
    if (spec->flags & ZERO)
        pad(out, ZEROS, padding);
    return 0;
}

static void end_field(struct sink *out, size_t padding) {
    if (padding)
        pad(out, SPACES, padding);
}

static void put_field(struct sink *out, struct spec *spec, const char *prefix, const char *body, size_t length) {
    spec->flags &= ~ZERO;
    size_t padding = begin_field(out, spec, prefix, length);
    put(out, body, length);
    end_field(out, padding);
}

static const char *sign_prefix(const struct spec *spec, int negative) {
    return negative ? "-" : spec->flags & PLUS ? "+" : spec->flags & SPACE ? " " : "";
}

/* These two write a number backwards from `end`, and return its start. Zero has no digits. */
static char *decimal(char *end, widest value) {
    while (value >> 32) {
        widest high = value / 1000000000;
        char *start = decimal(end, (unsigned)value - (unsigned)high * 1000000000);
        for (end -= 9; start != end;)
            *--start = '0';
        value = high;
    }
    for (unsigned rest = value; rest;) {
        unsigned tens = rest / 10;
        *--end = '0' + (rest - tens * 10);
        rest = tens;
    }
    return end;
}

static char *in_power_of_two(char *end, widest value, int bits, int upper) {
    const char *digits = upper ? "0123456789ABCDEF" : "0123456789abcdef";
    for (; value; value >>= bits)
        *--end = digits[(unsigned)value & ((1U << bits) - 1)];
    return end;
}

static void put_integer(struct sink *out, struct spec *spec, widest value) {
    char text[NUMBER_SIZE], *end = text + sizeof text, *start;
    char conversion = spec->conversion;
    const char *prefix = "";
    if (conversion == 'd' || conversion == 'i') {
        long long number = spec->shorter == 2 ? (signed char)value : spec->shorter ? (short)value : (long long)value;
        prefix = sign_prefix(spec, number < 0);
        start = decimal(end, number < 0 ? -(widest)number : (widest)number);
    } else {
        if (spec->type == INT)
            value = spec->shorter == 2 ? (unsigned char)value : spec->shorter ? (unsigned short)value : (unsigned)value;
        else if (spec->type == LONG)
            value = (unsigned long)value;
        int bits = (conversion | 0x20) == 'b' ? 1 : conversion == 'o' ? 3 : 4;
        start = conversion == 'u' ? decimal(end, value) : in_power_of_two(end, value, bits, conversion == 'X');
        if (spec->flags & ALTERNATE && conversion == 'o')
            *--start = '0';
        else if (spec->flags & ALTERNATE && conversion != 'u' && value)
            prefix = conversion == 'x' ? "0x" : conversion == 'X' ? "0X" : conversion == 'b' ? "0b" : "0B";
    }

    if (spec->precision >= 0)
        spec->flags &= ~ZERO;
    else if (start == end)
        *--start = '0';
    int length = end - start;
    size_t zeros = spec->precision > length ? spec->precision - length : 0;
    size_t padding = begin_field(out, spec, prefix, zeros + length);
    if (zeros)
        pad(out, ZEROS, zeros);
    put(out, start, length);
    end_field(out, padding);
}

/* The number 0.text times the base to the power `point`, followed by as many zeros as are wanted. */
struct digits {
    int count, point;
    char text[MAX_DIGITS];
};

static void unpack(struct digits *digits, int packed) {
    digits->count = packed & 1023;
    digits->point = packed >> 10;
}

/* Puts `length` digits from index `first`, which may lie before or behind the text. */
static void put_digits(struct sink *out, const struct digits *digits, int first, int length) {
    if (first < 0) {
        int zeros = -first < length ? -first : length;
        pad(out, ZEROS, zeros);
        length -= zeros;
        first = 0;
    }
    if (first < digits->count) {
        int count = digits->count - first < length ? digits->count - first : length;
        put(out, digits->text + first, count);
        length -= count;
    }
    if (length)
        pad(out, ZEROS, length);
}

/* Puts the digits with the point after `point` of them, then `suffix`. */
static void put_real(struct sink *out, const struct spec *spec, const char *prefix, const struct digits *digits,
                     int point, const char *suffix, size_t suffix_length) {
    int whole = point > 0 ? point : 1;
    int has_point = spec->precision || spec->flags & ALTERNATE;
    size_t padding = begin_field(out, spec, prefix, (size_t)spec->precision + whole + has_point + suffix_length);
    put_digits(out, digits, point > 0 ? 0 : -1, whole);
    put(out, ".", has_point);
    put_digits(out, digits, point, spec->precision);
    put(out, suffix, suffix_length);
    end_field(out, padding);
}

static void put_with_exponent(struct sink *out, const struct spec *spec, const char *prefix,
                              const struct digits *digits, char letter, int exponent, int min_digits) {
    char text[8], *end = text + sizeof text;
    char *start = decimal(end, exponent < 0 ? -exponent : exponent);
    while (end - start < min_digits)
        *--start = '0';
    *--start = exponent < 0 ? '-' : '+';
    *--start = letter;
    put_real(out, spec, prefix, digits, 1, start, end - start);
}

static void put_hexadecimal_real(struct sink *out, struct spec *spec, const char *sign, widest bits, int upper) {
    enum { PLACES = 13 };
    int field = bits >> 52 & 0x7ff;
    widest mantissa = (bits & ((1ULL << 52) - 1)) | (widest)(field != 0) << 52;
    int exponent = field ? field - 1023 : mantissa ? -1022 : 0;
    if (spec->precision >= 0 && spec->precision < PLACES) {
        int dropped = 4 * (PLACES - spec->precision);
        mantissa = (mantissa + (1ULL << (dropped - 1)) - 1 + (mantissa >> dropped & 1)) >> dropped << dropped;
    }
    struct digits digits;
    digits.count = PLACES + 1;
    for (char *start = in_power_of_two(digits.text + digits.count, mantissa, 4, upper); start != digits.text;)
        *--start = '0';
    if (spec->precision < 0)
        for (spec->precision = PLACES; spec->precision && digits.text[spec->precision] == '0';)
            spec->precision--;
    char prefix[] = {*sign, '0', upper ? 'X' : 'x', 0};
    put_with_exponent(out, spec, prefix + !*sign, &digits, upper ? 'P' : 'p', exponent, 1);
}

static void put_double(struct sink *out, struct spec *spec, union value value) {
    int upper = spec->conversion < 'a';
    char style = spec->conversion | 0x20;
    widest bits = value.integer;
    int is_finite = (bits >> 52 & 0x7ff) != 0x7ff, is_nan = !is_finite && bits << 12;
    const char *sign = sign_prefix(spec, bits >> 63 && !is_nan);
    if (!is_finite) {
        put_field(out, spec, sign, is_nan ? (upper ? "NAN" : "nan") : (upper ? "INF" : "inf"), 3);
        return;
    }
    if (style == 'a') {
        put_hexadecimal_real(out, spec, sign, bits, upper);
        return;
    }

    struct digits digits;
    if (spec->precision < 0)
        spec->precision = 6;
    if (style == 'f') {
        unpack(&digits, __tandem_fixed_digits(value.real, spec->precision, digits.text, MAX_DIGITS));
    } else {
        int count = style == 'e' ? spec->precision + 1 : spec->precision ? spec->precision : 1;
        unpack(&digits, __tandem_significant_digits(value.real, count, digits.text, MAX_DIGITS));
        if (style == 'g') {
            style = digits.point > -4 && digits.point <= count ? 'f' : 'e';
            int places = (spec->flags & ALTERNATE ? count : digits.count) - (style == 'f' ? digits.point : 1);
            spec->precision = places > 0 ? places : 0;
        }
    }
    if (style == 'f')
        put_real(out, spec, sign, &digits, digits.point, "", 0);
    else
        put_with_exponent(out, spec, sign, &digits, upper ? 'E' : 'e', digits.point - 1, 2);
}

static void put_string(struct sink *out, struct spec *spec, const char *s) {
    size_t limit = spec->precision < 0 ? (size_t)-1 : (size_t)spec->precision, length = 0;
    if (!s)
        s = limit >= 6 ? "(null)" : "";
    if (out->counts_characters) {
        size_t characters = 0;
        for (; characters < limit && s[length]; characters++)
            for (int multibyte = s[length++] & 0x80; multibyte && IS_CONTINUATION(s[length]);)
                length++;
        spec->width += length - characters;
    } else if (spec->precision < 0) {
        length = strlen(s);
    } else {
        while (length < limit && s[length])
            length++;
    }
    put_field(out, spec, "", s, length);
}

static void put_wide_string(struct sink *out, struct spec *spec, const __WCHAR_TYPE__ *s) {
    size_t limit = spec->precision < 0 ? (size_t)-1 : (size_t)spec->precision, length = 0, count = 0;
    char bytes[LONGEST_CHARACTER];
    for (; length < limit && s[count]; count++) {
        size_t size = encode_character(bytes, s[count]);
        if (!size) {
            fail(out, EILSEQ);
            return;
        }
        if (out->counts_characters)
            size = 1;
        if (size > limit - length)
            break;
        length += size;
    }
    spec->flags &= ~ZERO;
    size_t padding = begin_field(out, spec, "", length);
    for (size_t i = 0; i < count; i++)
        put(out, bytes, encode_character(bytes, s[i]));
    end_field(out, padding);
}

/* %m describes errno, and %#m names it. */
static void put_error(struct sink *out, struct spec *spec) {
    char text[ERROR_TEXT_SIZE];
    int length = __tandem_error_text(errno, spec->flags & ALTERNATE, text, sizeof text - 1);
    text[length < 0 ? -length : length] = 0;
    put_string(out, spec, text);
}

static void store_count(const struct spec *spec, void *to, size_t count) {
    if (spec->shorter == 2)
        *(signed char *)to = count;
    else if (spec->shorter)
        *(short *)to = count;
    else if (spec->longer == 2)
        *(long long *)to = count;
    else if (spec->longer)
        *(long *)to = count;
    else
        *(int *)to = count;
}

static void convert(struct sink *out, struct spec *spec, union value value) {
    switch (spec->conversion) {
    case 's':
        if (spec->longer && value.pointer)
            put_wide_string(out, spec, value.pointer);
        else
            put_string(out, spec, value.pointer);
        break;
    case 'c':
        if (spec->longer && value.integer) {
            __WCHAR_TYPE__ text[] = {value.integer, 0};
            spec->precision = -1;
            put_wide_string(out, spec, text);
        } else {
            char byte = value.integer;
            put_field(out, spec, "", &byte, 1);
        }
        break;
    case 'p':
        spec->flags |= ALTERNATE;
        spec->conversion = 'x';
        if (value.pointer)
            put_integer(out, spec, (size_t)value.pointer);
        else
            put_field(out, spec, "", "(nil)", 5);
        break;
    case 'n':
        store_count(spec, value.pointer, out->count);
        break;
    default:
        if (spec->type == DOUBLE || spec->type == LONG_DOUBLE)
            put_double(out, spec, value);
        else
            put_integer(out, spec, value.integer);
    }
}

/* Stops growing well before an int overflows. */
static const char *parse_number(const char *p, int *number) {
    int value = 0;
    for (; *p >= '0' && *p <= '9'; p++)
        value = value < MAX_COUNT / 20 ? value * 10 + (*p - '0') : MAX_COUNT / 2;
    *number = value;
    return p;
}

/* position: [digits $] */
static const char *parse_position(const char *p, struct spec *spec, int *position) {
    const char *end = parse_number(p, position);
    if (*end != '$') {
        *position = NEXT;
        return p;
    }
    if (*position > spec->highest_position)
        spec->highest_position = *position;
    return end + 1;
}

static int flag_for(char c) {
    switch (c) {
    case '-':
        return LEFT;
    case '+':
        return PLUS;
    case ' ':
        return SPACE;
    case '#':
        return ALTERNATE;
    case '0':
        return ZERO;
    default:
        return 0;
    }
}

static enum type type_for(char conversion, int longer) {
    switch (conversion) {
    case 'd': case 'i': case 'u': case 'x': case 'X': case 'o': case 'b': case 'B':
        return longer == 2 ? LONG_LONG : longer ? LONG : INT;
    case 'f': case 'F': case 'e': case 'E': case 'g': case 'G': case 'a': case 'A':
        return longer == 2 ? LONG_DOUBLE : DOUBLE;
    case 's': case 'p': case 'n':
        return POINTER;
    case 'c':
        return INT;
    default:
        return NONE;
    }
}

/* spec: position flag* [digits | * position] [. (digits | * position)] length conversion */
static const char *parse_spec(const char *p, struct spec *spec) {
    spec->flags = spec->width = spec->shorter = spec->longer = spec->highest_position = 0;
    spec->precision = -1;
    spec->argument = NEXT;
    spec->width_argument = spec->precision_argument = NO_ARGUMENT;
    if (*p <= '9' || *p == 'I') {
        /* The flags ' and I ask for grouping and for other digits, which no locale here has. */
        for (p = parse_position(p, spec, &spec->argument); flag_for(*p) || *p == '\'' || *p == 'I'; p++)
            spec->flags |= flag_for(*p);
        p = *p == '*' ? parse_position(p + 1, spec, &spec->width_argument) : parse_number(p, &spec->width);
        if (*p == '.' && p[1] == '*')
            p = parse_position(p + 2, spec, &spec->precision_argument);
        else if (*p == '.')
            p = parse_number(p + 1, &spec->precision);
    }
    for (;; p++) {
        if (*p == 'l')
            spec->longer++;
        else if (*p == 'h')
            spec->shorter++;
        else if (*p == 'z' || *p == 't' || *p == 'Z')
            spec->longer = (sizeof(size_t) > sizeof(int)) + (sizeof(size_t) > sizeof(long));
        else if (*p == 'j' || *p == 'L' || *p == 'q')
            spec->longer = 2;
        else
            break;
    }
    spec->conversion = *p;
    if (*p == 'C' || *p == 'S') {
        spec->conversion |= 0x20;
        spec->longer = 1;
    }
    spec->type = type_for(spec->conversion, spec->longer);
    return *p ? p + 1 : p;
}

/* Integers are sign-extended. */
static void fetch_next(va_list *list, enum type type, union value *value) {
    if (type == POINTER)
        value->pointer = va_arg(*list, void *);
    else if (type == DOUBLE)
        value->real = va_arg(*list, double);
    else if (type == LONG_DOUBLE)
        value->real = va_arg(*list, long double);
    else if (type == LONG_LONG)
        value->integer = va_arg(*list, long long);
    else if (type == LONG)
        value->integer = va_arg(*list, long);
    else
        value->integer = va_arg(*list, int);
}

static void fetch(struct arguments *arguments, int position, enum type type, union value *value) {
    if (position == NEXT)
        fetch_next(&arguments->list, type, value);
    else
        *value = arguments->table[position];
}

static int fetch_amount(struct arguments *arguments, int position) {
    union value value;
    fetch(arguments, position, INT, &value);
    int amount = value.integer;
    return amount > MAX_COUNT / 2 ? MAX_COUNT / 2 : amount < -MAX_COUNT / 2 ? -MAX_COUNT / 2 : amount;
}

/* Gives the highest position that a format names, and notes the types that it prints unless `types` is null. */
static int survey(const char *format, enum type types[]) {
    int highest = 0;
    while (*format) {
        if (*format++ != '%')
            continue;
        struct spec spec;
        format = parse_spec(format, &spec);
        if (spec.highest_position > highest)
            highest = spec.highest_position;
        if (types)
            types[spec.argument] = spec.type;
    }
    return highest;
}

/* Stops at a conversion that names a position while there is no table, and gives the rest of the format. */
static const char *print_with(struct sink *out, const char *format, struct arguments *arguments) {
    while (*format && !out->failed) {
        const char *start = format;
        if (*format != '%') {
            while (*format && *format != '%')
                format++;
            put(out, start, format - start);
            continue;
        }
        struct spec spec;
        format = parse_spec(format + 1, &spec);
        if (spec.highest_position && !arguments->table)
            return start;
        if (spec.width_argument != NO_ARGUMENT && (spec.width = fetch_amount(arguments, spec.width_argument)) < 0) {
            spec.flags |= LEFT;
            spec.width = -spec.width;
        }
        if (spec.precision_argument != NO_ARGUMENT)
            spec.precision = fetch_amount(arguments, spec.precision_argument);
        if (spec.width >= MAX_COUNT / 2) {
            fail(out, EOVERFLOW);
        } else if (spec.type != NONE) {
            union value value;
            fetch(arguments, spec.argument, spec.type, &value);
            convert(out, &spec, value);
        } else if (spec.conversion == 'm') {
            put_error(out, &spec);
        } else if (spec.conversion) {
            put(out, start, spec.conversion == '%' ? 1 : format - start);
        } else {
            fail(out, EINVAL);
        }
        if (out->count > MAX_COUNT)
            fail(out, EOVERFLOW);
    }
    return NULL;
}

/* An argument that no conversion prints is a width or a precision, and so an int. */
static void print_by_position(struct sink *out, const char *format, struct arguments *arguments, va_list first) {
    int count = survey(format, NULL);
    if (count > MAX_POSITION) {
        fail(out, EOVERFLOW);
        return;
    }
    enum type types[count + 1];
    union value table[count + 1];
    for (int position = 1; position <= count; position++)
        types[position] = INT;
    survey(format, types);
    va_list list;
    va_copy(list, first);
    for (int position = 1; position <= count; position++)
        fetch_next(&list, types[position], &table[position]);
    va_end(list);
    arguments->table = table;
    print_with(out, format, arguments);
    arguments->table = NULL;
}

static int print(struct sink *out, const char *format, va_list list) {
    struct arguments arguments;
    arguments.table = NULL;
    va_copy(arguments.list, list);
    const char *rest = print_with(out, format, &arguments);
    if (rest)
        print_by_position(out, rest, &arguments, list);
    va_end(arguments.list);
    return out->failed ? -1 : (int)out->count;
}

static int print_to_stream(FILE *f, const char *format, va_list list, int counts_characters) {
    struct sink out = {f, NULL, 0, 0, 0, counts_characters};
    int count = print(&out, format, list);
    return __stream_settle(f) ? -1 : count;
}

static int print_to_string(char *buffer, size_t size, const char *format, va_list list) {
    struct sink out = {NULL, buffer, size ? size - 1 : 0, 0, 0, 0};
    int count = print(&out, format, list);
    if (size)
        *out.next = 0;
    return count;
}

int __print_counting_characters(FILE *f, const char *format, va_list list) {
    return print_to_stream(f, format, list, 1);
}

int vfprintf(FILE *f, const char *format, va_list list) {
    return print_to_stream(f, format, list, 0);
}

int vprintf(const char *format, va_list list) {
    return print_to_stream(stdout, format, list, 0);
}

int vsnprintf(char *buffer, size_t size, const char *format, va_list list) {
    return print_to_string(buffer, size, format, list);
}

int vsprintf(char *buffer, const char *format, va_list list) {
    return print_to_string(buffer, (size_t)-1, format, list);
}

int printf(const char *format, ...) {
    va_list list;
    va_start(list, format);
    int count = print_to_stream(stdout, format, list, 0);
    va_end(list);
    return count;
}

int fprintf(FILE *f, const char *format, ...) {
    va_list list;
    va_start(list, format);
    int count = print_to_stream(f, format, list, 0);
    va_end(list);
    return count;
}

int snprintf(char *buffer, size_t size, const char *format, ...) {
    va_list list;
    va_start(list, format);
    int count = print_to_string(buffer, size, format, list);
    va_end(list);
    return count;
}

int sprintf(char *buffer, const char *format, ...) {
    va_list list;
    va_start(list, format);
    int count = print_to_string(buffer, (size_t)-1, format, list);
    va_end(list);
    return count;
}
