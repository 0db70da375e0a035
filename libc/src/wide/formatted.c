/* Wide formatted input and output. Each function translates its text and lets the narrow one do the work.
 *
 * Text that stays inside the library is UTF-8 in any locale, so that no character is lost on the way. */
#include <stdarg.h>
#include <stdlib.h>
#include <time.h>
#include <wchar.h>
#include <wctype.h>

#include "../locale/encoding.h"
#include "../stdio/stream.h"

/* A multibyte copy, for the caller to free. */
static char *narrowed(const wchar_t *text) {
    size_t length = wcstombs(NULL, text, 0);
    char *copy = length == (size_t)-1 ? NULL : malloc(length + 1);
    if (copy)
        wcstombs(copy, text, length + 1);
    return copy;
}

/* Where decoded output goes: a stream, or else an array. */
struct destination {
    FILE *stream;
    wchar_t *array;
    size_t capacity, count;
    int locale_is_utf8;
    mbstate_t state;
};

static int write_decoded(FILE *f, const unsigned char *bytes, size_t length) {
    struct destination *to = f->cookie;
    for (size_t i = 0; i < length; i++) {
        wchar_t c;
        size_t result = mbrtowc(&c, (const char *)bytes + i, 1, &to->state);
        if (result == (size_t)-1)
            return -1;
        if (result == (size_t)-2)
            continue;
        if (to->stream) {
            if (__stream_put_wide(to->stream, c, to->locale_is_utf8))
                return -1;
        } else if (to->count < to->capacity) {
            to->array[to->count] = c;
        }
        to->count++;
    }
    return (int)length;
}

static int print(struct destination *to, const wchar_t *format, va_list list) {
    static const struct __device decoder = {.write = write_decoded};
    unsigned char storage[PUSHBACK + 256];
    FILE f = {STREAM_IN(storage, sizeof storage), .buffering = _IONBF, .flags = STREAM_WRITABLE, .device = &decoder,
              .cookie = to};
    to->locale_is_utf8 = uses_utf8();
    enum encoding earlier = use_encoding(UTF8);
    char *narrow_format = narrowed(format);
    int result = narrow_format ? __print_counting_characters(&f, narrow_format, list) : -1;
    free(narrow_format);
    use_encoding(earlier);
    return result < 0 ? -1 : (int)to->count;
}

int vfwprintf(FILE *f, const wchar_t *format, va_list list) {
    fwide(f, 1);
    int count = print(&(struct destination){.stream = f}, format, list);
    return __stream_settle(f) ? -1 : count;
}

int vswprintf(wchar_t *array, size_t capacity, const wchar_t *format, va_list list) {
    struct destination to = {.array = array, .capacity = capacity};
    int count = print(&to, format, list);
    if (capacity)
        array[to.count < capacity ? to.count : capacity - 1] = 0;
    return to.count < capacity ? count : -1;
}

int vfwscanf(FILE *f, const wchar_t *format, va_list list) {
    fwide(f, 1);
    char *narrow_format = narrowed(format);
    int count = narrow_format ? __scan_characters(f, narrow_format, list, iswspace) : EOF;
    free(narrow_format);
    return count;
}

int vswscanf(const wchar_t *text, const wchar_t *format, va_list list) {
    enum encoding earlier = use_encoding(UTF8);
    char *narrow_text = narrowed(text), *narrow_format = narrowed(format);
    int count = narrow_text && narrow_format ? __scan_string(narrow_text, narrow_format, list, iswspace) : EOF;
    free(narrow_text);
    free(narrow_format);
    use_encoding(earlier);
    return count;
}

size_t wcsftime(wchar_t *array, size_t capacity, const wchar_t *format, const struct tm *time) {
    enum encoding earlier = use_encoding(UTF8);
    char *narrow_format = narrowed(format), *text = calloc(capacity, LONGEST_CHARACTER);
    size_t count = capacity;
    if (narrow_format && text && strftime(text, capacity * LONGEST_CHARACTER, narrow_format, time))
        count = mbstowcs(array, text, capacity);
    else if (capacity)
        array[0] = 0;
    free(narrow_format);
    free(text);
    use_encoding(earlier);
    return count < capacity ? count : 0;
}

int vwprintf(const wchar_t *format, va_list list) {
    return vfwprintf(stdout, format, list);
}

int vwscanf(const wchar_t *format, va_list list) {
    return vfwscanf(stdin, format, list);
}

int wprintf(const wchar_t *format, ...) {
    va_list list;
    va_start(list, format);
    int count = vfwprintf(stdout, format, list);
    va_end(list);
    return count;
}

int fwprintf(FILE *f, const wchar_t *format, ...) {
    va_list list;
    va_start(list, format);
    int count = vfwprintf(f, format, list);
    va_end(list);
    return count;
}

int swprintf(wchar_t *array, size_t capacity, const wchar_t *format, ...) {
    va_list list;
    va_start(list, format);
    int count = vswprintf(array, capacity, format, list);
    va_end(list);
    return count;
}

int wscanf(const wchar_t *format, ...) {
    va_list list;
    va_start(list, format);
    int count = vfwscanf(stdin, format, list);
    va_end(list);
    return count;
}

int fwscanf(FILE *f, const wchar_t *format, ...) {
    va_list list;
    va_start(list, format);
    int count = vfwscanf(f, format, list);
    va_end(list);
    return count;
}

int swscanf(const wchar_t *text, const wchar_t *format, ...) {
    va_list list;
    va_start(list, format);
    int count = vswscanf(text, format, list);
    va_end(list);
    return count;
}
