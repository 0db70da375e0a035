/* Environment variables. Strings and arrays that are replaced are not freed: the program may still hold them. */
#define _GNU_SOURCE
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "../tandem.h"

void __tandem_missing_variable(const char *name);

extern char **environ;

static int has_name(const char *entry, const char *name, size_t length) {
    return strncmp(entry, name, length) == 0 && entry[length] == '=';
}

static char **find(const char *name, size_t length) {
    for (char **entry = environ; entry && *entry; entry++)
        if (has_name(*entry, name, length))
            return entry;
    return NULL;
}

static int put(char *entry, size_t name_length) {
    static char **own_array;
    char **existing = find(entry, name_length);
    if (existing) {
        *existing = entry;
        return 0;
    }
    size_t count = 0;
    while (environ && environ[count])
        count++;
    int is_own = environ == own_array;
    char **array = realloc(is_own ? own_array : NULL, (count + 2) * sizeof *array);
    if (!array)
        return -1;
    if (!is_own && count)
        memcpy(array, environ, count * sizeof *array);
    array[count] = entry;
    array[count + 1] = NULL;
    environ = own_array = array;
    return 0;
}

static int is_valid(const char *name) {
    if (name && *name && !strchr(name, '='))
        return 1;
    errno = EINVAL;
    return 0;
}

static int unset(const char *name) {
    if (!is_valid(name))
        return -1;
    for (char **entry; (entry = find(name, strlen(name)));)
        for (; *entry; entry++)
            entry[0] = entry[1];
    return 0;
}

char *__find_variable(const char *name) {
    size_t length = strlen(name);
    char **entry = find(name, length);
    return entry ? *entry + length + 1 : NULL;
}

/* Programs that find no home often go on without their settings, in silence. */
char *getenv(const char *name) {
    static _Bool has_told;
    char *value = __find_variable(name);
    if (!value && !has_told && strcmp(name, "HOME") == 0) {
        __tandem_missing_variable(name);
        has_told = 1;
    }
    return value;
}

char *secure_getenv(const char *name) {
    return getenv(name);
}

int setenv(const char *name, const char *value, int overwrite) {
    if (!is_valid(name))
        return -1;
    size_t length = strlen(name);
    if (!overwrite && find(name, length))
        return 0;
    char *entry = malloc(length + strlen(value) + 2);
    if (!entry)
        return -1;
    memcpy(entry, name, length);
    entry[length] = '=';
    strcpy(entry + length + 1, value);
    return put(entry, length);
}

int putenv(char *entry) {
    char *equals = strchr(entry, '=');
    return equals ? put(entry, equals - entry) : unset(entry);
}

int unsetenv(const char *name) {
    return unset(name);
}

int clearenv(void) {
    environ = NULL;
    return 0;
}
