/* A program's own backtrace. Return addresses differ between the engines, so a program never sees them. */
#include <execinfo.h>
#include <stdio.h>
#include <stdlib.h>

#include "../failure.h"

int backtrace(void **frames, int capacity) {
    UNAVAILABLE("backtrace", "a program cannot see its return addresses; tandem shows them when it aborts");
    return 0;
}

/* One block holds the pointers, and then the texts. */
char **backtrace_symbols(void *const *frames, int count) {
    enum { TEXT_SIZE = sizeof "[0x]" + 2 * sizeof(void *) };
    char **texts = malloc(count * (sizeof *texts + TEXT_SIZE));
    for (int i = 0; texts && i < count; i++) {
        texts[i] = (char *)(texts + count) + i * TEXT_SIZE;
        snprintf(texts[i], TEXT_SIZE, "[%p]", frames[i]);
    }
    return texts;
}

void backtrace_symbols_fd(void *const *frames, int count, int fd) {
    for (int i = 0; i < count; i++)
        dprintf(fd, "[%p]\n", frames[i]);
}
