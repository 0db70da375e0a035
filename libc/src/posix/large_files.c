/* The names for files of 64-bit size, which all files have here. */
#define _GNU_SOURCE
#include <dirent.h>
#include <fcntl.h>
#include <stdarg.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../files.h"

#undef stat64

int open64(const char *path, int flags, ...) {
    va_list list;
    va_start(list, flags);
    int fd = __open_with_list(AT_FDCWD, path, flags, list);
    va_end(list);
    return fd;
}

int openat64(int base, const char *path, int flags, ...) {
    va_list list;
    va_start(list, flags);
    int fd = __open_with_list(base, path, flags, list);
    va_end(list);
    return fd;
}

int creat64(const char *path, mode_t mode) { return creat(path, mode); }
off_t lseek64(int fd, off_t offset, int whence) { return lseek(fd, offset, whence); }
ssize_t pread64(int fd, void *buffer, size_t capacity, off_t offset) { return pread(fd, buffer, capacity, offset); }
ssize_t pwrite64(int fd, const void *bytes, size_t length, off_t offset) { return pwrite(fd, bytes, length, offset); }
int truncate64(const char *path, off_t length) { return truncate(path, length); }
int ftruncate64(int fd, off_t length) { return ftruncate(fd, length); }
int stat64(const char *path, struct stat *status) { return stat(path, status); }
int lstat64(const char *path, struct stat *status) { return lstat(path, status); }
int fstat64(int fd, struct stat *status) { return fstat(fd, status); }
int fstatat64(int base, const char *path, struct stat *status, int flags) { return fstatat(base, path, status, flags); }
struct dirent *readdir64(DIR *directory) { return readdir(directory); }

void *mmap64(void *address, size_t length, int protection, int flags, int fd, off_t offset) {
    return mmap(address, length, protection, flags, fd, offset);
}
