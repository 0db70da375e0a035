// Regular expressions and shell patterns in UTF-8, and the groups of FNM_EXTMATCH.
#define _GNU_SOURCE
#include <fnmatch.h>
#include <locale.h>
#include <regex.h>
#include <stdio.h>

static void search(const char *pattern, const char *text, int flags) {
    regex_t regex;
    regmatch_t found = {-1, -1};
    int error = regcomp(&regex, pattern, flags | REG_EXTENDED);
    if (!error) {
        regexec(&regex, text, 1, &found, 0);
        regfree(&regex);
    }
    printf("%s in %s: %d, %d to %d\n", pattern, text, error, (int)found.rm_so, (int)found.rm_eo);
}

static void match(const char *pattern, const char *name, int flags) {
    printf("%s and %s: %d\n", pattern, name, fnmatch(pattern, name, flags));
}

int main(void) {
    search("^..$", "é", 0);
    match("?", "é", 0);
    setlocale(LC_ALL, "C.UTF-8");
    search("^..$", "é", 0);
    search("é+", "caféé!", 0);
    search("[^aé]", "éa€", 0);
    search("[[:upper:]]\\w*", "où Éléa va", 0);
    search("\\<l.", "él là", 0);
    search("(É)\\1[Ñ]", "éÉñ", REG_ICASE);
    search("\\`a|b\\'", "c\na\nb", REG_NEWLINE);
    match("?", "é", 0);
    match("*[!é]", "café", 0);
    match("É[à-ü]", "éê", FNM_CASEFOLD);

    const char *patterns[] = {"*.@(c|h)", "+(ab|c).c", "!(*.h)", "?(x)*(a|b)c.[ch]", "@(a"};
    for (int i = 0; i < sizeof patterns / sizeof *patterns; i++) {
        match(patterns[i], "abc.c", FNM_EXTMATCH);
        match(patterns[i], "xc.h", FNM_EXTMATCH);
    }
}
