/* The bits of a mutex's `__type`. Its attributes have the same, up to the depth. */
#ifndef _TANDEM_MUTEX_H
#define _TANDEM_MUTEX_H

enum {
    TYPE_BITS = 3,
    ROBUST = 1 << 2,
    SHARED = 1 << 3,
    PROTOCOL_BITS = 3 << 4,
    CEILING_BITS = 127 << 6,
    /* The holder of a robust one has ended, and then the next has not made it consistent. */
    INCONSISTENT = 1 << 13,
    UNRECOVERABLE = 1 << 14,
    /* Some thread may wait for it. */
    CONTENDED = 1 << 15,
    /* A thread has been woken in vain, so the next unlock hands the mutex over. */
    STARVED = 1 << 16,
    /* The rest count how many more times than once its holder has locked it. */
    DEPTH_UNIT = 1 << 17
};

#endif
