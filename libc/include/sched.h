/* Scheduling. There is one processor, and one policy. */
#ifndef _SCHED_H
#define _SCHED_H

#include <bits/timespec.h>
#include <sys/types.h>

#define SCHED_OTHER 0
#define SCHED_FIFO 1
#define SCHED_RR 2

struct sched_param {
    int sched_priority;
};

int sched_yield(void);
int sched_get_priority_max(int);
int sched_get_priority_min(int);
int sched_getparam(pid_t, struct sched_param *);
int sched_setparam(pid_t, const struct sched_param *);
int sched_getscheduler(pid_t);
int sched_setscheduler(pid_t, int, const struct sched_param *);
int sched_rr_get_interval(pid_t, struct timespec *);

#ifdef _GNU_SOURCE
#define CPU_SETSIZE 1024

typedef struct {
    unsigned char __bits[CPU_SETSIZE / 8];
} cpu_set_t;

#define CPU_ZERO(set) ((void)__builtin_memset(set, 0, sizeof(cpu_set_t)))
#define CPU_SET(cpu, set) ((void)((set)->__bits[(cpu) / 8] |= 1 << (cpu) % 8))
#define CPU_CLR(cpu, set) ((void)((set)->__bits[(cpu) / 8] &= ~(1 << (cpu) % 8)))
#define CPU_ISSET(cpu, set) ((set)->__bits[(cpu) / 8] >> (cpu) % 8 & 1)
#define CPU_COUNT(set) __count_processors(set)
#define CPU_EQUAL(a, b) (__builtin_memcmp(a, b, sizeof(cpu_set_t)) == 0)

int __count_processors(const cpu_set_t *);
int sched_getaffinity(int, size_t, cpu_set_t *);
int sched_setaffinity(int, size_t, const cpu_set_t *);
int sched_getcpu(void);
#endif

#endif
