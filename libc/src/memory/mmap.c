/* Mappings, which are blocks of the heap. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "../files.h"
#include "../process/identity.h"
#include "heap.h"
#include "shared_mappings.h"

struct mapping {
    void *block;
    char *start;
    size_t length;
    /* A mapping may be unmapped piece by piece. Its block is released when nothing is left. */
    size_t mapped;
    /* Those that mmap was given. */
    int flags;
};

/* In the order of their addresses. */
static struct mapping *mappings;
static size_t count, capacity;

static void *fail(int error) {
    errno = error;
    return MAP_FAILED;
}

static size_t whole_pages(size_t length) {
    return (length + PAGE_SIZE - 1) & -(size_t)PAGE_SIZE;
}

static int is_page(const void *start) {
    return (uintptr_t)start % PAGE_SIZE == 0;
}

/* The number of mappings that start at or before an address. */
static size_t count_up_to(const void *address) {
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if ((uintptr_t)mappings[middle].start <= (uintptr_t)address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The mapping that holds all of a range, or null. */
static struct mapping *find(const void *start, size_t length) {
    size_t earlier = count_up_to(start);
    if (!earlier || !is_page(start))
        return NULL;
    struct mapping *mapping = &mappings[earlier - 1];
    size_t offset = (uintptr_t)start - (uintptr_t)mapping->start;
    return offset < mapping->length && length <= mapping->length - offset ? mapping : NULL;
}

static int make_room(void) {
    if (count < capacity)
        return 1;
    struct mapping *larger = __allocate_zeroed((2 * capacity + 1) * sizeof *larger);
    if (!larger)
        return 0;
    if (count)
        memcpy(larger, mappings, count * sizeof *larger);
    __release(mappings);
    mappings = larger;
    capacity = 2 * capacity + 1;
    return 1;
}

static char *map(size_t length, int flags) {
    char *block = length <= SIZE_MAX / 2 && make_room() ? __allocate_zeroed(PAGE_SIZE + whole_pages(length)) : NULL;
    if (!block)
        return NULL;
    char *start = block + -(uintptr_t)block % PAGE_SIZE;
    size_t index = count_up_to(start);
    memmove(&mappings[index + 1], &mappings[index], (count++ - index) * sizeof *mappings);
    mappings[index] = (struct mapping){block, start, whole_pages(length), whole_pages(length), flags};
    return start;
}

static int unmap(char *start, size_t length) {
    struct mapping *mapping = find(start, length);
    if (!mapping || !length)
        return -EINVAL;
    length = whole_pages(length);
    int error = __unshare(start, length);
    if (length < mapping->mapped) {
        mapping->mapped -= length;
    } else {
        __release(mapping->block);
        memmove(mapping, mapping + 1, (&mappings[--count] - mapping) * sizeof *mapping);
    }
    return error;
}

/* A page that was never touched stays so, and costs nothing. */
static void clear(char *start, size_t length) {
#ifdef __TANDEM_BLOCKS__
    memset(start, 0, length);
#else
    for (char *page = start; page < start + length; page += PAGE_SIZE)
        if (*page || memcmp(page, page + 1, PAGE_SIZE - 1) != 0)
            memset(page, 0, PAGE_SIZE);
#endif
}

/* Whether a file can be mapped so, as an error. Of the devices only /dev/zero can, which needs no reading. */
static int check_file(int fd, int *flags, int is_writable) {
    struct stat file;
    int access = __tandem_get_flags(fd) & O_ACCMODE;
    int error = fd < 0 ? -EBADF : __status_at(fd, "", &file, AT_EMPTY_PATH);
    if (error)
        return error;
    if (access == O_WRONLY || (access == O_RDONLY && is_writable && *flags & MAP_SHARED))
        return -EACCES;
    char first = 1;
    if (S_ISCHR(file.st_mode) && __tandem_pread(fd, &first, 1, 0) == 1 && !first)
        *flags |= MAP_ANONYMOUS;
    return S_ISREG(file.st_mode) || *flags & MAP_ANONYMOUS ? 0 : -ENODEV;
}

static int load(char *start, size_t length, int flags, int fd, off_t offset, int is_writable) {
    for (size_t done = 0; done < length;) {
        __before_transfer(fd, offset + done, clamped(length - done));
        int count = __tandem_pread(fd, start + done, clamped(length - done), offset + done);
        if (count < 0)
            return count;
        done = count ? done + count : length;
    }
    return flags & MAP_SHARED ? __share(start, length, fd, offset, is_writable) : 0;
}

void *mmap(void *address, size_t length, int protection, int flags, int fd, off_t offset) {
    int is_writable = protection & PROT_WRITE;
    if (!length || offset < 0 || offset % PAGE_SIZE || !(flags & (MAP_SHARED | MAP_PRIVATE)))
        return fail(EINVAL);
    int error = flags & MAP_ANONYMOUS ? 0 : check_file(fd, &flags, is_writable);
    if (error)
        return fail(-error);
    struct mapping *outer = flags & MAP_FIXED ? find(address, length) : NULL;
    if (flags & MAP_FIXED && !outer) {
        UNAVAILABLE("mmap", "a fixed address must lie in an earlier mapping");
        return fail(ENOMEM);
    }
    char *start = outer ? address : map(length, flags);
    if (!start)
        return fail(ENOMEM);
    length = whole_pages(length);
    if (outer) {
        __unshare(start, length);
        clear(start, length);
        outer->flags &= flags | ~MAP_ANONYMOUS;
    }
    error = flags & MAP_ANONYMOUS ? 0 : load(start, length, flags, fd, offset, is_writable);
    if (error && !outer)
        unmap(start, length);
    return error ? fail(-error) : start;
}

/* Fills a larger mapping in place of an old one. */
static int carry_over(char *to, size_t length, char *from, size_t old_length, int flags) {
    off_t offset;
    int is_writable, fd = __file_of_page(from, &offset, &is_writable);
    if (fd >= 0)
        return load(to, length, flags, fd, offset, is_writable);
    if (!(flags & MAP_ANONYMOUS)) {
        UNAVAILABLE("mremap", "a private mapping of a file cannot grow");
        return -ENOMEM;
    }
    memcpy(to, from, old_length);
    return 0;
}

void *mremap(void *start, size_t old_length, size_t length, int flags, ...) {
    const struct mapping *old = find(start, old_length);
    if (!length || !old)
        return fail(EINVAL);
    int old_flags = old->flags;
    old_length = whole_pages(old_length);
    if (length <= old_length) {
        if (whole_pages(length) < old_length)
            unmap((char *)start + whole_pages(length), old_length - whole_pages(length));
        return start;
    }
    char *moved = flags & MREMAP_MAYMOVE ? map(length, old_flags) : NULL;
    if (!moved)
        return fail(ENOMEM);
    int error = carry_over(moved, whole_pages(length), start, old_length, old_flags);
    if (error) {
        unmap(moved, length);
        return fail(-error);
    }
    unmap(start, old_length);
    return moved;
}

int munmap(void *start, size_t length) {
    return __checked(unmap(start, length));
}

int msync(void *start, size_t length, int flags) {
    if (!is_page(start) || flags & ~(MS_ASYNC | MS_INVALIDATE | MS_SYNC) || (flags & MS_ASYNC && flags & MS_SYNC))
        return __checked(-EINVAL);
    return __checked(find(start, length) ? __sync_shared(start, whole_pages(length), flags & MS_SYNC) : -ENOMEM);
}

int mprotect(void *start, size_t length, int protection) {
    if (!is_page(start))
        return __checked(-EINVAL);
    if (!(protection & PROT_EXEC))
        return __checked(protection & PROT_WRITE ? __make_shared_writable(start, length) : 0);
    UNAVAILABLE("mprotect", "a program cannot run code that it has made");
    return __checked(-EACCES);
}

/* Only MADV_DONTNEED changes what a program sees. */
int madvise(void *start, size_t length, int advice) {
    if (!is_page(start) || advice < MADV_NORMAL || advice > MADV_DODUMP)
        return __checked(-EINVAL);
    if (advice != MADV_DONTNEED || !length)
        return 0;
    const struct mapping *mapping = find(start, length);
    if (mapping && mapping->flags & MAP_SHARED)
        return 0;
    if (!mapping || mapping->flags & MAP_ANONYMOUS)
        clear(start, whole_pages(length));
    else
        DIFFERS("madvise", "MADV_DONTNEED does not undo the stores to a private mapping of a file");
    return 0;
}

/* All of a program's memory counts as mapped and resident, but for the first page and the last. */
int mincore(void *start, size_t length, unsigned char *pages) {
    const uintptr_t end_of_memory = UINT32_MAX - PAGE_SIZE + 1;
    if (!is_page(start))
        return __checked(-EINVAL);
    if (!start || (uintptr_t)start > end_of_memory || length > end_of_memory - (uintptr_t)start)
        return __checked(-ENOMEM);
    memset(pages, 1, whole_pages(length) / PAGE_SIZE);
    return 0;
}

int posix_madvise(void *start, size_t length, int advice) {
    (void)length;
    return is_page(start) && advice >= POSIX_MADV_NORMAL && advice <= POSIX_MADV_DONTNEED ? 0 : EINVAL;
}

#define OBJECTS "/dev/shm/"

/* As on Linux, an object of shared memory is a file in that folder. */
static int find_object(const char *name, char path[sizeof OBJECTS + NAME_MAX]) {
    name += strspn(name, "/");
    if (!*name || strchr(name, '/'))
        return -EINVAL;
    if (strlen(name) > NAME_MAX)
        return -ENAMETOOLONG;
    strcat(strcpy(path, OBJECTS), name);
    return 0;
}

int shm_open(const char *name, int flags, mode_t mode) {
    char path[sizeof OBJECTS + NAME_MAX];
    int error = find_object(name, path);
    return __checked(error ? error : __tandem_open(path, flags | O_NOFOLLOW | O_CLOEXEC, mode));
}

int shm_unlink(const char *name) {
    char path[sizeof OBJECTS + NAME_MAX];
    int error = find_object(name, path);
    return __checked(error ? error : __tandem_unlink(path));
}
