/* Shared mappings of files.
 *
 * Every engine has its own memory, and reaches a file only by events. So a mapping is a copy, which is made to agree
 * with its file whenever the program could tell the difference: round its own transfers, locks and children, at msync
 * and munmap, and at its end. A second copy of a writable mapping shows which bytes the program has stored. */
#define _GNU_SOURCE
#include "shared_mappings.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>

#include "../files.h"
#include "heap.h"

enum { PIECE = 64 << 10 };

struct shared {
    struct shared *next;
    char *start;
    size_t length;
    /* The library's own descriptor for the file, and the offset of the first page in that. */
    int fd;
    off_t offset;
    dev_t device;
    ino_t inode;
    /* The pages as they were when they last agreed with the file, or null if they cannot be written. */
    unsigned char *agreed;
    void *block_of_agreed;
};

static struct shared *all;

/* Room for a piece of the file and the same piece of a mapping. Nothing here lets another thread run. */
static unsigned char *in_file, *in_memory;

/* A write at an offset would go to the end of a file that is open for appending. */
static int write_at(int fd, const unsigned char *bytes, unsigned length, off_t offset) {
    int flags = __tandem_get_flags(fd), result = 0;
    if (flags & O_APPEND)
        __tandem_set_flags(fd, flags & ~O_APPEND);
    for (unsigned done = 0; done < length && result >= 0; done += result)
        result = __tandem_pwrite(fd, bytes + done, length - done, offset + done);
    if (flags & O_APPEND)
        __tandem_set_flags(fd, flags);
    if (result < 0)
        DIFFERS("mmap", "the stores to a shared mapping could not be written to its file");
    return result < 0 ? result : 0;
}

/* Puts the bytes that the program has stored into `in_file`, and writes those to the file. */
static int merge_stores(const struct shared *shared, size_t at, unsigned length) {
    const unsigned char *agreed = shared->agreed + at;
    unsigned first = length, end = 0;
    for (unsigned i = 0; i < length; i++) {
        if (in_memory[i] == agreed[i])
            continue;
        in_file[i] = in_memory[i];
        first = i < first ? i : first;
        end = i + 1;
    }
    return end ? write_at(shared->fd, in_file + first, end - first, shared->offset + at + first) : 0;
}

/* What a meeting of a mapping and its file is for. */
enum purpose { ONLY_STORE, CHANGES_EXPECTED, NO_CHANGES_EXPECTED };

/* Gives the number of bytes that the file has there, or an error. */
static int agree_on_piece(struct shared *shared, size_t at, unsigned length, enum purpose purpose) {
    int has_stores = 0;
    if (shared->agreed) {
        COPY_AS_DATA(in_memory, shared->start + at, length);
        has_stores = memcmp(in_memory, shared->agreed + at, length) != 0;
    }
    if (purpose == ONLY_STORE && !has_stores)
        return length;
    int count = __tandem_pread(shared->fd, in_file, length, shared->offset + at);
    if (count <= 0)
        return count;
    if (purpose == NO_CHANGES_EXPECTED && shared->agreed && memcmp(in_file, shared->agreed + at, count) != 0)
        DIFFERS("mmap", "two mappings of a file see each other's stores only at `msync`, `munmap` and locks");
    int error = has_stores ? merge_stores(shared, at, count) : 0;
    if (error)
        return error;
    memcpy(shared->start + at, in_file, count);
    if (shared->agreed)
        memcpy(shared->agreed + at, in_file, count);
    return count;
}

static int agree(struct shared *shared, size_t from, size_t to, enum purpose purpose) {
    int count = PIECE;
    if (purpose == ONLY_STORE && !shared->agreed)
        return 0;
    for (size_t at = from; at < to && count == PIECE; at += PIECE)
        count = agree_on_piece(shared, at, to - at < PIECE ? to - at : PIECE, purpose);
    return count < 0 ? count : 0;
}

static size_t within(const struct shared *shared, long long distance) {
    return distance < 0 ? 0 : (unsigned long long)distance < shared->length ? (size_t)distance : shared->length;
}

static int is_of(const struct shared *shared, const struct stat *file) {
    return !file || (shared->device == file->st_dev && shared->inode == file->st_ino);
}

/* For the mappings of one file, or of all. Every store reaches the file before any mapping takes from it. */
static void agree_on_range(const struct stat *file, off_t from, off_t to, enum purpose purpose) {
    for (int round = all->next ? 0 : 1; round < 2; round++) {
        for (struct shared *shared = all; shared; shared = shared->next) {
            if (is_of(shared, file))
                agree(shared, within(shared, from - shared->offset), within(shared, to - shared->offset),
                      round ? purpose : ONLY_STORE);
        }
    }
}

static int is_mapped(int fd, struct stat *file) {
    if (!all || __status_at(fd, "", file, AT_EMPTY_PATH) < 0)
        return 0;
    const struct shared *shared = all;
    while (shared && !is_of(shared, file))
        shared = shared->next;
    return shared != NULL;
}

void __before_transfer(int fd, long long offset, unsigned length) {
    struct stat file;
    if (!is_mapped(fd, &file))
        return;
    off_t from = offset == AT_POSITION ? __tandem_seek(fd, 0, SEEK_CUR) : offset;
    if (from >= 0 && from <= LLONG_MAX - length)
        agree_on_range(&file, from, from + length, ONLY_STORE);
}

int __after_write(int fd, long long offset, int result) {
    struct stat file;
    if (result > 0 && is_mapped(fd, &file)) {
        off_t to = offset == AT_POSITION ? __tandem_seek(fd, 0, SEEK_CUR) : offset + result;
        agree_on_range(&file, to - result, to, CHANGES_EXPECTED);
    }
    return result;
}

void __agree_with_file(int fd, int expects_changes) {
    struct stat file;
    enum purpose purpose = expects_changes ? CHANGES_EXPECTED : NO_CHANGES_EXPECTED;
    if (fd == ALL_FILES ? all != NULL : is_mapped(fd, &file))
        agree_on_range(fd == ALL_FILES ? NULL : &file, 0, LLONG_MAX, purpose);
}

void __store_mappings(void) {
    for (struct shared *shared = all; shared; shared = shared->next)
        agree(shared, 0, shared->length, ONLY_STORE);
}

static int start_noting_stores(struct shared *shared) {
    struct stat file;
    if (shared->agreed)
        return 0;
    if ((__tandem_get_flags(shared->fd) & O_ACCMODE) != O_RDWR)
        return -EACCES;
    if (__status_at(shared->fd, "", &file, AT_EMPTY_PATH) < 0 || !(shared->agreed = __allocate_zeroed(shared->length)))
        return -ENOMEM;
    shared->block_of_agreed = shared->agreed;
    /* Pages beyond the end of the file stay untouched, and so cost nothing. */
    COPY_AS_DATA(shared->agreed, shared->start, within(shared, file.st_size - shared->offset));
    return 0;
}

static void release(struct shared *shared) {
    __tandem_close(shared->fd);
    __release(shared->block_of_agreed);
    __release(shared);
}

int __share(char *start, size_t length, int fd, off_t offset, int is_writable) {
    struct stat file;
    int error = __status_at(fd, "", &file, AT_EMPTY_PATH);
    if (error || !S_ISREG(file.st_mode))
        return error;
    if (!in_file && (in_file = __allocate_zeroed(2 * PIECE)))
        in_memory = in_file + PIECE;
    struct shared *shared = in_file ? __allocate_zeroed(sizeof *shared) : NULL;
    if (!shared)
        return -ENOMEM;
    int own_fd = __tandem_dup_hidden(fd);
    *shared = (struct shared){all, start, length, own_fd, offset, file.st_dev, file.st_ino, NULL, NULL};
    error = shared->fd < 0 ? -ENOMEM : is_writable ? start_noting_stores(shared) : 0;
    if (error)
        release(shared);
    else
        all = shared;
    return error;
}

/* Gives whether a range of memory has any of a mapping's pages, and which. */
static int overlaps(const struct shared *shared, const char *start, size_t length, size_t *from, size_t *to) {
    long long distance = (long long)(uintptr_t)start - (long long)(uintptr_t)shared->start;
    *from = within(shared, distance);
    *to = within(shared, distance + (long long)length);
    return *from < *to;
}

/* Passes the stores in some pages on to the file, and to its other mappings. */
static int publish(struct shared *shared, size_t from, size_t to, enum purpose purpose) {
    int error = agree(shared, from, to, purpose);
    struct stat file = {.st_dev = shared->device, .st_ino = shared->inode};
    for (struct shared *other = all; other && shared->agreed; other = other->next) {
        off_t shift = shared->offset - other->offset;
        if (other != shared && is_of(other, &file))
            agree(other, within(other, shift + from), within(other, shift + to), CHANGES_EXPECTED);
    }
    return error;
}

static void drop_start(struct shared *shared, size_t length) {
    shared->start += length;
    shared->offset += length;
    shared->length -= length;
    if (shared->agreed)
        shared->agreed += length;
}

int __unshare(char *start, size_t length) {
    for (struct shared **link = &all, *shared; (shared = *link);) {
        size_t from, to;
        if (!overlaps(shared, start, length, &from, &to)) {
            link = &shared->next;
            continue;
        }
        /* A hole leaves two mappings. The second starts afresh, so its stores must be in the file. */
        int makes_hole = from > 0 && to < shared->length;
        publish(shared, from, makes_hole ? shared->length : to, ONLY_STORE);
        size_t rest = shared->length - to;
        if (makes_hole && __share(shared->start + to, rest, shared->fd, shared->offset + to, shared->agreed != NULL))
            return -ENOMEM;
        if (from > 0) {
            shared->length = from;
        } else if (to < shared->length) {
            drop_start(shared, to);
        } else {
            *link = shared->next;
            release(shared);
        }
    }
    return 0;
}

int __make_shared_writable(char *start, size_t length) {
    size_t from, to;
    int error = 0;
    for (struct shared *shared = all; shared && !error; shared = shared->next)
        if (overlaps(shared, start, length, &from, &to))
            error = start_noting_stores(shared);
    return error;
}

int __sync_shared(char *start, size_t length, int waits_for_disk) {
    size_t from, to;
    int error = 0;
    for (struct shared *shared = all; shared && !error; shared = shared->next) {
        if (!overlaps(shared, start, length, &from, &to))
            continue;
        error = publish(shared, from, to, NO_CHANGES_EXPECTED);
        if (!error && waits_for_disk)
            error = __tandem_fsync(shared->fd);
    }
    return error;
}

int __file_of_page(char *page, off_t *offset, int *is_writable) {
    size_t from, to;
    for (const struct shared *shared = all; shared; shared = shared->next) {
        if (overlaps(shared, page, 1, &from, &to)) {
            *offset = shared->offset + from;
            *is_writable = shared->agreed != NULL;
            return shared->fd;
        }
    }
    return -1;
}
