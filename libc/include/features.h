/* Which names beyond ISO C the headers declare. The guard is not `_FEATURES_H`, which gnulib defines by itself. */
#ifndef _TANDEM_FEATURES_H
#define _TANDEM_FEATURES_H

#include <bits/wordsize.h>
#include <sys/cdefs.h>

/* As with glibc, a wider request implies the narrower ones, and programs test for those. */
#ifdef _GNU_SOURCE
#undef _XOPEN_SOURCE
#define _XOPEN_SOURCE 700
#undef _LARGEFILE64_SOURCE
#define _LARGEFILE64_SOURCE 1
#undef _LARGEFILE_SOURCE
#define _LARGEFILE_SOURCE 1
#endif

#if defined _GNU_SOURCE || defined _DEFAULT_SOURCE || defined _BSD_SOURCE || defined _SVID_SOURCE || \
    !(defined __STRICT_ANSI__ || defined _POSIX_SOURCE || defined _POSIX_C_SOURCE || defined _XOPEN_SOURCE)
#undef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE 1
#undef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L
#elif defined _XOPEN_SOURCE && !defined _POSIX_C_SOURCE
#if _XOPEN_SOURCE - 0 >= 700
#define _POSIX_C_SOURCE 200809L
#elif _XOPEN_SOURCE - 0 >= 600
#define _POSIX_C_SOURCE 200112L
#else
#define _POSIX_C_SOURCE 199506L
#endif
#endif

#if !defined __STRICT_ANSI__ || defined _POSIX_SOURCE || defined _POSIX_C_SOURCE
#define __TANDEM_POSIX 1
#endif

/* The part of X/Open that is declared by default too. */
#if defined _XOPEN_SOURCE || defined _DEFAULT_SOURCE
#define __TANDEM_XSI 1
#endif

/* As with glibc, -pthread brings the older part of POSIX even in a strict mode: signals, clocks and locked streams. */
#if defined __TANDEM_POSIX || defined _REENTRANT
#define __TANDEM_OLDER_POSIX 1
#endif

#define __TANDEM_NORETURN __attribute__((__noreturn__))
#define __TANDEM_PRINTF(format, first) __attribute__((__format__(__printf__, format, first)))

#endif
