/* Compiles a regular expression to steps. Jumps are relative, so that the steps of a part can be moved and copied. */
#include <ctype.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "patterns.h"

enum { MAX_STEPS = 1 << 20, MAX_REPEAT = 0x7fff, ENDLESS = -1 };

struct parser {
    const char *p;
    regex_t *regex;
    int capacity, depth, error;
    /* One bit for each of the first groups that has ended. */
    unsigned closed;
};

static void fail(struct parser *in, int error) {
    if (!in->error)
        in->error = error;
}

/* Makes room for `count` steps at `at`. */
static struct __regex_step *open_gap(struct parser *in, int at, int count) {
    regex_t *regex = in->regex;
    struct __regex_step *steps = regex->__program->steps;
    if (!in->error && regex->__count + count > in->capacity) {
        in->capacity = 2 * (regex->__count + count);
        steps = in->capacity > MAX_STEPS ? NULL : realloc(steps, in->capacity * sizeof *steps);
        if (steps)
            regex->__program->steps = steps;
        else
            fail(in, REG_ESPACE);
    }
    if (in->error)
        return NULL;
    memmove(steps + at + count, steps + at, (regex->__count - at) * sizeof *steps);
    regex->__count += count;
    return steps + at;
}

static void insert(struct parser *in, int at, struct __regex_step step) {
    struct __regex_step *gap = open_gap(in, at, 1);
    if (gap)
        *gap = step;
}

static void emit(struct parser *in, enum step_kind kind, int operand) {
    insert(in, in->regex->__count, (struct __regex_step){kind, .operand = operand});
}

/* The length of this operator, if it comes next. A basic expression writes it with a backslash. */
static int sees(const struct parser *in, char operator) {
    return in->regex->__flags & REG_EXTENDED ? *in->p == operator : *in->p == '\\' && in->p[1] == operator ? 2 : 0;
}

static int takes(struct parser *in, char operator) {
    int length = sees(in, operator);
    in->p += length;
    return length;
}

static int ends_branch(const struct parser *in) { return !*in->p || sees(in, '|') || (in->depth && sees(in, ')')); }

static void bracket(struct parser *in, const char **text, int options) {
    options |= in->regex->__flags & REG_ICASE ? BRACKET_FOLDS_CASE : 0;
    struct __regex_step step = {STEP_BRACKET, options, .bracket = *text};
    fail(in, __read_bracket(text, options, &step.set));
    insert(in, in->regex->__count, step);
}

static void one_of(struct parser *in, const char *members) { bracket(in, &members, 0); }

/* Gives whether what it has read can be repeated. */
static int escape(struct parser *in) {
    static const char letters[] = "wWsS", *const sets[] = {"[:alnum:]_]", "^[:alnum:]_]", "[:space:]]", "^[:space:]]"};
    int c = take_character(&in->p, LONGEST_CHARACTER);
    if (!c) {
        fail(in, REG_EESCAPE);
    } else if (c >= '1' && c <= '9') {
        fail(in, in->closed >> (c - '0') & 1 ? 0 : REG_ESUBREG);
        in->regex->__refers_back = 1;
        emit(in, STEP_SAME, c - '0');
    } else if (c < 0x80 && strchr("<>bB`'", c)) {
        emit(in, STEP_PLACE, c);
        return 0;
    } else if (c < 0x80 && strchr(letters, c)) {
        one_of(in, sets[strchr(letters, c) - letters]);
    } else {
        emit(in, STEP_CHARACTER, c);
    }
    return 1;
}

static void alternatives(struct parser *in);

static void group(struct parser *in) {
    int number = ++in->regex->re_nsub;
    emit(in, STEP_BOUND, 2 * number);
    in->depth++;
    alternatives(in);
    in->depth--;
    if (!in->error && !takes(in, ')'))
        fail(in, REG_EPAREN);
    emit(in, STEP_BOUND, 2 * number + 1);
    in->closed |= number <= 9 ? 1U << number : 0;
}

/* atom: ( alternatives ) | [ bracket | . | ^ | $ | \ character | character. Gives whether it can be repeated. */
static int atom(struct parser *in, int is_first) {
    int is_extended = in->regex->__flags & REG_EXTENDED, spares_newline = in->regex->__flags & REG_NEWLINE;
    if (sees(in, '{') || (is_extended && strchr("*+?", *in->p)))
        fail(in, REG_BADRPT);
    if (!is_extended && sees(in, ')'))
        fail(in, REG_EPAREN);
    if (takes(in, '('))
        return group(in), 1;
    int c = take_character(&in->p, LONGEST_CHARACTER);
    if ((c == '^' && (is_extended || is_first)) || (c == '$' && (is_extended || ends_branch(in))))
        return emit(in, STEP_PLACE, c), 0;
    if (c == '[')
        bracket(in, &in->p, spares_newline ? BRACKET_SPARES_NEWLINE : 0);
    else if (c == '.')
        emit(in, STEP_ANY, spares_newline ? '\n' : 0);
    else if (c == '\\')
        return escape(in);
    else
        emit(in, STEP_CHARACTER, c);
    return 1;
}

static int count(struct parser *in, int otherwise) {
    int value = 0;
    if (!isdigit((unsigned char)*in->p))
        return otherwise;
    while (isdigit((unsigned char)*in->p) && value <= MAX_REPEAT)
        value = value * 10 + *in->p++ - '0';
    return value;
}

/* Repeats the steps from `start` on. The copies that may be left out each have a fork to the end. */
static void repeat(struct parser *in, int start, int least, int most) {
    regex_t *regex = in->regex;
    int size = regex->__count - start, copies = most != ENDLESS ? most : least ? least : 1;
    for (int made = 1; made < copies; made++) {
        struct __regex_step *gap = open_gap(in, regex->__count, size);
        if (gap)
            memcpy(gap, gap - size, size * sizeof *gap);
    }
    if (!copies)
        regex->__count = start;
    if (most == ENDLESS)
        emit(in, STEP_REPEAT, -size);
    for (int copy = copies - 1; copy >= least && !in->error; copy--) {
        int at = start + copy * size;
        insert(in, at, (struct __regex_step){STEP_FORK, .operand = regex->__count - at + 1});
    }
}

/* repetition: * | + | ? | { count [, count] } */
static int repetition(struct parser *in, int start) {
    int least = 0, most = ENDLESS;
    if (*in->p == '*') {
        in->p++;
    } else if (takes(in, '+')) {
        least = 1;
    } else if (takes(in, '?')) {
        most = 1;
    } else if (takes(in, '{')) {
        least = count(in, *in->p == ',' ? 0 : MAX_REPEAT + 1);
        most = *in->p == ',' ? (in->p++, count(in, ENDLESS)) : least;
        if (!takes(in, '}'))
            fail(in, strchr(in->p, '}') ? REG_BADBR : REG_EBRACE);
        if (least > MAX_REPEAT || most > MAX_REPEAT || (most != ENDLESS && most < least))
            fail(in, REG_BADBR);
    } else {
        return 0;
    }
    repeat(in, start, least, most);
    return 1;
}

/* alternatives: (atom repetition*)* [| alternatives] */
static void alternatives(struct parser *in) {
    regex_t *regex = in->regex;
    int start = regex->__count;
    for (const char *first = in->p; !in->error && !ends_branch(in);) {
        int piece = regex->__count, can_repeat = atom(in, in->p == first);
        while (can_repeat && !in->error && repetition(in, piece))
            continue;
    }
    if (in->error || !takes(in, '|'))
        return;
    insert(in, start, (struct __regex_step){STEP_FORK, .operand = regex->__count - start + 2});
    int jump = regex->__count;
    emit(in, STEP_JUMP, 0);
    alternatives(in);
    if (!in->error)
        regex->__program->steps[jump].operand = regex->__count - jump;
}

int regcomp(regex_t *regex, const char *pattern, int flags) {
    *regex = (regex_t){.__program = malloc(sizeof *regex->__program + strlen(pattern) + 1), .__flags = flags};
    if (!regex->__program)
        return REG_ESPACE;
    regex->__program->steps = NULL;
    regex->__program->encoding = uses_utf8() ? UTF8 : ASCII;
    struct parser in = {.p = strcpy(regex->__program->text, pattern), .regex = regex};
    alternatives(&in);
    if (in.error)
        regfree(regex);
    return in.error;
}

void regfree(regex_t *regex) {
    if (regex->__program)
        free(regex->__program->steps);
    free(regex->__program);
    regex->__program = NULL;
}

size_t regerror(int error, const regex_t *regex, char *text, size_t size) {
    static const char *const messages[] = {
        [REG_NOERROR] = "No error",
        [REG_NOMATCH] = "No match",
        [REG_BADPAT] = "Invalid pattern",
        [REG_ECOLLATE] = "Unknown collating element",
        [REG_ECTYPE] = "Unknown character class",
        [REG_EESCAPE] = "Backslash at the end",
        [REG_ESUBREG] = "Reference to a missing group",
        [REG_EBRACK] = "Unbalanced brackets",
        [REG_EPAREN] = "Unbalanced parentheses",
        [REG_EBRACE] = "Unbalanced braces",
        [REG_BADBR] = "Invalid count of repetitions",
        [REG_ERANGE] = "Range ends before its start",
        [REG_ESPACE] = "Out of memory",
        [REG_BADRPT] = "Nothing to repeat",
    };
    (void)regex;
    return snprintf(text, size, "%s", error >= 0 && error <= REG_BADRPT ? messages[error] : "Unknown error") + 1;
}
