/* Wide characters on streams. A stream's orientation is recorded, but either kind of function works on it. */
#include <errno.h>
#include <wchar.h>

#include "../locale/encoding.h"
#include "../stdio/stream.h"

int fwide(FILE *f, int mode) {
    if (!f->orientation)
        f->orientation = (mode > 0) - (mode < 0);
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
    if (!length || (size_t)(f->read_next - (f->buffer - PUSHBACK)) < length)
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

wint_t fputwc(wchar_t c, FILE *f) {
    fwide(f, 1);
    char bytes[LONGEST_CHARACTER];
    size_t length = wcrtomb(bytes, c, NULL);
    return length != (size_t)-1 && fwrite(bytes, length, 1, f) ? (wint_t)c : WEOF;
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
