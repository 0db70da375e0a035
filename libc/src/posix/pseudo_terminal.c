/* Pseudo-terminals. Their devices lie outside the sandbox. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <pty.h>
#include <stdlib.h>
#include <string.h>

#include "terminal.h"

enum { NAME_SIZE = 32 };

static int ask_name(int fd, char *name, size_t size) {
    return __checked(__tandem_terminal(fd, NAME_OF_OTHER_END, "", 0, name, clamped(size)));
}

int posix_openpt(int flags) { return __checked(__tandem_open("/dev/ptmx", flags, 0)); }
int ptsname_r(int fd, char *name, size_t size) { return ask_name(fd, name, size) < 0 ? errno : 0; }

char *ptsname(int fd) {
    static char name[NAME_SIZE];
    return ask_name(fd, name, sizeof name) < 0 ? NULL : name;
}

/* The kernel has already given the other end its owner and mode. */
int grantpt(int fd) {
    char name[NAME_SIZE];
    return ask_name(fd, name, sizeof name);
}

int unlockpt(int fd) {
    char none;
    return __checked(__tandem_terminal(fd, UNLOCK_OTHER_END, "", 0, &none, 0));
}

int openpty(int *master, int *slave, char *name, const struct termios *settings, const struct winsize *size) {
    char path[NAME_SIZE];
    int outer = posix_openpt(O_RDWR), inner = -1;
    if (outer < 0)
        return -1;
    if (unlockpt(outer) == 0 && ask_name(outer, path, sizeof path) == 0)
        inner = __checked(__tandem_open(path, O_RDWR, 0));
    if (inner < 0) {
        __tandem_close(outer);
        return -1;
    }
    if (settings)
        tcsetattr(inner, TCSAFLUSH, settings);
    if (size)
        ioctl(inner, TIOCSWINSZ, size);
    if (name)
        strcpy(name, path);
    *master = outer;
    *slave = inner;
    return 0;
}
