/* Reading a table of mounted file systems. */
#include <mntent.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\n"

FILE *setmntent(const char *path, const char *mode) { return fopen(path, mode); }

int endmntent(FILE *table) {
    if (table)
        fclose(table);
    return 1;
}

static int is_escape(const char *text) {
    return text[0] == '\\' && strspn(text + 1, "01234567") >= 3;
}

/* Ends the next field in place, and turns its octal escapes into bytes. */
static char *take_field(char **rest) {
    char *field = *rest + strspn(*rest, BLANKS), *to = field, *from = field;
    while (*from && !strchr(BLANKS, *from)) {
        if (is_escape(from)) {
            *to++ = (from[1] - '0') << 6 | (from[2] - '0') << 3 | (from[3] - '0');
            from += 4;
        } else {
            *to++ = *from++;
        }
    }
    *rest = *from ? from + 1 : from;
    *to = 0;
    return field;
}

struct mntent *getmntent(FILE *table) {
    static struct mntent entry;
    static char *line;
    static size_t capacity;
    char *rest;
    do {
        if (getdelim(&line, &capacity, '\n', table) < 0)
            return NULL;
        rest = line;
        entry.mnt_fsname = take_field(&rest);
    } while (!*entry.mnt_fsname || *entry.mnt_fsname == '#');
    entry.mnt_dir = take_field(&rest);
    entry.mnt_type = take_field(&rest);
    entry.mnt_opts = take_field(&rest);
    entry.mnt_freq = atoi(take_field(&rest));
    entry.mnt_passno = atoi(take_field(&rest));
    return &entry;
}

char *hasmntopt(const struct mntent *entry, const char *name) {
    size_t length = strlen(name);
    for (char *option = entry->mnt_opts; *option; option += *option == ',') {
        if (strcspn(option, ",=") == length && strncmp(option, name, length) == 0)
            return option;
        option += strcspn(option, ",");
    }
    return NULL;
}
