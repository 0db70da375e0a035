/* Expanding words as a shell does. Only a command in the text starts a shell.
 *
 * The current word is kept as a pattern, with a backslash before each quoted byte that would have a meaning there. */
#include <fnmatch.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wordexp.h>

#include "words.h"

struct expansion {
    /* Null if the text is to become one string. */
    wordexp_t *result;
    int flags, error;
    char *word;
    size_t length, capacity;
    /* Whether there is a word even if it is empty, and whether blanks have just ended one. */
    int has_word, follows_blank;
};

/* Where text stands: in the caller's words, in those of ${name:-words}, or between double quotes. */
enum place { OUTSIDE, IN_BRACES, QUOTED };

static const char blanks[] = " \t\n";

static void fail(struct expansion *e, int error) {
    if (!e->error)
        e->error = error;
}

static void *needed(struct expansion *e, void *block) {
    if (!block)
        fail(e, WRDE_NOSPACE);
    return block;
}

static void add_byte(struct expansion *e, char c, int is_quoted) {
    if (e->length + 3 > e->capacity) {
        char *grown = needed(e, realloc(e->word, 2 * e->capacity + 32));
        if (!grown)
            return;
        e->word = grown;
        e->capacity = 2 * e->capacity + 32;
    }
    if (c == '\\' || (is_quoted && c && strchr("*?[]", c)))
        e->word[e->length++] = '\\';
    e->word[e->length++] = c;
    e->word[e->length] = 0;
    e->has_word = 1;
    e->follows_blank = 0;
}

static char *unescaped(char *pattern) {
    if (!pattern)
        return NULL;
    char *to = pattern;
    for (const char *p = pattern; *p; p++) {
        p += *p == '\\';
        *to++ = *p;
    }
    *to = 0;
    return pattern;
}

static void add_word(struct expansion *e, const char *word) {
    if (__append_word(&e->result->we_wordv, &e->result->we_wordc, e->result->we_offs, word))
        fail(e, WRDE_NOSPACE);
}

static void end_word(struct expansion *e) {
    glob_t found = {0};
    if (e->length && strpbrk(e->word, "*?[") && glob(e->word, 0, NULL, &found) == GLOB_NOSPACE)
        fail(e, WRDE_NOSPACE);
    for (size_t i = 0; i < found.gl_pathc; i++)
        add_word(e, found.gl_pathv[i]);
    if (e->has_word && !found.gl_pathc)
        add_word(e, e->length ? unescaped(e->word) : "");
    globfree(&found);
    e->length = e->has_word = 0;
}

/* Adds what an expansion gives. Unless that is quoted, the bytes of IFS part it into words. */
static void add_value(struct expansion *e, const char *value, size_t length, enum place place) {
    const char *separators = getenv("IFS") ? getenv("IFS") : blanks;
    for (size_t i = 0; i < length; i++) {
        if (place == QUOTED || !e->result || !strchr(separators, value[i])) {
            add_byte(e, value[i], place == QUOTED);
            continue;
        }
        int is_blank = strchr(blanks, value[i]) != NULL;
        int follows_blank = is_blank && (e->has_word || e->follows_blank);
        e->has_word |= !is_blank && !e->follows_blank;
        end_word(e);
        e->follows_blank = follows_blank;
    }
}

static void add_number(struct expansion *e, long number, enum place place) {
    char text[24];
    add_value(e, text, sprintf(text, "%ld", number), place);
}

/* The byte that closes a quote or a bracket, from just after its opening. Null if there is none. */
static const char *find_close(const char *p, char close) {
    if (close == '\'')
        return strchr(p, close);
    int is_in_string = close == '"' || close == '`';
    for (; *p != close; p++) {
        if (*p == '\\' && p[1])
            p++;
        else if (*p == '$' && (p[1] == '{' || p[1] == '('))
            p = find_close(p + 2, p[1] == '{' ? '}' : ')');
        else if (*p == '(' && close == ')')
            p = find_close(p + 1, ')');
        else if (*p == '`' || (!is_in_string && (*p == '\'' || *p == '"')))
            p = find_close(p + 1, *p);
        if (!p || !*p)
            return NULL;
    }
    return p;
}

static void expand(struct expansion *e, const char *p, const char *end, enum place place);

/* A text's expansion as one pattern, for the caller to free. Null only after an error. */
static char *as_pattern(struct expansion *e, const char *p, const char *end) {
    struct expansion inner = {.flags = e->flags};
    expand(&inner, p, end, IN_BRACES);
    if (inner.error)
        fail(e, inner.error);
    return inner.word ? inner.word : needed(e, strdup(""));
}

static void run_command(struct expansion *e, const char *p, const char *end, enum place place) {
    const char *silence = e->flags & WRDE_SHOWERR ? "" : "exec 2>/dev/null; ";
    char *command = needed(e, malloc(strlen(silence) + (end - p) + 1));
    if (e->flags & WRDE_NOCMD)
        fail(e, WRDE_CMDSUB);
    if (command)
        sprintf(command, "%s%.*s", silence, (int)(end - p), p);
    FILE *output = e->error ? NULL : popen(command, "r");
    free(command);
    if (!output) {
        fail(e, WRDE_CMDSUB);
        return;
    }
    /* Line breaks at the end are dropped. */
    size_t breaks = 0;
    for (int c; (c = getc(output)) != EOF;) {
        for (; c != '\n' && breaks; breaks--)
            add_value(e, "\n", 1, place);
        if (c == '\n')
            breaks++;
        else if (c)
            add_value(e, &(char){c}, 1, place);
    }
    pclose(output);
}

static void calculate(struct expansion *e, const char *p, const char *end, enum place place) {
    char *text = unescaped(as_pattern(e, p, end));
    long value;
    if (text && __evaluate_arithmetic(text, &value))
        add_number(e, value, place);
    else
        fail(e, WRDE_SYNTAX);
    free(text);
}

/* ${name#pattern} and ${name%pattern}. A doubled mark removes the longest match, and a single one the shortest. */
static void add_trimmed(struct expansion *e, const char *value, const char *mark, const char *end, enum place place) {
    int is_longest = mark[1] == *mark, is_prefix = *mark == '#';
    char *pattern = as_pattern(e, mark + 1 + is_longest, end), *copy = needed(e, strdup(value));
    size_t length = strlen(value), removed = 0;
    for (size_t i = 0; pattern && copy && i <= length; i++) {
        size_t size = is_longest ? length - i : i;
        copy[size] = 0;
        int is_match = fnmatch(pattern, is_prefix ? copy : value + length - size, 0) == 0;
        copy[size] = value[size];
        if (is_match) {
            removed = size;
            break;
        }
    }
    add_value(e, is_prefix ? value + removed : value, length - removed, place);
    free(pattern);
    free(copy);
}

/* ${name=words} and ${name?words}, for a name without a value. */
static void assign_or_complain(struct expansion *e, const char *name, const char *mark, const char *end,
                               enum place place) {
    char *text = unescaped(as_pattern(e, mark + 1, end));
    if (text && *mark == '=' && setenv(name, text, 1) == 0) {
        add_value(e, text, strlen(text), place);
    } else if (text) {
        if (e->flags & WRDE_SHOWERR)
            fprintf(stderr, "%s: %s\n", name, *text ? text : "parameter null or not set");
        fail(e, WRDE_BADVAL);
    }
    free(text);
}

/* parameter: [#] name | name [:] (- | + | = | ?) words | name (# | ## | % | %%) pattern */
static void substitute(struct expansion *e, const char *p, const char *end, enum place place) {
    int wants_length = *p == '#';
    p += wants_length;
    const char *mark = p + name_length(p);
    char *name = needed(e, strndup(p, mark - p));
    const char *found = name && *name ? getenv(name) : NULL, *value = found ? found : "";
    int has_colon = mark != end && *mark == ':', is_set = has_colon ? *value != 0 : found != NULL;
    mark += has_colon;
    int has_default = mark != end && strchr("-+=?", *mark), is_trimmed = mark != end && strchr("#%", *mark);
    int is_well_formed = has_default ? !wants_length : !has_colon && (mark == end || (is_trimmed && !wants_length));
    if (!name || !*name || !is_well_formed)
        fail(e, WRDE_SYNTAX);
    else if (!found && !has_default && e->flags & WRDE_UNDEF)
        fail(e, WRDE_BADVAL);
    else if (wants_length)
        add_number(e, strlen(value), place);
    else if (is_trimmed)
        add_trimmed(e, value, mark, end, place);
    else if (has_default && *mark == (is_set ? '+' : '-'))
        expand(e, mark + 1, end, place == QUOTED ? QUOTED : IN_BRACES);
    else if (has_default && !is_set && *mark != '+')
        assign_or_complain(e, name, mark, end, place);
    else
        add_value(e, value, strlen(value), place);
    free(name);
}

/* Expands what follows a `$`, and gives the rest, or null if a bracket is not closed. */
static const char *expand_dollar(struct expansion *e, const char *p, enum place place) {
    if (*p == '{' || *p == '(') {
        const char *close = find_close(p + 1, *p == '{' ? '}' : ')');
        if (!close)
            return NULL;
        if (*p == '{')
            substitute(e, p + 1, close, place);
        else if (p[1] == '(' && find_close(p + 2, ')') == close - 1)
            calculate(e, p + 2, close - 1, place);
        else
            run_command(e, p + 1, close, place);
        return close + 1;
    }
    if (*p == '$')
        add_number(e, getpid(), place);
    /* There are no positional parameters. */
    if (*p && strchr("$*@0123456789", *p))
        return p + 1;
    if (name_length(p))
        substitute(e, p, p + name_length(p), place);
    else
        add_byte(e, '$', 1);
    return p + name_length(p);
}

static const char *expand_tilde(struct expansion *e, const char *p, const char *end) {
    size_t length = strcspn(p, "/ \t}");
    const char *home = p + length <= end ? __home_of(p, length) : NULL;
    add_value(e, home ? home : "~", home ? strlen(home) : 1, QUOTED);
    return home ? p + length : p;
}

static const char *expand_quotes(struct expansion *e, char quote, const char *p, enum place place) {
    const char *close = find_close(p, quote);
    if (!close)
        return NULL;
    e->has_word |= quote != '`';
    if (quote == '`')
        run_command(e, p, close, place);
    else if (quote == '"')
        expand(e, p, close, QUOTED);
    else
        add_value(e, p, close - p, QUOTED);
    return close + 1;
}

static const char *expand_backslash(struct expansion *e, const char *p, enum place place) {
    if (!*p)
        return NULL;
    if (place == QUOTED && !strchr("$`\"\\\n", *p))
        add_byte(e, '\\', 1);
    if (*p != '\n')
        add_byte(e, *p, 1);
    return p + 1;
}

static void expand(struct expansion *e, const char *p, const char *end, enum place place) {
    while (p && p < end && !e->error) {
        char c = *p++;
        if (c == '\\')
            p = expand_backslash(e, p, place);
        else if (c == '$')
            p = expand_dollar(e, p, place);
        else if (c == '`' || c == '"' || (c == '\'' && place != QUOTED))
            p = expand_quotes(e, c, p, place);
        else if (c == '~' && place != QUOTED && !e->has_word && e->result)
            p = expand_tilde(e, p, end);
        else if (place != OUTSIDE)
            add_value(e, &c, 1, place);
        else if (c == ' ' || c == '\t')
            end_word(e);
        else if (strchr("\n|&;<>(){}", c))
            fail(e, WRDE_BADCHAR);
        else
            add_byte(e, c, 0);
    }
    if (!p)
        fail(e, WRDE_SYNTAX);
}

void wordfree(wordexp_t *words) {
    if (words && words->we_wordv)
        __free_words(&words->we_wordv, &words->we_wordc, words->we_offs);
}

int wordexp(const char *text, wordexp_t *result, int flags) {
    if (flags & WRDE_REUSE)
        wordfree(result);
    wordexp_t fresh = {0, NULL, flags & WRDE_DOOFFS ? result->we_offs : 0};
    wordexp_t *words = flags & WRDE_APPEND && result->we_wordv ? result : &fresh;
    size_t earlier = words->we_wordc;
    struct expansion e = {words, .flags = flags};
    if (words == &fresh)
        fresh.we_wordv = needed(&e, calloc(fresh.we_offs + 1, sizeof *fresh.we_wordv));
    expand(&e, text, text + strlen(text), OUTSIDE);
    if (!e.error)
        end_word(&e);
    free(e.word);

    /* Any error but a lack of memory leaves the result as it was. */
    if (!e.error || e.error == WRDE_NOSPACE) {
        *result = *words;
        return e.error;
    }
    while (words->we_wordc > earlier) {
        char **last = words->we_wordv + words->we_offs + --words->we_wordc;
        free(*last);
        *last = NULL;
    }
    wordfree(&fresh);
    return e.error;
}
