/* File systems and devices. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>
#include <sys/sysmacros.h>

#include "../files.h"

/* The numbers in the reply. */
enum { BLOCK, FRAGMENT, FRAGMENTS, FREE, AVAILABLE, INODES, FREE_INODES, IDENTITY, FLAGS, LONGEST_NAME, TYPE, FIELDS };

/* A null path stands for the descriptor. */
static int ask(int fd, const char *path, unsigned long long numbers[FIELDS]) {
    unsigned char record[FIELDS][8];
    if (!path && fd < 0)
        return __checked(-EBADF);
    if (__checked(__tandem_statvfs_at(fd, path ? path : "", path ? 0 : AT_EMPTY_PATH, record, sizeof record)) < 0)
        return -1;
    for (int i = 0; i < FIELDS; i++)
        numbers[i] = record_number(record[i]);
    return 0;
}

static int describe(int fd, const char *path, struct statvfs *system) {
    unsigned long long numbers[FIELDS];
    if (ask(fd, path, numbers) < 0)
        return -1;
    *system = (struct statvfs){
        .f_bsize = numbers[BLOCK],
        .f_frsize = numbers[FRAGMENT],
        .f_blocks = numbers[FRAGMENTS],
        .f_bfree = numbers[FREE],
        .f_bavail = numbers[AVAILABLE],
        .f_files = numbers[INODES],
        .f_ffree = numbers[FREE_INODES],
        .f_favail = numbers[FREE_INODES],
        .f_fsid = numbers[IDENTITY],
        .f_flag = numbers[FLAGS],
        .f_namemax = numbers[LONGEST_NAME],
    };
    return 0;
}

static int describe_as_linux(int fd, const char *path, struct statfs *system) {
    unsigned long long numbers[FIELDS];
    if (ask(fd, path, numbers) < 0)
        return -1;
    *system = (struct statfs){
        .f_type = numbers[TYPE],
        .f_fsid = {{numbers[IDENTITY], numbers[IDENTITY] >> 32}},
        .f_flags = numbers[FLAGS],
        .f_namelen = numbers[LONGEST_NAME],
        .f_bsize = numbers[BLOCK],
        .f_blocks = numbers[FRAGMENTS],
        .f_frsize = numbers[FRAGMENT],
        .f_bfree = numbers[FREE],
        .f_files = numbers[INODES],
        .f_bavail = numbers[AVAILABLE],
        .f_ffree = numbers[FREE_INODES],
    };
    return 0;
}

int statvfs(const char *path, struct statvfs *system) { return describe(AT_FDCWD, path, system); }
int fstatvfs(int fd, struct statvfs *system) { return describe(fd, NULL, system); }
int statfs(const char *path, struct statfs *system) { return describe_as_linux(AT_FDCWD, path, system); }
int fstatfs(int fd, struct statfs *system) { return describe_as_linux(fd, NULL, system); }

/* From its low end, a device's number has 8 bits of the minor number, 12 of the major, and the rest of each in turn. */
unsigned gnu_dev_major(dev_t device) { return (device >> 8 & 0xfff) | device >> 44 << 12; }
unsigned gnu_dev_minor(dev_t device) { return (device & 0xff) | device >> 20 << 8; }

dev_t gnu_dev_makedev(unsigned major, unsigned minor) {
    return (minor & 0xff) | (major & 0xfff) << 8 | (dev_t)(minor >> 8) << 20 | (dev_t)(major >> 12) << 44;
}
