/* Finds the leftmost and longest match, by trying every path. Of equally long ones, the greediest gives the groups.
 *
 * Without back references, a step leads nowhere new at a position where it has been before, so the time is at most
 * the product of the lengths of expression and text. */
#include <regex.h>
#include <stdlib.h>
#include <string.h>

#include "patterns.h"

/* A path to try later, or with a negative `step`, the old value of note `~step`. */
struct pending {
    int step, position;
};

struct matcher {
    const regex_t *regex;
    const char *text;
    int flags, length, is_out_of_memory;
    /* The bounds of the groups, and then for each step that repeats, where it last did. */
    int *notes, bounds;
    struct pending *stack;
    size_t height, stack_size;
    /* A bit for each step at each position from `origin` on. */
    unsigned char *seen;
    size_t seen_size;
    int origin;
};

/* New bytes are zero. */
static void *grown(struct matcher *m, void *block, size_t *size, unsigned long long needed) {
    char *larger = needed < 1 << 30 ? realloc(block, 2 * needed) : NULL;
    if (!larger) {
        m->is_out_of_memory = 1;
        return block;
    }
    memset(larger + *size, 0, 2 * needed - *size);
    *size = 2 * needed;
    return larger;
}

static void push(struct matcher *m, int step, int position) {
    if (m->height * sizeof *m->stack == m->stack_size)
        m->stack = grown(m, m->stack, &m->stack_size, m->stack_size + 16 * sizeof *m->stack);
    if (!m->is_out_of_memory)
        m->stack[m->height++] = (struct pending){step, position};
}

static void note(struct matcher *m, int index, int position) {
    push(m, ~index, m->notes[index]);
    m->notes[index] = position;
}

static int is_new(struct matcher *m, int step, int position) {
    if (m->regex->__refers_back)
        return 1;
    unsigned long long bit = (unsigned long long)(position - m->origin) * m->regex->__count + step;
    if (bit / 8 >= m->seen_size)
        m->seen = grown(m, m->seen, &m->seen_size, bit / 8 + 16);
    if (m->is_out_of_memory || m->seen[bit / 8] >> bit % 8 & 1)
        return 0;
    m->seen[bit / 8] |= 1 << bit % 8;
    return 1;
}

/* Gives the position after the character at `at`, or -1 at the end of the text. */
static inline int read_at(const struct matcher *m, int at, int *c) {
    if (at >= m->length)
        return -1;
    const char *p = m->text + at;
    *c = take_character(&p, m->length - at);
    return p - m->text;
}

/* Whether the character that has the byte at `at` can be in a word. */
static int is_word(const struct matcher *m, int at) {
    int c;
    for (int back = 1; uses_utf8() && back < LONGEST_CHARACTER && at > 0 && at < m->length; back++)
        at -= IS_CONTINUATION(m->text[at]);
    return at >= 0 && read_at(m, at, &c) >= 0 && (iswalnum(c) || c == '_');
}

static int is_place(const struct matcher *m, int kind, int at) {
    int has_lines = m->regex->__flags & REG_NEWLINE;
    switch (kind) {
    case '^': return at ? has_lines && m->text[at - 1] == '\n' : !(m->flags & REG_NOTBOL);
    case '$': return at < m->length ? has_lines && m->text[at] == '\n' : !(m->flags & REG_NOTEOL);
    case '`': return at == 0;
    case '\'': return at == m->length;
    }
    int change = is_word(m, at) - is_word(m, at - 1);
    switch (kind) {
    case '<': return change > 0;
    case '>': return change < 0;
    case 'b': return change != 0;
    default: return change == 0;
    }
}

/* The position after another copy of a group's text, or -1. */
static int after_copy(const struct matcher *m, int group, int at) {
    int from = m->notes[2 * group], end = m->notes[2 * group + 1];
    if (from < 0 || end < from)
        return -1;
    while (from < end) {
        int wanted, c;
        from = read_at(m, from, &wanted);
        at = read_at(m, at, &c);
        if (at < 0 || !are_alike(wanted, c, m->regex->__flags & REG_ICASE))
            return -1;
    }
    return at;
}

/* The position after a character that a step takes, or -1. */
static inline int after_character(const struct matcher *m, const struct __regex_step *step, int at) {
    int c, next = read_at(m, at, &c), is_taken;
    const char *bracket = step->bracket;
    if (next < 0)
        return -1;
    if (step->kind == STEP_CHARACTER)
        is_taken = are_alike(step->operand, c, m->regex->__flags & REG_ICASE);
    else if (step->kind == STEP_ANY)
        is_taken = c && c != step->operand && c < STRAY_BYTES;
    else if (c < STRAY_BYTES && next == at + 1)
        is_taken = set_has(&step->set, c);
    else
        is_taken = c < STRAY_BYTES && __bracket_has(&bracket, step->operand, c);
    return is_taken ? next : -1;
}

/* Follows one path, and leaves the others on the stack. Returns where it matched, or -1. */
static int follow(struct matcher *m, int index, int at) {
    while (index < m->regex->__count && at >= 0) {
        const struct __regex_step *step = &m->regex->__program->steps[index];
        int next = index + 1;
        if ((step->kind == STEP_FORK || step->kind == STEP_REPEAT) && !is_new(m, index, at))
            return -1;
        switch (step->kind) {
        case STEP_CHARACTER: case STEP_ANY: case STEP_BRACKET:
            at = after_character(m, step, at);
            break;
        case STEP_JUMP:
            next = index + step->operand;
            break;
        case STEP_FORK:
            push(m, index + step->operand, at);
            break;
        case STEP_REPEAT:
            if (m->notes[m->bounds + index] != at) {
                push(m, next, at);
                note(m, m->bounds + index, at);
                next = index + step->operand;
            }
            break;
        case STEP_BOUND:
            note(m, step->operand, at);
            break;
        case STEP_SAME:
            at = after_copy(m, step->operand, at);
            break;
        case STEP_PLACE:
            at = is_place(m, step->operand, at) ? at : -1;
            break;
        }
        index = next;
    }
    return at;
}

static int matches_from(struct matcher *m, int start, size_t wanted, regmatch_t groups[]) {
    int longest = -1;
    for (push(m, 0, start); m->height && !m->is_out_of_memory && longest < m->length;) {
        struct pending next = m->stack[--m->height];
        if (next.step < 0) {
            m->notes[~next.step] = next.position;
            continue;
        }
        int end = follow(m, next.step, next.position);
        if (end <= longest)
            continue;
        if (!wanted)
            return 1;
        groups[0] = (regmatch_t){start, longest = end};
        for (size_t i = 1; i < wanted; i++) {
            int exists = i <= m->regex->re_nsub;
            groups[i] = (regmatch_t){exists ? m->notes[2 * i] : -1, exists ? m->notes[2 * i + 1] : -1};
        }
    }
    return longest >= 0;
}

int regexec(const regex_t *regex, const char *text, size_t wanted, regmatch_t groups[], int flags) {
    regmatch_t range = flags & REG_STARTEND ? groups[0] : (regmatch_t){0, strlen(text)};
    struct matcher m = {.regex = regex, .text = text, .flags = flags, .origin = range.rm_so, .length = range.rm_eo};
    m.bounds = 2 * regex->re_nsub + 2;
    size_t size = (m.bounds + regex->__count) * sizeof *m.notes;
    int is_found = 0;
    if (!(m.notes = malloc(size)))
        return REG_ESPACE;
    memset(m.notes, -1, size);
    enum encoding earlier = use_encoding(regex->__program->encoding);
    for (int start = range.rm_so, c; start >= 0 && !is_found && !m.is_out_of_memory; start = read_at(&m, start, &c))
        is_found = start <= m.length && matches_from(&m, start, regex->__flags & REG_NOSUB ? 0 : wanted, groups);
    use_encoding(earlier);
    free(m.notes);
    free(m.stack);
    free(m.seen);
    return m.is_out_of_memory ? REG_ESPACE : is_found ? 0 : REG_NOMATCH;
}
