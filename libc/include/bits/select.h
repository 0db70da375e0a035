/* Waiting until descriptors are ready, by sets. */
#ifndef _BITS_SELECT_H
#define _BITS_SELECT_H

#include <bits/sigset.h>
#include <bits/timeval.h>
#include <features.h>

#define FD_SETSIZE 1024

typedef struct {
    unsigned char __bits[FD_SETSIZE / 8];
} fd_set;

#define FD_ZERO(set) ((void)__builtin_memset(set, 0, sizeof(fd_set)))
#define FD_SET(fd, set) ((void)((set)->__bits[(fd) / 8] |= 1 << (fd) % 8))
#define FD_CLR(fd, set) ((void)((set)->__bits[(fd) / 8] &= ~(1 << (fd) % 8)))
#define FD_ISSET(fd, set) ((set)->__bits[(fd) / 8] >> (fd) % 8 & 1)

#ifdef _DEFAULT_SOURCE
typedef long fd_mask;

#define NFDBITS (8 * (int)sizeof(fd_mask))
#endif

int select(int, fd_set *, fd_set *, fd_set *, struct timeval *);
int pselect(int, fd_set *, fd_set *, fd_set *, const struct timespec *, const sigset_t *);

#endif
