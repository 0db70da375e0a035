#define _GNU_SOURCE
#include <fnmatch.h>
#include <glob.h>
#include <regex.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static void search(const char *pattern, int flags, const char *text) {
    regex_t regex;
    regmatch_t groups[4];
    int error = regcomp(&regex, pattern, flags);
    if (error) {
        printf("%s: error %d\n", pattern, error);
        return;
    }
    printf("%s:", pattern);
    for (size_t i = 0; i <= regex.re_nsub && !regexec(&regex, text, 4, groups, 0); i++)
        printf(" %d-%d", (int)groups[i].rm_so, (int)groups[i].rm_eo);
    printf("\n");
    regfree(&regex);
}

static void list(const char *pattern, int flags) {
    glob_t found = {0};
    printf("%s: %d", pattern, glob(pattern, flags, NULL, &found));
    for (size_t i = 0; i < found.gl_pathc; i++)
        printf(" %s", found.gl_pathv[i]);
    printf("\n");
    globfree(&found);
}

int main(void) {
    char many[201] = "";
    memset(many, 'a', 200);
    search("([a-z]+)@([[:alpha:].]+)", REG_EXTENDED, "to: ann@example.org!");
    search("a|ab|abc", REG_EXTENDED, "xabcd");
    search("(a)|(b){2,3}", REG_EXTENDED, "bbbb");
    search("(a*)*b", REG_EXTENDED, many);
    search("^b.*$", REG_EXTENDED | REG_NEWLINE | REG_ICASE, "a\nBc\nd");
    search("\\<\\(..*\\)-\\1\\>", 0, "one two-two three");
    search("*a+\\{2\\}$", 0, "*a++");
    const char *wrong[] = {"(a", "[a", "a{2,1}", "[[:size:]]", "[z-a]", "*a", "a\\", "\\1"};
    for (int i = 0; i < 8; i++)
        search(wrong[i], REG_EXTENDED, "");

    printf("%d %d %d %d %d %d\n", fnmatch("*.[ch]", "a/b.c", 0), fnmatch("*.c", "a/b.c", FNM_PATHNAME),
           fnmatch("*", ".a", FNM_PERIOD), fnmatch("[!a-c]?\\*", "dz*", 0), fnmatch("A*", "ab", FNM_CASEFOLD),
           fnmatch("[a", "[a", 0));

    mkdir("sub", 0700);
    const char *names[] = {"b.c", "a.c", ".hidden.c", "sub/c.c"};
    for (int i = 0; i < 4; i++)
        fclose(fopen(names[i], "w"));
    list("*.c", 0);
    list("*/?.c", 0);
    list("s[t-v]b", GLOB_MARK);
    list("sub/\\c.c", 0);
    list("*.h", 0);
    list("*.h", GLOB_NOCHECK);
}
