/* The limit on the size of files, in blocks. */
#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <sys/resource.h>
#include <ulimit.h>

#include "../tandem.h"

enum { BLOCK_SIZE = 512 };

long ulimit(int command, ...) {
    struct rlimit limit;
    if (command == UL_SETFSIZE) {
        va_list list;
        va_start(list, command);
        rlim_t blocks = va_arg(list, long);
        va_end(list);
        limit.rlim_cur = limit.rlim_max = blocks >= LONG_MAX / BLOCK_SIZE ? RLIM_INFINITY : blocks * BLOCK_SIZE;
        if (setrlimit(RLIMIT_FSIZE, &limit) != 0)
            return -1;
    } else if (command != UL_GETFSIZE) {
        return __checked(-EINVAL);
    }
    if (getrlimit(RLIMIT_FSIZE, &limit) != 0)
        return -1;
    return limit.rlim_cur / BLOCK_SIZE > LONG_MAX / BLOCK_SIZE ? LONG_MAX : (long)(limit.rlim_cur / BLOCK_SIZE);
}
