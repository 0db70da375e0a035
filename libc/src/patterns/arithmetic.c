/* A shell's arithmetic, for wordexp: C's operators on long, where a name stands for its variable. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "words.h"

struct parser {
    const char *p;
    int is_malformed;
    /* Whether the value is not needed, as after `0 &&`. */
    int is_idle;
};

/* The binary operators. A longer one comes before its start. */
enum operator { OR, AND, EQUAL, UNEQUAL, LEFT, RIGHT, AT_MOST, AT_LEAST, LESS, MORE, BIT_OR, BIT_XOR, BIT_AND, PLUS,
                MINUS, TIMES, DIVIDED, MODULO, OPERATORS };

static const struct {
    char text[3], precedence;
} operators[OPERATORS] = {
    {"||", 1}, {"&&", 2}, {"==", 6}, {"!=", 6}, {"<<", 8}, {">>", 8}, {"<=", 7}, {">=", 7}, {"<", 7},
    {">", 7},  {"|", 3},  {"^", 4},  {"&", 5},  {"+", 9},  {"-", 9},  {"*", 10}, {"/", 10}, {"%", 10},
};

static int sees(struct parser *in, const char *text) {
    while (isspace((unsigned char)*in->p))
        in->p++;
    return strncmp(in->p, text, strlen(text)) == 0;
}

static int takes(struct parser *in, const char *text) {
    int is_there = sees(in, text);
    in->p += is_there ? strlen(text) : 0;
    return is_there;
}

/* Whatever overflows wraps. */
static long apply(struct parser *in, enum operator operator, long a, long b) {
    unsigned long x = a, y = b, count = y % (8 * sizeof a);
    switch (operator) {
    case OR: return a || b;
    case AND: return a && b;
    case EQUAL: return a == b;
    case UNEQUAL: return a != b;
    case LEFT: return x << count;
    case RIGHT: return a >> count;
    case AT_MOST: return a <= b;
    case AT_LEAST: return a >= b;
    case LESS: return a < b;
    case MORE: return a > b;
    case BIT_OR: return a | b;
    case BIT_XOR: return a ^ b;
    case BIT_AND: return a & b;
    case PLUS: return x + y;
    case MINUS: return x - y;
    case TIMES: return x * y;
    default:
        in->is_malformed |= b == 0 && !in->is_idle;
        if (b == 0 || b == -1)
            return operator == DIVIDED ? -x : 0;
        return operator == DIVIDED ? a / b : a % b;
    }
}

static long variable(struct parser *in) {
    size_t length = name_length(in->p);
    char *name = strndup(in->p, length);
    const char *value = name ? getenv(name) : NULL;
    free(name);
    in->is_malformed |= !length;
    in->p += length;
    return value ? strtol(value, NULL, 0) : 0;
}

static long conditional(struct parser *in, int is_idle);

/* unary: (+ | - | ! | ~) unary | ( conditional ) | number | name */
static long unary(struct parser *in) {
    if (takes(in, "+"))
        return unary(in);
    if (takes(in, "-"))
        return -(unsigned long)unary(in);
    if (takes(in, "!"))
        return !unary(in);
    if (takes(in, "~"))
        return ~unary(in);
    if (takes(in, "(")) {
        long value = conditional(in, 0);
        in->is_malformed |= !takes(in, ")");
        return value;
    }
    if (!isdigit((unsigned char)*in->p))
        return variable(in);
    char *end;
    long value = strtol(in->p, &end, 0);
    in->p = end;
    return value;
}

/* binary: unary (operator binary)*, with operators that bind more tightly than `precedence` */
static long binary(struct parser *in, int precedence) {
    long value = unary(in);
    for (;;) {
        enum operator next = 0;
        while (next < OPERATORS && !sees(in, operators[next].text))
            next++;
        if (next == OPERATORS || operators[next].precedence <= precedence)
            return value;
        takes(in, operators[next].text);
        int is_decided = (next == OR && value) || (next == AND && !value);
        in->is_idle += is_decided;
        long right = binary(in, operators[next].precedence);
        in->is_idle -= is_decided;
        value = apply(in, next, value, right);
    }
}

/* conditional: binary [? conditional : conditional] */
static long conditional(struct parser *in, int is_idle) {
    in->is_idle += is_idle;
    long value = binary(in, 0);
    if (takes(in, "?")) {
        long then = conditional(in, !value);
        in->is_malformed |= !takes(in, ":");
        long otherwise = conditional(in, value != 0);
        value = value ? then : otherwise;
    }
    in->is_idle -= is_idle;
    return value;
}

int __evaluate_arithmetic(const char *text, long *value) {
    struct parser in = {.p = text};
    *value = conditional(&in, 0);
    return !in.is_malformed && !*in.p;
}
