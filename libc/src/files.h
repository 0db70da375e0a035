/* The runtime's events on files and paths. */
#ifndef _TANDEM_FILES_H
#define _TANDEM_FILES_H

#include "tandem.h"

int __tandem_fstat(int fd, void *record, unsigned capacity);
int __tandem_ftruncate(int fd, long long length);
int __tandem_fsync(int fd);
int __tandem_dup(int fd, int lowest);
int __tandem_dup2(int fd, int target);
int __tandem_get_flags(int fd);
int __tandem_set_flags(int fd, int flags);
int __tandem_lock(int fd, int command_and_type, long long start, long long length, void *record, unsigned capacity);
int __tandem_fchmod(int fd, int mode);
int __tandem_readdir(int fd, void *entries, unsigned capacity);
int __tandem_poll(int fd, int events, int milliseconds);
int __tandem_pipe(int flags, void *record, unsigned capacity);
int __tandem_socketpair(int type, void *record, unsigned capacity);
int __tandem_send(int fd, const void *bytes, unsigned length, int flags);
int __tandem_recv(int fd, void *buffer, unsigned capacity, int flags);
int __tandem_shutdown(int fd, int how);
int __tandem_socket_option(int fd, int name, int value);
int __tandem_unread(int fd);
int __tandem_close_on_exec(int fd, int change);
int __tandem_flock(int fd, int operation);
int __tandem_terminal(int fd, int request, const void *input, unsigned length, void *record, unsigned capacity);
int __tandem_dup_hidden(int fd);
int __tandem_limit_descriptors(int limit);
int __tandem_umask(int mask);

/* The argument with which an event only gives a setting. */
#define NO_CHANGE (-1)

int __tandem_open(const char *path, int flags, int mode);
int __tandem_stat(const char *path, void *record, unsigned capacity);
int __tandem_lstat(const char *path, void *record, unsigned capacity);
int __tandem_access(const char *path, int mode);
int __tandem_unlink(const char *path);
int __tandem_rename(const char *from, const char *to);
int __tandem_mkdir(const char *path, int mode);
int __tandem_rmdir(const char *path);
int __tandem_link(const char *from, const char *to);
int __tandem_symlink(const char *target, const char *path);
int __tandem_readlink(const char *path, char *buffer, unsigned capacity);
int __tandem_chmod(const char *path, int mode);
int __tandem_chdir(const char *path);
int __tandem_realpath(const char *path, char *buffer, unsigned capacity);
int __tandem_truncate(const char *path, long long length);

int __tandem_openat(int base, const char *path, int flags, int mode);
int __tandem_stat_at(int base, const char *path, int flags, void *record, unsigned capacity);
int __tandem_faccessat(int base, const char *path, int mode, int flags);
int __tandem_unlinkat(int base, const char *path, int flags);
int __tandem_renameat(int base, const char *from, int new_base, const char *to, int flags);
int __tandem_mknodat(int base, const char *path, int mode);
int __tandem_linkat(int base, const char *from, int new_base, const char *to, int flags);
int __tandem_symlinkat(const char *target, int base, const char *path);
int __tandem_readlinkat(int base, const char *path, char *buffer, unsigned capacity);
int __tandem_fchmodat(int base, const char *path, int mode, int flags);
int __tandem_utimensat(int base, const char *path, const void *times, unsigned length, int flags);
int __tandem_fchownat(int base, const char *path, int owner, int group, int flags);
int __tandem_statvfs_at(int base, const char *path, int flags, void *record, unsigned capacity);
int __tandem_fchdir(int fd);

/* As openat and fstatat, but an error is a negative result. */
struct stat;
int __open_at(int base, const char *path, int flags, int mode);
int __status_at(int base, const char *path, struct stat *, int flags);
/* As openat, with its variable arguments in a list. */
int __open_with_list(int base, const char *path, int flags, __builtin_va_list);

/* Nothing tells when a lock or a named pipe is free. So while an event gives WOULD_WAIT, the library lets others run
 * for a while and makes it again. This gives whether to do that, and leaves any interruption as the result. */
static inline int tries_again(int *result) {
    enum { PAUSE_NANOSECONDS = 10 * 1000 * 1000 };
    return *result == -WOULD_WAIT && (*result = __await(0, 0, &(long long){PAUSE_NANOSECONDS})) == 0;
}

/* A number in a structured reply: 64 bits, little-endian. */
static inline long long record_number(const unsigned char bytes[8]) {
    unsigned low = 0, high = 0;
    for (int i = 3; i >= 0; i--) {
        low = low << 8 | bytes[i];
        high = high << 8 | bytes[i + 4];
    }
    return (long long)((unsigned long long)high << 32 | low);
}

static inline void set_record_number(unsigned char bytes[8], long long number) {
    for (int i = 0; i < 8; i++)
        bytes[i] = (unsigned long long)number >> 8 * i;
}

#endif
