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
int __tandem_utimes(const char *path, long long accessed, long long modified);
int __tandem_chdir(const char *path);
int __tandem_realpath(const char *path, char *buffer, unsigned capacity);

/* A number in a structured reply: 64 bits, little-endian. */
static inline long long record_number(const unsigned char bytes[8]) {
    unsigned low = 0, high = 0;
    for (int i = 3; i >= 0; i--) {
        low = low << 8 | bytes[i];
        high = high << 8 | bytes[i + 4];
    }
    return (long long)((unsigned long long)high << 32 | low);
}

#endif
