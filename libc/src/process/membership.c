/* The name of the program's user, and the groups that users are in. */
#define _GNU_SOURCE
#include <errno.h>
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../files.h"
#include "identity.h"

int __tandem_groups(void *record, unsigned capacity);

static int copy_name(char *name, size_t size) {
    char room[1024];
    struct passwd entry, *found;
    int error = getpwuid_r(__identity()->user, &entry, room, sizeof room, &found);
    if (!found)
        return error ? error : ENOENT;
    if (strlen(entry.pw_name) >= size)
        return ERANGE;
    strcpy(name, entry.pw_name);
    return 0;
}

int getlogin_r(char *name, size_t size) { return copy_name(name, size); }

char *getlogin(void) {
    static char name[LOGIN_NAME_MAX];
    return __checked(-copy_name(name, sizeof name)) < 0 ? NULL : name;
}

int getgroups(int room, gid_t list[]) {
    unsigned char none;
    int count = __tandem_groups(&none, 0);
    if (room == 0 || count <= 0)
        return __checked(room < 0 ? -EINVAL : count);
    if (room < count)
        return __checked(-EINVAL);
    unsigned char (*record)[8] = malloc(count * sizeof *record);
    if (!record)
        return -1;
    __tandem_groups(record, count * sizeof *record);
    for (int i = 0; i < count; i++)
        list[i] = record_number(record[i]);
    free(record);
    return count;
}

int group_member(gid_t group) {
    int count = getgroups(0, NULL), is_member = group == __identity()->group;
    gid_t *list = malloc(count * sizeof *list);
    for (int i = list ? getgroups(count, list) : 0; i > 0; i--)
        is_member |= list[i - 1] == group;
    free(list);
    return is_member;
}

int getgrouplist(const char *user, gid_t first, gid_t *list, int *count) {
    int room = *count, found = 1;
    if (room > 0)
        list[0] = first;
    setgrent();
    for (const struct group *group; (group = getgrent());) {
        for (char **member = group->gr_mem; *member; member++) {
            if (group->gr_gid == first || strcmp(*member, user) != 0)
                continue;
            if (found < room)
                list[found] = group->gr_gid;
            found++;
        }
    }
    endgrent();
    *count = found;
    return found <= room ? found : -1;
}

static int refuse(const char *function) {
    if (__identity()->user == 0)
        UNAVAILABLE(function, "a program cannot join another group");
    return __checked(-EPERM);
}

#pragma GCC diagnostic ignored "-Wunused-parameter"

int setgroups(size_t count, const gid_t *groups) { return refuse(__func__); }
int initgroups(const char *user, gid_t group) { return refuse(__func__); }
