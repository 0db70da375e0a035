// The Unicode forms and Latin-1, with each way in which a conversion stops.
#include <errno.h>
#include <iconv.h>
#include <locale.h>
#include <stdio.h>

static void convert(const char *to, const char *from, char *text, size_t left, size_t room) {
    char output[64], *end = output;
    iconv_t converter = iconv_open(to, from);
    long result = iconv(converter, &text, &left, &end, &room);
    const char *error = result >= 0 ? "" : errno == EILSEQ ? "EILSEQ" : errno == EINVAL ? "EINVAL" : "E2BIG";
    iconv(converter, NULL, NULL, &end, &room);
    iconv_close(converter);
    printf("%s from %s: %ld%s, %zu left:", to, from, result, error, left);
    for (const char *p = output; p != end; p++)
        printf(*p > ' ' && *p < 0x7f ? " %c" : " %02x", *p & 0xff);
    putchar('\n');
}

#define CONVERT(to, from, text) convert(to, from, text, sizeof text - 1, 64)

int main(void) {
    CONVERT("UTF-16BE", "utf8", "aé\U0001f600");
    CONVERT("UTF-32LE", "ISO-8859-1", "\xe9");
    CONVERT("UTF-8", "UTF-16", "\xfe\xff\x20\xac\xd8\x3d\xde\x00");
    CONVERT("UTF-8", "UTF-16", "\xff\xfe\xac\x20\x3d\xd8");
    CONVERT("UTF-8", "UCS-4", "\0\0\0a\0\0\xd8\0");
    CONVERT("UCS-2BE", "UTF-8", "a\U0001f600");
    CONVERT("UTF-7", "UTF-8", "1+1 é.€a\U0001f600");
    CONVERT("UTF-8", "UTF-7", "+-+AOk.+IKw-a+2D3eAA-");
    CONVERT("LATIN1", "UTF-8", "é€");
    CONVERT("LATIN1", "UTF-8", "é\xc3");
    CONVERT("ISO-8859-15", "CP1252", "\x80\xe9\x81");
    CONVERT("ASCII//IGNORE", "UTF-8", "a€b\xffz");
    CONVERT("ASCII//TRANSLIT", "UTF-8", "é«ß€");
    setlocale(LC_ALL, "C.UTF-8");
    CONVERT("ASCII//TRANSLIT", "", "éŁ“中");
    convert("UTF-8", "LATIN1", "a\xe9", 2, 2);
}
