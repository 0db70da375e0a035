/* Making, removing and finding files by name. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../files.h"

mode_t umask(mode_t mask) { return __tandem_umask(mask); }
int access(const char *path, int mode) { return __checked(__tandem_access(path, mode)); }
int eaccess(const char *path, int mode) { return __checked(__tandem_faccessat(AT_FDCWD, path, mode, AT_EACCESS)); }
int euidaccess(const char *path, int mode) { return __checked(__tandem_faccessat(AT_FDCWD, path, mode, AT_EACCESS)); }
int unlink(const char *path) { return __checked(__tandem_unlink(path)); }
int mkdir(const char *path, mode_t mode) { return __checked(__tandem_mkdir(path, mode)); }
int rmdir(const char *path) { return __checked(__tandem_rmdir(path)); }
int link(const char *from, const char *to) { return __checked(__tandem_link(from, to)); }
int symlink(const char *target, const char *path) { return __checked(__tandem_symlink(target, path)); }
int chmod(const char *path, mode_t mode) { return __checked(__tandem_chmod(path, mode)); }
int chdir(const char *path) { return __checked(__tandem_chdir(path)); }
int fchdir(int fd) { return __checked(__tandem_fchdir(fd)); }

int lchmod(const char *path, mode_t mode) {
    return __checked(__tandem_fchmodat(AT_FDCWD, path, mode, AT_SYMLINK_NOFOLLOW));
}

int truncate(const char *path, off_t length) {
    __store_mappings();
    int result = __tandem_truncate(path, length);
    __agree_with_file(ALL_FILES, 1);
    return __checked(result);
}

ssize_t readlink(const char *path, char *buffer, size_t capacity) {
    return __checked(capacity ? __tandem_readlink(path, buffer, clamped(capacity)) : -EINVAL);
}

ssize_t readlinkat(int base, const char *path, char *buffer, size_t capacity) {
    return __checked(capacity ? __tandem_readlinkat(base, path, buffer, clamped(capacity)) : -EINVAL);
}

int faccessat(int base, const char *path, int mode, int flags) {
    int is_known = !(flags & ~(AT_EACCESS | AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH));
    return __checked(is_known ? __tandem_faccessat(base, path, mode, flags) : -EINVAL);
}

int unlinkat(int base, const char *path, int flags) {
    return __checked(flags & ~AT_REMOVEDIR ? -EINVAL : __tandem_unlinkat(base, path, flags));
}

int renameat(int base, const char *from, int new_base, const char *to) {
    return __checked(__tandem_renameat(base, from, new_base, to, 0));
}

int renameat2(int base, const char *from, int new_base, const char *to, unsigned flags) {
    return __checked(__tandem_renameat(base, from, new_base, to, flags));
}

int linkat(int base, const char *from, int new_base, const char *to, int flags) {
    return __checked(flags & ~AT_SYMLINK_FOLLOW ? -EINVAL : __tandem_linkat(base, from, new_base, to, flags));
}

int symlinkat(const char *target, int base, const char *path) {
    return __checked(__tandem_symlinkat(target, base, path));
}

int fchmodat(int base, const char *path, mode_t mode, int flags) {
    return __checked(flags & ~AT_SYMLINK_NOFOLLOW ? -EINVAL : __tandem_fchmodat(base, path, mode, flags));
}

static int make(int base, const char *path, mode_t type, mode_t mode) {
    return __checked(__tandem_mknodat(base, path, type | (mode & ALLPERMS)));
}

int mkdirat(int base, const char *path, mode_t mode) { return make(base, path, S_IFDIR, mode); }
int mkfifoat(int base, const char *path, mode_t mode) { return make(base, path, S_IFIFO, mode); }
int mkfifo(const char *path, mode_t mode) { return make(AT_FDCWD, path, S_IFIFO, mode); }

static int make_node(int base, const char *path, mode_t mode) {
    mode_t type = mode & S_IFMT ? mode & S_IFMT : S_IFREG;
    if (type == S_IFREG || type == S_IFIFO)
        return make(base, path, type, mode);
    if (type != S_IFDIR)
        UNAVAILABLE("mknod", "a program cannot make a device or a socket");
    return __checked(-EPERM);
}

int mknodat(int base, const char *path, mode_t mode, dev_t device) {
    (void)device;
    return make_node(base, path, mode);
}

int mknod(const char *path, mode_t mode, dev_t device) {
    (void)device;
    return make_node(AT_FDCWD, path, mode);
}

/* Allocates the result if there is no buffer: `capacity` bytes, or as many as it needs if that is 0. */
static char *resolve(const char *path, char *buffer, size_t capacity) {
    char resolved[PATH_MAX];
    int size = __tandem_realpath(path, resolved, sizeof resolved);
    if (!buffer && !capacity)
        capacity = size;
    if (__checked(size > 0 && (size_t)size > capacity ? -ERANGE : size) < 0)
        return NULL;
    return buffer || (buffer = malloc(capacity)) ? memcpy(buffer, resolved, size) : NULL;
}

char *getcwd(char *buffer, size_t capacity) {
    if (buffer && !capacity) {
        errno = EINVAL;
        return NULL;
    }
    return resolve(".", buffer, capacity);
}

char *realpath(const char *path, char *buffer) {
    if (!path) {
        errno = EINVAL;
        return NULL;
    }
    return resolve(path, buffer, buffer ? PATH_MAX : 0);
}

char *canonicalize_file_name(const char *path) { return resolve(path, NULL, 0); }
char *get_current_dir_name(void) { return resolve(".", NULL, 0); }
