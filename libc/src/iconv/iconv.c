/* Converting text between encodings. A character is taken from the input only once it is all in the output. */
#define _GNU_SOURCE
#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "../locale/encoding.h"
#include "../tandem.h"
#include "codecs.h"

#define FAILED ((size_t)-1)

struct converter {
    const struct codec *from, *to;
    struct shift_state input, output;
    int transliterates, ignores;
};

/* Options may follow the name, after a slash. An empty name is the locale's. */
static const struct codec *codec_named(const char *name) {
    if (!*name || *name == '/')
        name = uses_utf8() ? "UTF-8" : "ASCII";
    return __find_codec(name, strcspn(name, "/"));
}

iconv_t iconv_open(const char *to, const char *from) {
    const char *options = to + strcspn(to, "/");
    struct converter wanted = {codec_named(from), codec_named(to), .ignores = strcasestr(options, "IGNORE") != NULL,
                               .transliterates = strcasestr(options, "TRANSLIT") != NULL};
    if (!wanted.from || !wanted.to) {
        UNAVAILABLE("iconv_open", "the only encodings are those of Unicode, ASCII, Latin-1, Latin-9 and Windows-1252");
        errno = EINVAL;
        return (iconv_t)-1L;
    }
    struct converter *converter = malloc(sizeof *converter);
    if (!converter)
        return (iconv_t)-1L;
    *converter = wanted;
    return converter;
}

int iconv_close(iconv_t converter) {
    if (converter == (iconv_t)-1L)
        return __checked(-EBADF);
    free(converter);
    return 0;
}

static size_t fail(int error) {
    errno = error;
    return FAILED;
}

static int deliver(const unsigned char *bytes, size_t length, char **output, size_t *room) {
    if (length > *room)
        return 0;
    if (length) {
        COPY_AS_DATA(*output, bytes, length);
        *output += length;
        *room -= length;
    }
    return 1;
}

static size_t restart(struct converter *c, char **output, size_t *room) {
    unsigned char bytes[LONGEST_SEQUENCE];
    struct shift_state state = c->output;
    size_t length = __end_shift(&state, bytes);
    if (output && *output && !deliver(bytes, length, output, room))
        return fail(E2BIG);
    c->input = c->output = state;
    return 0;
}

/* Every encoding has all of ASCII. */
static size_t write_stand_in(const struct codec *to, struct shift_state *state, unsigned c, unsigned char *bytes) {
    char room[2];
    size_t length = 0;
    for (const char *text = __transliterate(c, room); *text; text++)
        length += to->write(to, state, *text, bytes + length);
    return length;
}

size_t iconv(iconv_t converter, char **input, size_t *left, char **output, size_t *room) {
    struct converter *c = converter;
    if (converter == (iconv_t)-1L)
        return fail(EBADF);
    if (!input || !*input)
        return restart(c, output, room);
    size_t inexact = 0;
    int has_skipped = 0;
    while (*left) {
        struct shift_state input_state = c->input, output_state = c->output;
        struct reading step = c->from->read(c->from, &input_state, (const unsigned char *)*input, *left);
        if (step.character == CUT_SHORT)
            return fail(EINVAL);

        unsigned char bytes[2 * LONGEST_SEQUENCE];
        size_t length = step.character >= 0 ? c->to->write(c->to, &output_state, step.character, bytes) : 0;
        if (step.character >= 0 && !length && c->transliterates) {
            length = write_stand_in(c->to, &output_state, step.character, bytes);
            inexact++;
        } else if (step.character != NO_CHARACTER && !length) {
            if (!c->ignores)
                return fail(EILSEQ);
            has_skipped = 1;
        }
        if (!deliver(bytes, length, output, room))
            return fail(E2BIG);
        c->input = input_state;
        c->output = output_state;
        *input += step.length;
        *left -= step.length;
    }
    /* As with glibc, //IGNORE converts the rest and then reports what it has skipped. */
    return has_skipped ? fail(EILSEQ) : inexact;
}
