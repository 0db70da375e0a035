/* Points and spans of time, in microseconds. */
#ifndef _BITS_TIMEVAL_H
#define _BITS_TIMEVAL_H

#include <bits/timespec.h>

struct timeval {
    time_t tv_sec;
    long tv_usec;
};

#endif
