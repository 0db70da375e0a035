/* Users and groups. A program sees none of the host's, and cannot become another. */
#include <errno.h>
#include <grp.h>
#include <pwd.h>
#include <unistd.h>

#include "../tandem.h"
#include "identity.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

char *getlogin(void) { return NULL; }
struct passwd *getpwuid(uid_t user) { return NULL; }
struct passwd *getpwnam(const char *name) { return NULL; }
struct group *getgrgid(gid_t group) { return NULL; }
struct group *getgrnam(const char *name) { return NULL; }

int getpwuid_r(uid_t user, struct passwd *entry, char *room, size_t size, struct passwd **found) {
    *found = NULL;
    return 0;
}

int getpwnam_r(const char *name, struct passwd *entry, char *room, size_t size, struct passwd **found) {
    *found = NULL;
    return 0;
}

int setuid(uid_t user) { return __checked(user == USER_ID ? 0 : -EPERM); }
int setgid(gid_t group) { return __checked(group == GROUP_ID ? 0 : -EPERM); }
int setgroups(size_t count, const gid_t *groups) { return __checked(-EPERM); }
