/* Reading what a user has typed: a list of suboptions, and yes or no. */
#include <stdlib.h>
#include <string.h>

int getsubopt(char **rest, char *const *names, char **value) {
    char *option = *rest;
    if (!*option)
        return -1;
    char *end = option + strcspn(option, ",");
    *rest = *end ? end + 1 : end;
    *end = 0;
    size_t length = strcspn(option, "=");
    for (int i = 0; names[i]; i++) {
        if (strncmp(option, names[i], length) == 0 && !names[i][length]) {
            *value = option[length] ? option + length + 1 : NULL;
            return i;
        }
    }
    *value = option;
    return -1;
}

int rpmatch(const char *answer) {
    return *answer == 'y' || *answer == 'Y' ? 1 : *answer == 'n' || *answer == 'N' ? 0 : -1;
}
