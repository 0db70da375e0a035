/* Control of devices. Nothing reaches a terminal's settings. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <termios.h>

#include "../files.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

/* For anything but a terminal, Linux gives the same error. */
static int fail_as_no_terminal(const char *function, int fd) {
    if (__tandem_isatty(fd) == 1)
        UNAVAILABLE(function, "a program cannot read or change a terminal's settings");
    return __checked(-ENOTTY);
}

static int control(int fd, unsigned long request, int *number) {
    int result = request == FIONREAD ? __tandem_unread(fd) : __tandem_get_flags(fd);
    if (result < 0)
        return result;
    if (request == FIONBIO)
        return __tandem_set_flags(fd, *number ? result | O_NONBLOCK : result & ~O_NONBLOCK);
    *number = result;
    return 0;
}

int ioctl(int fd, unsigned long request, ...) {
    if (request != FIONREAD && request != FIONBIO)
        return fail_as_no_terminal("ioctl", fd);
    va_list list;
    va_start(list, request);
    int *number = va_arg(list, int *);
    va_end(list);
    return __checked(control(fd, request, number));
}

int tcgetattr(int fd, struct termios *settings) { return fail_as_no_terminal("tcgetattr", fd); }
int tcsetattr(int fd, int when, const struct termios *settings) { return fail_as_no_terminal("tcsetattr", fd); }
int tcflush(int fd, int queue) { return fail_as_no_terminal("tcflush", fd); }
