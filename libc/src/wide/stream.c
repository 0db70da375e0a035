/* Wide characters on streams. A stream's orientation is recorded, but either kind of function works on it. */
#define _GNU_SOURCE
#include <errno.h>
#include <wchar.h>

#include "../locale/encoding.h"
#include "../stdio/stream.h"

int fwide(FILE *f, int mode) {
    if (!f->orientation)
        f->orientation = f->flags & (STREAM_WAS_READ | STREAM_WAS_WRITTEN) ? -1 : (mode > 0) - (mode < 0);
    return f->orientation;
}

wint_t fgetwc(FILE *f) {
    fwide(f, 1);
    mbstate_t state = {0};
    for (int c; (c = getc(f)) != EOF;) {
        char byte = c;
        wchar_t character;
        size_t result = mbrtowc(&character, &byte, 1, &state);
        if (result == (size_t)-1) {
            f->flags |= STREAM_FAILED;
            return WEOF;
        }
        if (result != (size_t)-2)
            return character;
    }
    if (!mbsinit(&state))
        errno = EILSEQ;
    return WEOF;
}

wint_t ungetwc(wint_t c, FILE *f) {
    char bytes[LONGEST_CHARACTER];
    unsigned length = encode_character(bytes, c);
    fwide(f, 1);
    if (!length)
        return WEOF;
    while (length--)
        if (ungetc((unsigned char)bytes[length], f) == EOF)
            return WEOF;
    return c;
}

wchar_t *fgetws(wchar_t *line, int size, FILE *f) {
    int length = 0;
    for (wint_t c = 0; length + 1 < size && c != '\n' && (c = fgetwc(f)) != WEOF;)
        line[length++] = c;
    if (!length && size != 1)
        return NULL;
    line[length] = 0;
    return line;
}

int __stream_put_wide(FILE *f, unsigned c, int is_utf8) {
    char bytes[LONGEST_CHARACTER];
    int exists = c < 0x80 || ((is_utf8 || f->flags & STREAM_IS_UTF8) && IS_SCALAR_VALUE(c));
    size_t length = encode_utf8(bytes, exists ? c : '?');
    return __stream_put(f, bytes, length) == length ? 0 : EOF;
}

wint_t fputwc(wchar_t c, FILE *f) {
    fwide(f, 1);
    return __stream_put_wide(f, c, uses_utf8()) || __stream_settle(f) ? WEOF : (wint_t)c;
}

int fputws(const wchar_t *s, FILE *f) {
    for (; *s; s++)
        if (fputwc(*s, f) == WEOF)
            return EOF;
    return 1;
}

wint_t getwc(FILE *f) { return fgetwc(f); }
wint_t getwchar(void) { return fgetwc(stdin); }
wint_t putwc(wchar_t c, FILE *f) { return fputwc(c, f); }
wint_t putwchar(wchar_t c) { return fputwc(c, stdout); }

wint_t fgetwc_unlocked(FILE *f) { return fgetwc(f); }
wint_t getwc_unlocked(FILE *f) { return fgetwc(f); }
wint_t getwchar_unlocked(void) { return fgetwc(stdin); }
wchar_t *fgetws_unlocked(wchar_t *line, int size, FILE *f) { return fgetws(line, size, f); }
wint_t fputwc_unlocked(wchar_t c, FILE *f) { return fputwc(c, f); }
wint_t putwc_unlocked(wchar_t c, FILE *f) { return fputwc(c, f); }
wint_t putwchar_unlocked(wchar_t c) { return fputwc(c, stdout); }
int fputws_unlocked(const wchar_t *s, FILE *f) { return fputws(s, f); }
