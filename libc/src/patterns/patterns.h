/* What shell patterns and regular expressions share, and the compiled form of the latter. */
#ifndef _TANDEM_PATTERNS_H
#define _TANDEM_PATTERNS_H

#include <wchar.h>
#include <wctype.h>

#include "../locale/encoding.h"

/* A byte that is no part of a UTF-8 character counts as a character, this far beyond its own value. */
enum { STRAY_BYTES = 0x110000 };

int __decode_beyond_ascii(const char **text, size_t limit);

/* Takes one character, of at most `limit` bytes. Unless the locale has UTF-8, that is one byte. */
static inline int take_character(const char **text, size_t limit) {
    return (unsigned char)**text < 0x80 ? *(*text)++ : __decode_beyond_ascii(text, limit);
}

static inline int are_alike(int a, int b, int folds_case) {
    return a == b || (folds_case && (towlower(a) == towlower(b) || towupper(a) == towupper(b)));
}

typedef struct {
    unsigned char bits[32];
} byte_set;

static inline int set_has(const byte_set *set, unsigned char c) { return set->bits[c / 8] >> c % 8 & 1; }
static inline void set_add(byte_set *set, unsigned char c) { set->bits[c / 8] |= 1 << c % 8; }

enum { BRACKET_FOLDS_CASE = 1, BRACKET_OF_SHELL = 2, BRACKET_HAS_ESCAPES = 4, BRACKET_SPARES_NEWLINE = 8 };

/* Reads a bracket expression from after its `[`, with its members of one byte. Returns 0 or an error of <regex.h>. */
int __read_bracket(const char **pattern, int options, byte_set *set);
/* Reads one in the same way, but gives whether it has a character, or -1. */
int __bracket_has(const char **pattern, int options, int character);

enum step_kind {
    /* Takes the character `operand`, or any but that one and null. */
    STEP_CHARACTER,
    STEP_ANY,
    /* Takes a character of the expression at `bracket`. Those of one byte are in `set`; `operand` has the options. */
    STEP_BRACKET,
    /* Goes on by `operand` steps. A fork tries the next step first. */
    STEP_JUMP,
    STEP_FORK,
    /* Goes back by `-operand` steps for another round, or else on. */
    STEP_REPEAT,
    /* Notes the position as bound number `operand`: twice a group's number, plus one for its end. */
    STEP_BOUND,
    /* Takes what group `operand` took. */
    STEP_SAME,
    /* Requires a kind of place: `operand` is one of ^ $ ` ' < > b B. */
    STEP_PLACE,
};

struct __regex_step {
    enum step_kind kind;
    int operand;
    byte_set set;
    const char *bracket;
};

struct __regex_program {
    struct __regex_step *steps;
    enum encoding encoding;
    /* The expression, which brackets point into. */
    char text[];
};

#endif
