/* Lists of words, and the meaning of `~`. */
#include <limits.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "words.h"

/* The list grows whenever its count is 0 or a power of two, so it needs no record of its room. */
int __append_word(char ***list, size_t *count, size_t reserved, const char *word) {
    if (!(*count & (*count - 1))) {
        char **grown = realloc(*list, (reserved + 2 * *count + 2) * sizeof *grown);
        if (!grown)
            return -1;
        for (size_t i = 0; !*list && i < reserved; i++)
            grown[i] = NULL;
        *list = grown;
    }
    char **end = *list + reserved + *count;
    end[1] = NULL;
    if (!(end[0] = strdup(word)))
        return -1;
    ++*count;
    return 0;
}

void __free_words(char ***list, size_t *count, size_t reserved) {
    while (*count)
        free((*list)[reserved + --*count]);
    free(*list);
    *list = NULL;
}

const char *__home_of(const char *name, size_t length) {
    char whole_name[LOGIN_NAME_MAX] = "";
    const char *home = length ? NULL : getenv("HOME");
    if ((home && *home) || length >= sizeof whole_name)
        return home;
    struct passwd *user = length ? getpwnam(strncat(whole_name, name, length)) : getpwuid(getuid());
    return user ? user->pw_dir : NULL;
}
