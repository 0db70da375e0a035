/* The few system calls that programs for Linux make by number. */
#define _GNU_SOURCE
#include <errno.h>
#include <sched.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <sys/random.h>
#include <sys/syscall.h>
#include <time.h>

#include "../files.h"

/* An entry as getdents64 gives it. */
struct entry {
    uint64_t inode;
    int64_t offset;
    unsigned short length;
    unsigned char type;
    char name[];
};

/* Asks for so little that it fits even if each entry is as short as can be, and grows to a whole `struct entry`. */
static long read_entries(int fd, char *to, size_t capacity) {
    enum { TYPE = 8, NAME = 9, MOST_GROWTH = 3 };
    unsigned char records[4096];
    size_t asked = capacity / MOST_GROWTH < sizeof records ? capacity / MOST_GROWTH : sizeof records;
    int end = __checked(__tandem_readdir(fd, records, asked));
    long used = 0;
    for (int at = 0; at < end;) {
        const char *name = (const char *)records + at + NAME;
        size_t size = strlen(name) + 1, length = offsetof(struct entry, name) + size;
        length += -length % sizeof(uint64_t);
        struct entry entry = {record_number(records + at), 0, length, records[at + TYPE]};
        memcpy(to + used, &entry, offsetof(struct entry, name));
        memcpy(to + used + offsetof(struct entry, name), name, size);
        used += length;
        at += NAME + size;
    }
    return end < 0 ? -1 : used;
}

/* Those that take a descriptor, a buffer and its size. */
static long transfer(long number, va_list list) {
    int fd = va_arg(list, int);
    void *buffer = va_arg(list, void *);
    unsigned size = clamped(va_arg(list, size_t));
    if (number == SYS_getdents64)
        return read_entries(fd, buffer, size);
    return __checked(number == SYS_read ? __read(fd, buffer, size, NULL) : __write(fd, buffer, size, NULL));
}

static long call(long number, va_list list) {
    switch (number) {
    case SYS_read:
    case SYS_write:
    case SYS_getdents64:
        return transfer(number, list);
    case SYS_close:
        return __checked(__tandem_close(va_arg(list, int)));
    case SYS_sched_yield:
        return sched_yield();
    case SYS_getpid:
        return getpid();
    case SYS_getppid:
        return getppid();
    case SYS_gettid:
        return gettid();
    case SYS_clock_gettime: {
        clockid_t id = va_arg(list, clockid_t);
        return clock_gettime(id, va_arg(list, struct timespec *));
    }
    case SYS_getrandom: {
        void *buffer = va_arg(list, void *);
        return __checked(__tandem_random(buffer, clamped(va_arg(list, size_t))));
    }
    default:
        UNAVAILABLE("syscall", "it knows only the numbers in <sys/syscall.h>");
        return __checked(-ENOSYS);
    }
}

long syscall(long number, ...) {
    va_list list;
    va_start(list, number);
    long result = call(number, list);
    va_end(list);
    return result;
}
