/* ioctl. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <unistd.h>

#include "terminal.h"

/* The numbers of a window's size in an event. */
enum { ROWS, COLUMNS, WIDTH, HEIGHT, FIELDS };

static int get_size(int fd, struct winsize *size) {
    unsigned char record[FIELDS][8];
    if (__checked(__tandem_terminal(fd, TIOCGWINSZ, "", 0, record, sizeof record)) < 0)
        return -1;
    *size = (struct winsize){record_number(record[ROWS]), record_number(record[COLUMNS]), record_number(record[WIDTH]),
                             record_number(record[HEIGHT])};
    return 0;
}

static int set_size(int fd, const struct winsize *size) {
    unsigned char record[FIELDS][8];
    set_record_number(record[ROWS], size->ws_row);
    set_record_number(record[COLUMNS], size->ws_col);
    set_record_number(record[WIDTH], size->ws_xpixel);
    set_record_number(record[HEIGHT], size->ws_ypixel);
    return __checked(__tandem_terminal(fd, TIOCSWINSZ, record, sizeof record, record, 0));
}

static int set_nonblocking(int fd, int is_set) {
    int flags = __tandem_get_flags(fd);
    return __checked(flags < 0 ? flags : __tandem_set_flags(fd, is_set ? flags | O_NONBLOCK : flags & ~O_NONBLOCK));
}

/* Stores a result that is not negative. */
static int give(int result, int *number) {
    if (result < 0)
        return -1;
    *number = result;
    return 0;
}

/* For anything but a terminal, Linux mostly gives the same error. */
static int refuse(int fd) {
    int is_terminal = __tandem_isatty(fd);
    if (is_terminal == 1)
        UNAVAILABLE("ioctl", "the request is not one of those that <sys/ioctl.h> supports");
    return __checked(is_terminal < 0 ? is_terminal : -ENOTTY);
}

static int control(int fd, unsigned long request, va_list list) {
    switch (request) {
    case FIONREAD:
        return give(__checked(__tandem_unread(fd)), va_arg(list, int *));
    case FIONBIO:
        return set_nonblocking(fd, *va_arg(list, int *));
    case FIOCLEX:
    case FIONCLEX:
        return __checked(__tandem_close_on_exec(fd, request == FIOCLEX)) < 0 ? -1 : 0;
    case TIOCGWINSZ:
        return get_size(fd, va_arg(list, struct winsize *));
    case TIOCSWINSZ:
        return set_size(fd, va_arg(list, struct winsize *));
    case TCGETS:
        return tcgetattr(fd, va_arg(list, struct termios *));
    case TCSETS:
    case TCSETSW:
    case TCSETSF:
        return tcsetattr(fd, request - TCSETS, va_arg(list, struct termios *));
    case TCSBRK:
    case TCXONC:
    case TCFLSH:
        return __checked(request_with(fd, request, va_arg(list, int)));
    case TIOCGPGRP:
        return give(tcgetpgrp(fd), va_arg(list, int *));
    case TIOCSPGRP:
        return tcsetpgrp(fd, *va_arg(list, int *));
    default:
        return refuse(fd);
    }
}

int ioctl(int fd, unsigned long request, ...) {
    va_list list;
    va_start(list, request);
    int result = control(fd, request, list);
    va_end(list);
    return result;
}
