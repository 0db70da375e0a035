/* Which names beyond ISO C the headers declare. The guard is not `_FEATURES_H`, which gnulib defines by itself. */
#ifndef _TANDEM_FEATURES_H
#define _TANDEM_FEATURES_H

#include <bits/wordsize.h>

#if !defined __STRICT_ANSI__ || defined _POSIX_SOURCE || defined _POSIX_C_SOURCE || defined _XOPEN_SOURCE || \
    defined _DEFAULT_SOURCE || defined _BSD_SOURCE || defined _GNU_SOURCE
#define __TANDEM_POSIX 1
#endif

/* As with glibc, -pthread brings the older part of POSIX even in a strict mode: signals, clocks and locked streams. */
#if defined __TANDEM_POSIX || defined _REENTRANT
#define __TANDEM_OLDER_POSIX 1
#endif

#define __TANDEM_NORETURN __attribute__((__noreturn__))
#define __TANDEM_PRINTF(format, first) __attribute__((__format__(__printf__, format, first)))

#endif
