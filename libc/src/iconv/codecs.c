/* UTF-8, the encodings in units of two and four bytes, and those of one byte. */
#include <ctype.h>
#include <string.h>

#include "../locale/encoding.h"
#include "codecs.h"

enum { BYTE_ORDER_MARK = 0xfeff, LAST_CHARACTER = 0x10ffff, IS_BIG_ENDIAN = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ };

#pragma GCC diagnostic ignored "-Wunused-parameter"

static struct reading read_utf8(const struct codec *codec, struct shift_state *state, const unsigned char *bytes,
                                size_t count) {
    unsigned c = bytes[0];
    if (c < 0x80)
        return (struct reading){c, 1};
    if (c < 0xc2 || c > 0xf4)
        return (struct reading){ILL_FORMED, 1};
    size_t length = c < 0xe0 ? 2 : c < 0xf0 ? 3 : 4;
    c &= 0x7f >> length;
    for (size_t i = 1; i < length; i++) {
        if (i == count || !IS_CONTINUATION(bytes[i]))
            return (struct reading){i == count ? CUT_SHORT : ILL_FORMED, i};
        c = c << 6 | (bytes[i] & 0x3f);
    }
    int is_shortest = IS_SCALAR_VALUE(c) && encode_utf8((char[LONGEST_CHARACTER]){0}, c) == length;
    return (struct reading){is_shortest ? (int)c : ILL_FORMED, length};
}

static size_t write_utf8(const struct codec *codec, struct shift_state *state, unsigned c, unsigned char *bytes) {
    return encode_utf8((char *)bytes, c);
}

static unsigned load_unit(const unsigned char *bytes, size_t size, int is_big_endian) {
    unsigned unit = 0;
    for (size_t i = 0; i < size; i++)
        unit = unit << 8 | bytes[is_big_endian ? i : size - 1 - i];
    return unit;
}

static unsigned char *store_unit(const struct codec *codec, unsigned unit, unsigned char *bytes) {
    for (size_t i = 0; i < codec->unit; i++, unit >>= 8)
        bytes[codec->is_big_endian ? codec->unit - 1 - i : i] = unit;
    return bytes + codec->unit;
}

static int has_pairs(const struct codec *codec) { return codec->unit == 2 && codec->highest == LAST_CHARACTER; }

static struct reading read_units(const struct codec *codec, struct shift_state *state, const unsigned char *bytes,
                                 size_t count) {
    size_t size = codec->unit;
    if (count < size)
        return (struct reading){CUT_SHORT, 0};
    int may_be_mark = codec->has_mark && !state->has_started;
    state->has_started = 1;
    if (may_be_mark)
        state->is_swapped = load_unit(bytes, size, !codec->is_big_endian) == BYTE_ORDER_MARK;
    int is_big_endian = codec->is_big_endian != state->is_swapped;
    unsigned unit = load_unit(bytes, size, is_big_endian);
    if (may_be_mark && unit == BYTE_ORDER_MARK)
        return (struct reading){NO_CHARACTER, size};
    if (!has_pairs(codec) || !IS_HIGH_SURROGATE(unit))
        return (struct reading){IS_SCALAR_VALUE(unit) ? (int)unit : ILL_FORMED, size};
    if (count < 2 * size)
        return (struct reading){CUT_SHORT, 0};
    unsigned low = load_unit(bytes + size, size, is_big_endian);
    if (!IS_LOW_SURROGATE(low))
        return (struct reading){ILL_FORMED, size};
    return (struct reading){FROM_SURROGATES(unit, low), 2 * size};
}

static size_t write_units(const struct codec *codec, struct shift_state *state, unsigned c, unsigned char *bytes) {
    unsigned char *end = bytes;
    if (c > codec->highest)
        return 0;
    if (codec->has_mark && !state->has_started)
        end = store_unit(codec, BYTE_ORDER_MARK, end);
    state->has_started = 1;
    if (has_pairs(codec) && c > 0xffff) {
        end = store_unit(codec, HIGH_SURROGATE(c), end);
        c = LOW_SURROGATE(c);
    }
    return store_unit(codec, c, end) - bytes;
}

static int character_of(const struct codec *codec, unsigned byte) {
    unsigned index = byte - codec->first_changed;
    if (index < codec->changed_count)
        return codec->changed[index] ? codec->changed[index] : ILL_FORMED;
    return byte <= codec->highest ? (int)byte : ILL_FORMED;
}

static struct reading read_byte(const struct codec *codec, struct shift_state *state, const unsigned char *bytes,
                                size_t count) {
    return (struct reading){character_of(codec, *bytes), 1};
}

static size_t write_byte(const struct codec *codec, struct shift_state *state, unsigned c, unsigned char *bytes) {
    *bytes = c;
    for (unsigned i = 0; character_of(codec, *bytes) != (int)c; i++) {
        if (i == codec->changed_count)
            return 0;
        *bytes = codec->first_changed + i;
    }
    return 1;
}

static const unsigned short latin_9[] = {
    0x20ac, 0x00a5, 0x0160, 0x00a7, 0x0161, 0x00a9, 0x00aa, 0x00ab, 0x00ac, 0x00ad, 0x00ae, 0x00af, 0x00b0, 0x00b1,
    0x00b2, 0x00b3, 0x017d, 0x00b5, 0x00b6, 0x00b7, 0x017e, 0x00b9, 0x00ba, 0x00bb, 0x0152, 0x0153, 0x0178,
};

static const unsigned short windows_1252[] = {
    0x20ac, 0x0000, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0x0000,
    0x017d, 0x0000, 0x0000, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a,
    0x0153, 0x0000, 0x017e, 0x0178,
};

#define UNITS(size, last) read_units, write_units, .highest = last, .unit = size
#define BYTES(last) read_byte, write_byte, .highest = last
#define CHANGING(first, table) .first_changed = first, .changed_count = sizeof table / sizeof *table, .changed = table

static const struct codec codecs[] = {
    {" UTF8 ", read_utf8, write_utf8, .highest = LAST_CHARACTER},
    {" UTF7 ", __read_utf7, __write_utf7, .highest = LAST_CHARACTER},
    {" UTF16 ", UNITS(2, LAST_CHARACTER), .is_big_endian = IS_BIG_ENDIAN, .has_mark = 1},
    {" UTF16LE ", UNITS(2, LAST_CHARACTER)},
    {" UTF16BE ", UNITS(2, LAST_CHARACTER), .is_big_endian = 1},
    {" UTF32 ", UNITS(4, LAST_CHARACTER), .is_big_endian = IS_BIG_ENDIAN, .has_mark = 1},
    {" UTF32LE UCS4LE ", UNITS(4, LAST_CHARACTER)},
    {" UTF32BE UCS4BE UCS4 ISO10646 ", UNITS(4, LAST_CHARACTER), .is_big_endian = 1},
    {" WCHART ", UNITS(4, LAST_CHARACTER), .is_big_endian = IS_BIG_ENDIAN},
    {" UNICODE ", UNITS(2, 0xffff), .is_big_endian = IS_BIG_ENDIAN, .has_mark = 1},
    {" UCS2 ", UNITS(2, 0xffff), .is_big_endian = IS_BIG_ENDIAN},
    {" UCS2LE UNICODELITTLE ", UNITS(2, 0xffff)},
    {" UCS2BE UNICODEBIG ", UNITS(2, 0xffff), .is_big_endian = 1},
    {" ASCII USASCII ANSIX341968 ISO646US US ", BYTES(0x7f)},
    {" ISO88591 ISO885911987 88591 LATIN1 L1 CP819 IBM819 ", BYTES(0xff)},
    {" ISO885915 LATIN9 ", BYTES(0xff), CHANGING(0xa4, latin_9)},
    {" CP1252 WINDOWS1252 ", BYTES(0xff), CHANGING(0x80, windows_1252)},
};

const struct codec *__find_codec(const char *name, size_t length) {
    char key[32] = " ";
    size_t used = 1;
    for (size_t i = 0; i < length && used < sizeof key - 2; i++)
        if (isalnum((unsigned char)name[i]))
            key[used++] = toupper(name[i]);
    key[used] = ' ';
    for (size_t i = 0; i < sizeof codecs / sizeof *codecs; i++)
        if (strstr(codecs[i].names, key))
            return &codecs[i];
    return NULL;
}
