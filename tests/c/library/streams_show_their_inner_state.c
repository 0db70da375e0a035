// <stdio_ext.h>, long pushback, streams on the program's functions, and input that goes back to its descriptor.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void show(const char *when, FILE *f) {
    printf("%s: reading %d, writing %d, pending %zu\n", when, !!__freading(f), !!__fwriting(f), __fpending(f));
}

static ssize_t give(void *cookie, char *buffer, size_t size) {
    const char **rest = cookie;
    size_t count = strnlen(*rest, size < 3 ? size : 3);
    memcpy(buffer, *rest, count);
    *rest += count;
    return count;
}

static ssize_t take(void *cookie, const char *bytes, size_t size) { return printf("<%.*s>", (int)size, bytes) - 2; }
static int finish(void *cookie) { return puts(" closed") < 0; }

int main(void) {
    FILE *f = fopen("lines", "w+");
    show("opened", f);
    fputs("lost", f);
    show("written", f);
    __fpurge(f);
    fputs_unlocked("one\ntwo\nthree\n", f);
    rewind(f);
    putchar(fgetc_unlocked(f));
    show(" read", f);
    printf("%d %d %d\n", !!__freadable(f), !!__fwritable(f), __fsetlocking(f, FSETLOCKING_BYCALLER));

    for (int i = 0; i < 40; i++)
        ungetc('a' + i % 26, f);
    char line[64];
    fputs(fgets_unlocked(line, sizeof line, f), stdout);
    fclose(f);

    int fd = open("lines", O_RDONLY);
    f = fdopen(dup(fd), "r");
    fgets(line, sizeof line, f);
    fflush(f);
    printf("the descriptor is at %d\n", (int)lseek(fd, 0, SEEK_CUR));
    fclose(f);
    printf("%d %m, %#m, [%.7m]\n", !fopen("lines", "wx"));
    errno = 999;
    printf("%m\n");
    printf("%3$s %1$*2$d %4$.1f %1$d\n", 7, 3, "by position", 2.5);
    printf("%d\n", snprintf(NULL, 0, "%2147483648d", 1));
    unlink("lines");

    const char *text = "from a cookie\n";
    f = fopencookie(&text, "r", (cookie_io_functions_t){.read = give});
    fputs(fgets(line, sizeof line, f), stdout);
    fclose(f);
    f = fopencookie(NULL, "w", (cookie_io_functions_t){.write = take, .close = finish});
    fprintf(f, "%d", 42);
    fputs(" more", f);
    fclose(f);
}
