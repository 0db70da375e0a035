/* What shell patterns and regular expressions share, and the compiled form of the latter. */
#ifndef _TANDEM_PATTERNS_H
#define _TANDEM_PATTERNS_H

typedef struct {
    unsigned char bits[32];
} byte_set;

static inline int set_has(const byte_set *set, unsigned char c) { return set->bits[c / 8] >> c % 8 & 1; }
static inline void set_add(byte_set *set, unsigned char c) { set->bits[c / 8] |= 1 << c % 8; }

enum { BRACKET_FOLDS_CASE = 1, BRACKET_OF_SHELL = 2, BRACKET_HAS_ESCAPES = 4, BRACKET_SPARES_NEWLINE = 8 };

/* Reads a bracket expression from after its `[`. Returns 0 or an error of <regex.h>. */
int __read_bracket(const char **pattern, int options, byte_set *set);

enum step_kind {
    /* Takes one byte of `set`. */
    STEP_BYTE,
    /* Goes on by `operand` steps. A fork tries the next step first. */
    STEP_JUMP,
    STEP_FORK,
    /* Goes back by `-operand` steps for another round, or else on. */
    STEP_REPEAT,
    /* Notes the position as bound number `operand`: twice a group's number, plus one for its end. */
    STEP_BOUND,
    /* Takes what group `operand` took. */
    STEP_SAME,
    /* Requires a kind of place: `operand` is one of ^ $ < > b B. */
    STEP_PLACE,
};

struct __regex_step {
    enum step_kind kind;
    int operand;
    byte_set set;
};

#endif
