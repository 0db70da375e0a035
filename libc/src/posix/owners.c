/* The owners of files. A program is an ordinary user in one group, so it can only leave them as they are. */
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../tandem.h"

/* Takes the result of the call that has filled `status`. */
static int keep_owner(int result, const struct stat *status, uid_t owner, gid_t group) {
    if (result < 0)
        return -1;
    int is_same = (owner == (uid_t)-1 || owner == status->st_uid) && (group == (gid_t)-1 || group == status->st_gid);
    return __checked(is_same ? 0 : -EPERM);
}

int chown(const char *path, uid_t owner, gid_t group) {
    struct stat status;
    return keep_owner(stat(path, &status), &status, owner, group);
}

int lchown(const char *path, uid_t owner, gid_t group) {
    struct stat status;
    return keep_owner(lstat(path, &status), &status, owner, group);
}

int fchown(int fd, uid_t owner, gid_t group) {
    struct stat status;
    return keep_owner(fstat(fd, &status), &status, owner, group);
}
