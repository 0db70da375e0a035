/* Requests to a terminal, within the library. The runtime describes them. */
#ifndef _TANDEM_TERMINAL_H
#define _TANDEM_TERMINAL_H

#include <sys/ioctl.h>
#include <termios.h>

#include "../files.h"

/* Those that <sys/ioctl.h> has no name for. */
enum { NAME_OF_TERMINAL = 1, NAME_OF_OTHER_END = 2, UNLOCK_OTHER_END = 0x40045431 };

/* Makes a request that takes one number. */
static inline int request_with(int fd, int request, int number) {
    unsigned char record[8];
    set_record_number(record, number);
    return __tandem_terminal(fd, request, record, sizeof record, record, 0);
}

#endif
