/* Waiting for child processes. Only their ends are reported. */
#ifndef _SYS_WAIT_H
#define _SYS_WAIT_H

#include <bits/wait_status.h>
#include <signal.h>
#include <sys/types.h>

#define WCOREDUMP(status) ((status) & 0x80)

pid_t wait(int *);
pid_t waitpid(pid_t, int *, int);

#ifdef __TANDEM_OLDER_POSIX
typedef enum { P_ALL, P_PID, P_PGID } idtype_t;

int waitid(idtype_t, id_t, siginfo_t *, int);
#endif

#ifdef _DEFAULT_SOURCE
#define WAIT_ANY (-1)
#define WAIT_MYPGRP 0
#define WCOREFLAG 0x80
#define W_STOPCODE(signal) ((signal) << 8 | 0x7f)
#define W_EXITCODE(status, signal) ((status) << 8 | (signal))

struct rusage;

pid_t wait3(int *, int, struct rusage *);
pid_t wait4(pid_t, int *, int, struct rusage *);
#endif

#endif
