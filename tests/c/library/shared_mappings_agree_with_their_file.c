/* Stores to a shared mapping reach its file, and writes to the file reach the mapping. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { PAGE = 4096, BOTH = PROT_READ | PROT_WRITE };

static void show(const char *when, off_t offset) {
    char text[8] = "";
    FILE *file = fopen("mapped", "r");
    fseek(file, offset, SEEK_SET);
    fread(text, 1, 5, file);
    fclose(file);
    printf("%s: %s\n", when, text);
}

int main(void) {
    int fd = open("mapped", O_RDWR | O_CREAT | O_TRUNC, 0600);
    write(fd, "lower", 5);
    const char *view = mmap(NULL, PAGE, PROT_READ, MAP_SHARED, fd, 0);
    char *copy = mmap(NULL, PAGE, BOTH, MAP_PRIVATE, fd, 0);
    copy[0] = 'm';
    pwrite(fd, "t", 1, 0);
    printf("%s %s\n", view, copy);

    ftruncate(fd, 3 * PAGE);
    char *pages = mmap(NULL, 3 * PAGE, BOTH, MAP_SHARED, fd, 0);
    pages[0] = 'p';
    show("unsynced", 0);
    pages[1] = 'a';
    pages[2] = 'x';
    lseek(fd, 2, SEEK_SET);
    write(fd, "p", 1);
    msync(pages, PAGE, MS_SYNC);
    printf("%s %s\n", pages, view);

    strcpy(pages + PAGE, "hole");
    munmap(pages + PAGE, PAGE);
    close(fd);
    strcpy(pages + 2 * PAGE, "tail");
    munmap(pages + 2 * PAGE, PAGE);
    show("middle", PAGE);
    show("end", 2 * PAGE);
    pages[0] = 'c';
    pages = mremap(pages, PAGE, 2 * PAGE, MREMAP_MAYMOVE);
    printf("%s %s\n", pages, pages + PAGE);

    fd = open("mapped", O_RDONLY);
    printf("%s\n", mmap(NULL, PAGE, BOTH, MAP_SHARED, fd, 0) == MAP_FAILED ? strerror(errno) : "mapped");
    fd = open("mapped", O_RDWR | O_APPEND);
    char *late = mmap(NULL, PAGE, PROT_READ, MAP_SHARED, fd, 2 * PAGE);
    mprotect(late, PAGE, BOTH);
    late[0] = 's';
    munmap(late, PAGE);
    show("made writable", 2 * PAGE);

    char *scratch = mmap(NULL, PAGE, BOTH, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    scratch[7] = 1;
    madvise(scratch, PAGE, MADV_DONTNEED);
    printf("%d\n", scratch[7]);
    return unlink("mapped");
}
