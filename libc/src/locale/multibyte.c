/* Conversions between multibyte and wide characters. */
#define _GNU_SOURCE
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <uchar.h>
#include <wchar.h>

#include "encoding.h"

#define INVALID ((size_t)-1)
#define INCOMPLETE ((size_t)-2)
#define FROM_STATE ((size_t)-3)

static size_t invalid(mbstate_t *state) {
    *state = (mbstate_t){0};
    errno = EILSEQ;
    return INVALID;
}

size_t __longest_character(void) {
    return uses_utf8() ? LONGEST_CHARACTER : 1;
}

int mbsinit(const mbstate_t *state) {
    return !state || (!state->__missing && !state->__value);
}

size_t mbrtowc(wchar_t *result, const char *bytes, size_t n, mbstate_t *state) {
    static const unsigned smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    static mbstate_t own_state;
    if (!state)
        state = &own_state;
    if (!bytes)
        return mbrtowc(NULL, "", 1, state);
    for (size_t used = 0; used < n;) {
        unsigned char byte = bytes[used++];
        if (state->__missing) {
            if (!IS_CONTINUATION(byte))
                return invalid(state);
            state->__value = state->__value << 6 | (byte & 0x3f);
            state->__missing--;
        } else if (byte < 0x80) {
            *state = (mbstate_t){byte, 0, 1};
        } else if (uses_utf8() && byte >= 0xc2 && byte <= 0xf4) {
            int length = byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4;
            *state = (mbstate_t){byte & 0x7f >> length, length - 1, length};
        } else {
            return invalid(state);
        }
        if (state->__missing)
            continue;
        unsigned c = state->__value;
        if (c < smallest[state->__length] || !IS_SCALAR_VALUE(c))
            return invalid(state);
        state->__value = 0;
        if (result)
            *result = c;
        return c ? used : 0;
    }
    return INCOMPLETE;
}

size_t wcrtomb(char *bytes, wchar_t c, mbstate_t *state) {
    (void)state;
    size_t length = bytes ? encode_character(bytes, c) : 1;
    return length ? length : invalid(&(mbstate_t){0});
}

size_t mbrlen(const char *bytes, size_t n, mbstate_t *state) {
    static mbstate_t own_state;
    return mbrtowc(NULL, bytes, n, state ? state : &own_state);
}

static size_t widen(wchar_t *to, const char **from, size_t size, size_t capacity, mbstate_t *state) {
    mbstate_t copy = state ? *state : (mbstate_t){0};
    if (!to || !state)
        state = &copy;
    const char *p = *from;
    size_t count = 0;
    for (; size && (!to || count < capacity); count++) {
        size_t length = mbrtowc(to ? to + count : NULL, p, size, state);
        if (length == INVALID) {
            count = INVALID;
            break;
        }
        if (length == 0 || length == INCOMPLETE) {
            p = length ? p + size : NULL;
            break;
        }
        p += length;
        size -= length;
    }
    if (to)
        *from = p;
    return count;
}

static size_t narrow(char *to, const wchar_t **from, size_t size, size_t capacity, mbstate_t *state) {
    const wchar_t *p = *from;
    size_t count = 0;
    for (; size && (!to || count < capacity); size--, p++) {
        char bytes[LONGEST_CHARACTER];
        size_t length = wcrtomb(bytes, *p, state);
        if (length == INVALID) {
            count = INVALID;
            break;
        }
        if (to && length > capacity - count)
            break;
        if (to)
            memcpy(to + count, bytes, length);
        if (!*p) {
            p = NULL;
            break;
        }
        count += length;
    }
    if (to)
        *from = p;
    return count;
}

size_t mbsrtowcs(wchar_t *to, const char **from, size_t capacity, mbstate_t *state) {
    return widen(to, from, SIZE_MAX, capacity, state);
}

size_t mbsnrtowcs(wchar_t *to, const char **from, size_t size, size_t capacity, mbstate_t *state) {
    static mbstate_t own_state;
    return widen(to, from, size, capacity, state ? state : &own_state);
}

size_t wcsrtombs(char *to, const wchar_t **from, size_t capacity, mbstate_t *state) {
    return narrow(to, from, SIZE_MAX, capacity, state);
}

size_t wcsnrtombs(char *to, const wchar_t **from, size_t size, size_t capacity, mbstate_t *state) {
    return narrow(to, from, size, capacity, state);
}

int mbtowc(wchar_t *result, const char *bytes, size_t n) {
    mbstate_t state = {0};
    size_t length = mbrtowc(result, bytes, n, &state);
    return (int)(length == INCOMPLETE ? invalid(&state) : length);
}

int mblen(const char *bytes, size_t n) { return mbtowc(NULL, bytes, n); }
int wctomb(char *bytes, wchar_t c) { return bytes ? (int)wcrtomb(bytes, c, NULL) : 0; }
size_t mbstowcs(wchar_t *to, const char *from, size_t capacity) { return mbsrtowcs(to, &from, capacity, NULL); }
size_t wcstombs(char *to, const wchar_t *from, size_t capacity) { return wcsrtombs(to, &from, capacity, NULL); }
wint_t btowc(int byte) { return byte >= 0 && byte < 0x80 ? (wint_t)byte : WEOF; }
int wctob(wint_t c) { return c < 0x80 ? (int)c : -1; }
size_t c32rtomb(char *bytes, char32_t c, mbstate_t *state) { return wcrtomb(bytes, c, state); }

size_t mbrtoc32(char32_t *result, const char *bytes, size_t n, mbstate_t *state) {
    static mbstate_t own_state;
    wchar_t c = 0;
    size_t length = mbrtowc(&c, bytes, n, state ? state : &own_state);
    if (result && bytes && length < INCOMPLETE)
        *result = c;
    return length;
}

/* Between the halves of a surrogate pair, the state holds one of them, with no byte missing. */
size_t mbrtoc16(char16_t *result, const char *bytes, size_t n, mbstate_t *state) {
    static mbstate_t own_state;
    if (!state)
        state = &own_state;
    wchar_t c = state->__value;
    size_t length = FROM_STATE;
    if (c && !state->__missing)
        state->__value = 0;
    else if ((length = mbrtowc(&c, bytes, n, state)) >= INCOMPLETE)
        return length;
    if (c > 0xffff) {
        state->__value = 0xdc00 | (c & 0x3ff);
        c = 0xd800 | (c - 0x10000) >> 10;
    }
    if (result && bytes)
        *result = c;
    return length;
}

size_t c16rtomb(char *bytes, char16_t unit, mbstate_t *state) {
    static mbstate_t own_state;
    if (!state)
        state = &own_state;
    unsigned high = state->__value;
    state->__value = 0;
    if (!bytes)
        return 1;
    if (high && (unit & 0xfc00) != 0xdc00)
        return invalid(state);
    if (high)
        return wcrtomb(bytes, 0x10000 + ((high & 0x3ff) << 10 | (unit & 0x3ff)), state);
    if ((unit & 0xfc00) != 0xd800)
        return wcrtomb(bytes, unit, state);
    state->__value = unit;
    return 0;
}

/* Between the units of a character, the state holds the rest of them, with the next in its lowest byte. */
size_t mbrtoc8(char8_t *result, const char *bytes, size_t n, mbstate_t *state) {
    static mbstate_t own_state;
    if (!state)
        state = &own_state;
    size_t length = FROM_STATE;
    if (!state->__value || state->__missing) {
        wchar_t c = 0;
        char units[LONGEST_CHARACTER];
        if ((length = mbrtowc(&c, bytes, n, state)) >= INCOMPLETE)
            return length;
        for (unsigned i = encode_utf8(units, c); i--;)
            state->__value = state->__value << 8 | (unsigned char)units[i];
    }
    if (result && bytes)
        *result = state->__value;
    state->__value >>= 8;
    return length;
}

size_t c8rtomb(char *bytes, char8_t unit, mbstate_t *state) {
    static mbstate_t own_state;
    wchar_t c;
    enum encoding earlier = use_encoding(UTF8);
    size_t length = mbrtowc(&c, &(char){bytes ? unit : 0}, 1, state ? state : &own_state);
    use_encoding(earlier);
    return length == INCOMPLETE ? 0 : length == INVALID ? INVALID : wcrtomb(bytes, c, state);
}
