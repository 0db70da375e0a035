/* Users and groups. A trusted program reads the host's files, and any other has lists with only itself. */
#define _GNU_SOURCE
#include <errno.h>
#include <grp.h>
#include <pwd.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../tandem.h"
#include "identity.h"

/* The fields of a line. Both kinds start with the same three. */
enum { NAME, PASSWORD, NUMBER, MEMBERS, USER_GROUP = MEMBERS, COMMENT, HOME, SHELL, MOST_FIELDS };

/* The room for an entry that the library keeps. */
enum { ROOM = 4096 };

struct table {
    const char *path;
    /* The one line that a program in the sandbox has. `%s` is its home. */
    const char *own_line;
    /* What is still to come for getpwent or getgrent. */
    FILE *rest;
};

static struct table users = {"/etc/passwd", "user:x:1000:1000::%s:/bin/sh", NULL};
static struct table groups = {"/etc/group", "user:x:1000:", NULL};

static FILE *open_table(const struct table *table) {
    if (__identity()->is_real)
        return fopen(table->path, "re");
    const char *home = __find_variable("HOME");
    FILE *made = fmemopen(NULL, ROOM, "w+");
    if (made) {
        fprintf(made, table->own_line, home ? home : "/nonexistent");
        rewind(made);
    }
    return made;
}

static int is_wanted(const char *line, const char *name, const unsigned *number) {
    const char *password = strchr(line, ':'), *digits = password ? strchr(password + 1, ':') : NULL;
    if (!digits || *line == '#')
        return 0;
    if (name)
        return strlen(name) == (size_t)(password - line) && strncmp(line, name, password - line) == 0;
    return !number || strtoul(digits + 1, NULL, 10) == *number;
}

/* Copies the next line with this name, or else with this number, or else any. Gives 0, ENOENT or ERANGE. */
static int next_line(FILE *lines, const char *name, const unsigned *number, char *room, size_t size) {
    char *line = NULL;
    size_t capacity = 0;
    int error = ENOENT;
    while (lines && error == ENOENT && getdelim(&line, &capacity, '\n', lines) > 0) {
        line[strcspn(line, "\n")] = 0;
        if (is_wanted(line, name, number))
            error = strlen(line) < size ? 0 : ERANGE;
    }
    if (!error)
        strcpy(room, line);
    free(line);
    return error;
}

/* With neither a name nor a number, this goes on through the table. */
static int find_line(struct table *table, const char *name, const unsigned *number, char *room, size_t size) {
    int saved = errno, goes_on = !name && !number;
    FILE *lines = goes_on && table->rest ? table->rest : open_table(table);
    int error = next_line(lines, name, number, room, size);
    if (goes_on)
        table->rest = lines;
    else if (lines)
        fclose(lines);
    errno = saved;
    return error;
}

static void start_again(struct table *table) {
    if (table->rest)
        fclose(table->rest);
    table->rest = NULL;
}

/* Ends the next piece of a text in place. After the last, each is empty. */
static char *take_piece(char **rest, const char *separator) {
    char *piece = *rest;
    *rest += strcspn(piece, separator);
    if (**rest)
        *(*rest)++ = 0;
    return piece;
}

static void split(char *line, char *fields[MOST_FIELDS]) {
    for (int i = 0; i < MOST_FIELDS; i++)
        fields[i] = take_piece(&line, ":");
}

static int find_user(const char *name, const uid_t *number, struct passwd *entry, char *room, size_t size,
                     struct passwd **found) {
    char *fields[MOST_FIELDS];
    int error = find_line(&users, name, number, room, size);
    *found = NULL;
    if (error)
        return error == ENOENT ? 0 : error;
    split(room, fields);
    *entry = (struct passwd){
        .pw_name = fields[NAME],
        .pw_passwd = fields[PASSWORD],
        .pw_uid = strtoul(fields[NUMBER], NULL, 10),
        .pw_gid = strtoul(fields[USER_GROUP], NULL, 10),
        .pw_gecos = fields[COMMENT],
        .pw_dir = fields[HOME],
        .pw_shell = fields[SHELL],
    };
    *found = entry;
    return 0;
}

/* The list of members follows the line in the caller's room. */
static int find_group(const char *name, const gid_t *number, struct group *entry, char *room, size_t size,
                      struct group **found) {
    char *fields[MOST_FIELDS];
    int error = find_line(&groups, name, number, room, size);
    *found = NULL;
    if (error)
        return error == ENOENT ? 0 : error;
    size_t used = strlen(room) + 1;
    used += -((uintptr_t)room + used) % sizeof(char *);
    split(room, fields);
    size_t count = 0;
    for (char *rest = fields[MEMBERS], *member = ""; member; count++) {
        if (used + (count + 1) * sizeof member > size)
            return ERANGE;
        member = *rest ? take_piece(&rest, ",") : NULL;
        memcpy(room + used + count * sizeof member, &member, sizeof member);
    }
    *entry = (struct group){fields[NAME], fields[PASSWORD], strtoul(fields[NUMBER], NULL, 10), (char **)(room + used)};
    *found = entry;
    return 0;
}

static struct passwd *kept_user(const char *name, const uid_t *number) {
    static struct passwd entry, *found;
    static char *room;
    if (!room && !(room = malloc(ROOM)))
        return NULL;
    __checked(-find_user(name, number, &entry, room, ROOM, &found));
    return found;
}

static struct group *kept_group(const char *name, const gid_t *number) {
    enum { GROUP_ROOM = 16 * ROOM };
    static struct group entry, *found;
    static char *room;
    if (!room && !(room = malloc(GROUP_ROOM)))
        return NULL;
    __checked(-find_group(name, number, &entry, room, GROUP_ROOM, &found));
    return found;
}

struct passwd *getpwuid(uid_t user) { return kept_user(NULL, &user); }
struct passwd *getpwnam(const char *name) { return kept_user(name, NULL); }
struct passwd *getpwent(void) { return kept_user(NULL, NULL); }
void setpwent(void) { start_again(&users); }
void endpwent(void) { start_again(&users); }

struct group *getgrgid(gid_t group) { return kept_group(NULL, &group); }
struct group *getgrnam(const char *name) { return kept_group(name, NULL); }
struct group *getgrent(void) { return kept_group(NULL, NULL); }
void setgrent(void) { start_again(&groups); }
void endgrent(void) { start_again(&groups); }

int getpwuid_r(uid_t user, struct passwd *entry, char *room, size_t size, struct passwd **found) {
    return find_user(NULL, &user, entry, room, size, found);
}

int getpwnam_r(const char *name, struct passwd *entry, char *room, size_t size, struct passwd **found) {
    return find_user(name, NULL, entry, room, size, found);
}

int getgrgid_r(gid_t group, struct group *entry, char *room, size_t size, struct group **found) {
    return find_group(NULL, &group, entry, room, size, found);
}

int getgrnam_r(const char *name, struct group *entry, char *room, size_t size, struct group **found) {
    return find_group(name, NULL, entry, room, size, found);
}
