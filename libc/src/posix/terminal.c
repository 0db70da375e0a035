/* The settings of terminals. */
#include "terminal.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "../process/identity.h"

/* The numbers of the settings in an event. */
enum { INPUT, OUTPUT, CONTROL, LOCAL, CHARACTERS, FIELDS = CHARACTERS + VEOL2 + 1 };

int tcgetattr(int fd, struct termios *settings) {
    unsigned char record[FIELDS][8];
    if (__checked(__tandem_terminal(fd, TCGETS, "", 0, record, sizeof record)) < 0)
        return -1;
    *settings = (struct termios){
        .c_iflag = record_number(record[INPUT]),
        .c_oflag = record_number(record[OUTPUT]),
        .c_cflag = record_number(record[CONTROL]),
        .c_lflag = record_number(record[LOCAL]),
    };
    for (int i = CHARACTERS; i < FIELDS; i++)
        settings->c_cc[i - CHARACTERS] = record_number(record[i]);
    return 0;
}

int tcsetattr(int fd, int when, const struct termios *settings) {
    unsigned char record[FIELDS][8];
    if (when < TCSANOW || when > TCSAFLUSH)
        return __checked(-EINVAL);
    set_record_number(record[INPUT], settings->c_iflag);
    set_record_number(record[OUTPUT], settings->c_oflag);
    set_record_number(record[CONTROL], settings->c_cflag);
    set_record_number(record[LOCAL], settings->c_lflag);
    for (int i = CHARACTERS; i < FIELDS; i++)
        set_record_number(record[i], settings->c_cc[i - CHARACTERS]);
    return __checked(__tandem_terminal(fd, TCSETS + when, record, sizeof record, record, 0));
}

int tcdrain(int fd) { return __checked(request_with(fd, TCSBRK, 1)); }
int tcflow(int fd, int action) { return __checked(request_with(fd, TCXONC, action)); }
int tcflush(int fd, int queue) { return __checked(request_with(fd, TCFLSH, queue)); }

int tcsendbreak(int fd, int duration) {
    (void)duration;
    return __checked(request_with(fd, TCSBRK, 0));
}

pid_t tcgetpgrp(int fd) {
    char none;
    int group = __checked(__tandem_terminal(fd, TIOCGPGRP, "", 0, &none, 0));
    return group ? group : __identity()->process_group;
}

pid_t tcgetsid(int fd) { return tcgetpgrp(fd) < 0 ? -1 : __identity()->session; }

int tcsetpgrp(int fd, pid_t group) {
    pid_t present = tcgetpgrp(fd);
    if (present < 0 || present == group)
        return present < 0 ? -1 : 0;
    UNAVAILABLE("tcsetpgrp", "a program cannot hand the terminal to another group of processes");
    return __checked(-EPERM);
}

int ttyname_r(int fd, char *name, size_t size) {
    return __checked(__tandem_terminal(fd, NAME_OF_TERMINAL, "", 0, name, clamped(size))) < 0 ? errno : 0;
}

char *ttyname(int fd) {
    static char name[64];
    return __checked(__tandem_terminal(fd, NAME_OF_TERMINAL, "", 0, name, sizeof name)) < 0 ? NULL : name;
}

char *ctermid(char *name) {
    static char shared[] = "/dev/tty";
    return name ? strcpy(name, "/dev/tty") : shared;
}

/* As on Linux, a terminal has one speed for both directions. */
static int set_speed(struct termios *settings, speed_t speed) {
    if (speed & ~CBAUD)
        return __checked(-EINVAL);
    settings->c_cflag = (settings->c_cflag & ~CBAUD) | speed;
    return 0;
}

speed_t cfgetispeed(const struct termios *settings) { return settings->c_cflag & CBAUD; }
speed_t cfgetospeed(const struct termios *settings) { return settings->c_cflag & CBAUD; }
int cfsetispeed(struct termios *settings, speed_t speed) { return speed == B0 ? 0 : set_speed(settings, speed); }
int cfsetospeed(struct termios *settings, speed_t speed) { return set_speed(settings, speed); }
int cfsetspeed(struct termios *settings, speed_t speed) { return set_speed(settings, speed); }

void cfmakeraw(struct termios *settings) {
    settings->c_iflag &= ~(BRKINT | ICRNL | IGNBRK | IGNCR | INLCR | ISTRIP | IXON | PARMRK);
    settings->c_oflag &= ~OPOST;
    settings->c_cflag = (settings->c_cflag & ~(CSIZE | PARENB)) | CS8;
    settings->c_lflag &= ~(ECHO | ECHONL | ICANON | IEXTEN | ISIG);
    settings->c_cc[VMIN] = 1;
    settings->c_cc[VTIME] = 0;
}
