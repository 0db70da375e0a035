/* Device control. Any other request fails. */
#ifndef _SYS_IOCTL_H
#define _SYS_IOCTL_H

#include <sys/ttydefaults.h>

#define TCGETS 0x5401
#define TCSETS 0x5402
#define TCSETSW 0x5403
#define TCSETSF 0x5404
#define TCSBRK 0x5409
#define TCXONC 0x540a
#define TCFLSH 0x540b
#define TIOCGPGRP 0x540f
#define TIOCSPGRP 0x5410
#define TIOCGWINSZ 0x5413
#define TIOCSWINSZ 0x5414
#define FIONREAD 0x541b
#define TIOCINQ FIONREAD
#define FIONBIO 0x5421
#define FIONCLEX 0x5450
#define FIOCLEX 0x5451

/* These fail too, and say so. */
#define TIOCSCTTY 0x540e
#define TIOCNOTTY 0x5422

/* The numbers of the requests that programs spell out. Each has its direction, size, family and number. */
#define _IOC_NONE 0U
#define _IOC_WRITE 1U
#define _IOC_READ 2U
#define _IOC(direction, family, number, size) ((direction) << 30 | (size) << 16 | (family) << 8 | (number))
#define _IO(family, number) _IOC(_IOC_NONE, family, number, 0)
#define _IOR(family, number, type) _IOC(_IOC_READ, family, number, sizeof(type))
#define _IOW(family, number, type) _IOC(_IOC_WRITE, family, number, sizeof(type))
#define _IOWR(family, number, type) _IOC(_IOC_READ | _IOC_WRITE, family, number, sizeof(type))

struct winsize {
    unsigned short ws_row, ws_col, ws_xpixel, ws_ypixel;
};

int ioctl(int, unsigned long, ...);

#endif
