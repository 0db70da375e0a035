/* The encodings that iconv knows. Each reads and writes one Unicode character at a time. */
#ifndef _TANDEM_CODECS_H
#define _TANDEM_CODECS_H

#include <stddef.h>

/* The most bytes that one character takes, with a byte-order mark or a shift. */
enum { LONGEST_SEQUENCE = 12 };

/* What a step of reading gives in place of a character. */
enum { NO_CHARACTER = -1, ILL_FORMED = -2, CUT_SHORT = -3 };

struct reading {
    int character;
    /* How many bytes the step took, or would skip if they are ill-formed. */
    size_t length;
};

/* All zero at the start of a text. */
struct shift_state {
    /* Whether the place for a byte-order mark has passed, and whether that showed the other order. */
    _Bool has_started, is_swapped;
    /* For UTF-7: the bits that are not yet a whole digit or unit, and a surrogate that awaits its other half. */
    _Bool is_in_base_64;
    unsigned bits, bit_count, high_surrogate;
};

struct codec {
    /* In capitals, without punctuation, each between spaces. */
    const char *names;
    /* There is at least one byte. */
    struct reading (*read)(const struct codec *, struct shift_state *, const unsigned char *bytes, size_t count);
    /* Gives the number of bytes, or 0 if the encoding lacks the character. */
    size_t (*write)(const struct codec *, struct shift_state *, unsigned character, unsigned char *bytes);
    unsigned highest;
    /* For encodings in units of 2 or 4 bytes. */
    unsigned char unit, is_big_endian, has_mark;
    /* For those of one byte: the characters of a run of bytes that are not as in Latin-1, with 0 for none. */
    unsigned char first_changed, changed_count;
    const unsigned short *changed;
};

#define IS_HIGH_SURROGATE(unit) ((unit) >> 10 == 0xd800 >> 10)
#define IS_LOW_SURROGATE(unit) ((unit) >> 10 == 0xdc00 >> 10)
#define HIGH_SURROGATE(c) (0xd800 | ((c) - 0x10000) >> 10)
#define LOW_SURROGATE(c) (0xdc00 | ((c) & 0x3ff))
#define FROM_SURROGATES(high, low) (0x10000 + (((high) & 0x3ff) << 10 | ((low) & 0x3ff)))

const struct codec *__find_codec(const char *name, size_t length);

struct reading __read_utf7(const struct codec *, struct shift_state *, const unsigned char *bytes, size_t count);
size_t __write_utf7(const struct codec *, struct shift_state *, unsigned character, unsigned char *bytes);
/* Writes what leads back to the first state, and gives the number of bytes. Only UTF-7 needs any. */
size_t __end_shift(struct shift_state *, unsigned char *bytes);

/* ASCII that may stand for a character, or "?". It may be put in `room`. */
const char *__transliterate(unsigned character, char room[2]);

#endif
