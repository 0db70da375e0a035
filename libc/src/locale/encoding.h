/* The locale's encoding: ASCII, or UTF-8. */
#ifndef _TANDEM_ENCODING_H
#define _TANDEM_ENCODING_H

#define LONGEST_CHARACTER 4
#define IS_CONTINUATION(byte) (((byte) & 0xc0) == 0x80)
#define IS_SCALAR_VALUE(c) ((c) < 0xd800 || ((c) >= 0xe000 && (c) <= 0x10ffff))

extern int __locale_is_utf8;

/* Returns the number of bytes, or 0 if the locale has no such character. */
static inline unsigned encode_character(char *bytes, unsigned c) {
    if (c < 0x80) {
        bytes[0] = c;
        return 1;
    }
    if (!__locale_is_utf8 || !IS_SCALAR_VALUE(c))
        return 0;
    unsigned length = c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;
    for (unsigned i = length - 1; i; i--, c >>= 6)
        bytes[i] = 0x80 | (c & 0x3f);
    bytes[0] = 0xff00 >> length | c;
    return length;
}

#endif
