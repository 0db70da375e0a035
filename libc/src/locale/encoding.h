/* The locale's encoding: ASCII, or UTF-8. */
#ifndef _TANDEM_ENCODING_H
#define _TANDEM_ENCODING_H

#define LONGEST_CHARACTER 4
#define IS_CONTINUATION(byte) (((byte) & 0xc0) == 0x80)
#define IS_SCALAR_VALUE(c) ((c) < 0xd800 || ((c) >= 0xe000 && (c) <= 0x10ffff))

enum encoding { OF_THE_PROGRAM, ASCII, UTF8 };

extern int __locale_is_utf8;
extern _Thread_local enum encoding __thread_encoding;

static inline int uses_utf8(void) {
    return __thread_encoding == OF_THE_PROGRAM ? __locale_is_utf8 : __thread_encoding == UTF8;
}

/* Sets this thread's encoding, and gives the earlier one. */
static inline enum encoding use_encoding(enum encoding encoding) {
    enum encoding earlier = __thread_encoding;
    __thread_encoding = encoding;
    return earlier;
}

/* Writes a scalar value, and gives the number of bytes. */
static inline unsigned encode_utf8(char *bytes, unsigned c) {
    unsigned length = c < 0x80 ? 1 : c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;
    for (unsigned i = length - 1; i; i--, c >>= 6)
        bytes[i] = 0x80 | (c & 0x3f);
    bytes[0] = length == 1 ? c : 0xff00 >> length | c;
    return length;
}

/* Returns the number of bytes, or 0 if the locale has no such character. */
static inline unsigned encode_character(char *bytes, unsigned c) {
    return c < 0x80 || (uses_utf8() && IS_SCALAR_VALUE(c)) ? encode_utf8(bytes, c) : 0;
}

#endif
