/* Command-line options. As in GNU, operands move behind the options, unless the letters start with + or - or
 * POSIXLY_CORRECT is set. */
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "../tandem.h"

char *optarg;
int optind = 1;
int opterr = 1;
int optopt = '?';

/* The rest of a word of short options, or null between words. */
static char *cluster;

struct parse {
    int argc;
    char **argv;
    const char *letters;
    const struct option *names;
    int *name_index;
    int one_dash_names;
    int quiet;
};

static int is_option(const char *word) {
    return word[0] == '-' && word[1];
}

static int complain(const struct parse *p, const char *format, const char *option, int missing_argument) {
    if (opterr && !p->quiet) {
        fprintf(stderr, "%s: ", p->argv[0]);
        fprintf(stderr, format, option);
    }
    return missing_argument && p->quiet ? ':' : '?';
}

static const char *find_letter(const struct parse *p, char letter) {
    return letter == ':' || letter == ';' ? NULL : strchr(p->letters, letter);
}

static int long_option(const struct parse *p, char *name);

static int short_option(const struct parse *p) {
    char letter[2] = {*cluster++, 0};
    const char *known = find_letter(p, letter[0]);
    char *rest = *cluster ? cluster : NULL;
    /* With `W;` among the letters, `-W name` stands for `--name`. */
    int takes_name = known && p->names && known[0] == 'W' && known[1] == ';';
    int takes_argument = takes_name || (known && known[1] == ':');
    if (!rest || takes_argument) {
        cluster = NULL;
        optind++;
    }
    if (!known) {
        optopt = letter[0];
        return complain(p, "invalid option -- '%s'\n", letter, 0);
    }
    if (takes_argument) {
        optarg = rest;
        if (!rest && (takes_name || known[2] != ':')) {
            if (optind >= p->argc) {
                optopt = letter[0];
                return complain(p, "option requires an argument -- '%s'\n", letter, 1);
            }
            optarg = p->argv[optind++];
        }
    }
    if (!takes_name)
        return letter[0];
    char *name = optarg;
    optarg = NULL;
    optind--;
    return long_option(p, name);
}

/* Returns how many different options `name` may stand for, and one of them. */
static int match_name(const struct option *names, const char *name, const struct option **match) {
    size_t length = strcspn(name, "=");
    int count = 0;
    for (const struct option *o = names; o->name; o++) {
        if (strncmp(o->name, name, length) != 0)
            continue;
        if (!o->name[length]) {
            *match = o;
            return 1;
        }
        if (!count++)
            *match = o;
        else if (o->has_arg == (*match)->has_arg && o->flag == (*match)->flag && o->val == (*match)->val)
            count--;
    }
    return count;
}

static int long_option(const struct parse *p, char *name) {
    const char *word = p->argv[optind++];
    const struct option *option;
    int matches = match_name(p->names, name, &option);
    if (matches != 1) {
        optopt = 0;
        return complain(p, matches ? "option '%s' is ambiguous\n" : "unrecognized option '%s'\n", word, 0);
    }
    char *equals = strchr(name, '=');
    if (equals && option->has_arg == no_argument) {
        optopt = option->val;
        return complain(p, "option '--%s' doesn't allow an argument\n", option->name, 0);
    }
    if (equals) {
        optarg = equals + 1;
    } else if (option->has_arg == required_argument) {
        if (optind >= p->argc) {
            optopt = option->val;
            return complain(p, "option '--%s' requires an argument\n", option->name, 1);
        }
        optarg = p->argv[optind++];
    }
    if (p->name_index)
        *p->name_index = (int)(option - p->names);
    if (!option->flag)
        return option->val;
    *option->flag = option->val;
    return 0;
}

/* Parses at argv[optind], which starts with a dash. */
static int one_option(const struct parse *p) {
    char *word = p->argv[optind];
    if (!cluster) {
        if (strcmp(word, "--") == 0) {
            optind++;
            return -1;
        }
        if (p->names && word[1] == '-')
            return long_option(p, word + 2);
        const struct option *option;
        if (p->names && p->one_dash_names &&
            (!find_letter(p, word[1]) || (word[2] && match_name(p->names, word + 1, &option))))
            return long_option(p, word + 1);
        cluster = word + 1;
    }
    return short_option(p);
}

static int next_option(struct parse p) {
    char order = *p.letters == '+' || *p.letters == '-' ? *p.letters++ : 0;
    if (!order && __find_variable("POSIXLY_CORRECT"))
        order = '+';
    p.quiet = *p.letters == ':';
    optarg = NULL;
    if (optind == 0) {
        optind = 1;
        cluster = NULL;
    }
    if (optind >= p.argc || (order == '+' && !is_option(p.argv[optind])))
        return -1;
    if (order == '-' && !is_option(p.argv[optind])) {
        optarg = p.argv[optind++];
        return 1;
    }

    int first_operand = optind, operands = 0;
    while (first_operand + operands < p.argc && !is_option(p.argv[first_operand + operands]))
        operands++;
    if (first_operand + operands == p.argc)
        return -1;
    optind += operands;
    int result = one_option(&p);

    /* The words just used move in front of the operands that were skipped. */
    optind -= operands;
    for (int i = first_operand; operands && i < optind; i++) {
        char *word = p.argv[i + operands];
        memmove(&p.argv[i + 1], &p.argv[i], operands * sizeof word);
        p.argv[i] = word;
    }
    return result;
}

int getopt(int argc, char *const argv[], const char *letters) {
    return next_option((struct parse){argc, (char **)argv, letters, NULL, NULL, 0, 0});
}

int getopt_long(int argc, char *const argv[], const char *letters, const struct option *names, int *name_index) {
    return next_option((struct parse){argc, (char **)argv, letters, names, name_index, 0, 0});
}

int getopt_long_only(int argc, char *const argv[], const char *letters, const struct option *names, int *name_index) {
    return next_option((struct parse){argc, (char **)argv, letters, names, name_index, 1, 0});
}
