/* UTF-7, of RFC 2152: plain ASCII, with runs of UTF-16 in base 64 between + and -. */
#include <ctype.h>
#include <string.h>

#include "codecs.h"

enum { DIGIT_BITS = 6, UNIT_BITS = 16 };

static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

static const char *find(const char *set, unsigned c) { return c && c < 0x80 ? strchr(set, c) : NULL; }
static int is_written_plainly(unsigned c) { return (c < 0x80 && isalnum(c)) || find("'(),-./:? \t\n\r", c); }
static int is_read_plainly(unsigned c) { return is_written_plainly(c) || find("!\"#$%&*;<=>@[]^_`{|}", c); }

static void add_bits(struct shift_state *state, unsigned bits, unsigned count) {
    state->bits = state->bits << count | bits;
    state->bit_count += count;
}

static unsigned take_bits(struct shift_state *state, unsigned count) {
    state->bit_count -= count;
    unsigned taken = state->bits >> state->bit_count;
    state->bits &= (1U << state->bit_count) - 1;
    return taken;
}

static int read_digit(struct shift_state *state, unsigned digit) {
    add_bits(state, digit, DIGIT_BITS);
    if (state->bit_count < UNIT_BITS)
        return NO_CHARACTER;
    unsigned unit = take_bits(state, UNIT_BITS), high = state->high_surrogate;
    state->high_surrogate = IS_HIGH_SURROGATE(unit) ? unit : 0;
    if (!high != !IS_LOW_SURROGATE(unit))
        return ILL_FORMED;
    return high ? (int)FROM_SURROGATES(high, unit) : state->high_surrogate ? NO_CHARACTER : (int)unit;
}

struct reading __read_utf7(const struct codec *codec, struct shift_state *state, const unsigned char *bytes,
                           size_t count) {
    (void)codec;
    if (state->is_in_base_64) {
        if (find(digits, *bytes))
            return (struct reading){read_digit(state, find(digits, *bytes) - digits), 1};
        int is_whole = !state->bits && state->bit_count <= DIGIT_BITS && !state->high_surrogate;
        *state = (struct shift_state){0};
        return is_whole ? (struct reading){NO_CHARACTER, *bytes == '-'} : (struct reading){ILL_FORMED, 1};
    }
    if (*bytes != '+')
        return (struct reading){is_read_plainly(*bytes) ? *bytes : ILL_FORMED, 1};
    if (count < 2)
        return (struct reading){CUT_SHORT, 0};
    state->is_in_base_64 = bytes[1] != '-';
    return state->is_in_base_64 ? (struct reading){NO_CHARACTER, 1} : (struct reading){'+', 2};
}

static unsigned char *write_unit(struct shift_state *state, unsigned unit, unsigned char *end) {
    for (add_bits(state, unit, UNIT_BITS); state->bit_count >= DIGIT_BITS;)
        *end++ = digits[take_bits(state, DIGIT_BITS)];
    return end;
}

size_t __end_shift(struct shift_state *state, unsigned char *bytes) {
    size_t length = 0;
    if (state->bit_count)
        bytes[length++] = digits[state->bits << (DIGIT_BITS - state->bit_count)];
    if (state->is_in_base_64)
        bytes[length++] = '-';
    *state = (struct shift_state){0};
    return length;
}

size_t __write_utf7(const struct codec *codec, struct shift_state *state, unsigned c, unsigned char *bytes) {
    (void)codec;
    unsigned char *end = bytes;
    if (is_written_plainly(c)) {
        /* The - is needed only before what could be taken for a part of the run. */
        int drops_dash = state->is_in_base_64 && c != '-' && !find(digits, c);
        end += __end_shift(state, end) - drops_dash;
        *end++ = c;
        return end - bytes;
    }
    if (!state->is_in_base_64) {
        *end++ = '+';
        if (c == '+') {
            *end++ = '-';
            return end - bytes;
        }
        state->is_in_base_64 = 1;
    }
    if (c > 0xffff)
        end = write_unit(state, HIGH_SURROGATE(c), end);
    return write_unit(state, c > 0xffff ? LOW_SURROGATE(c) : c, end) - bytes;
}
