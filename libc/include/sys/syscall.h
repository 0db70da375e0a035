/* The system calls that `syscall` knows. Programs test for any other name, and take another way without it. */
#ifndef _SYS_SYSCALL_H
#define _SYS_SYSCALL_H

#include <unistd.h>

#define SYS_read 0
#define SYS_write 1
#define SYS_close 3
#define SYS_sched_yield 24
#define SYS_getpid 39
#define SYS_getppid 110
#define SYS_gettid 186
#define SYS_getdents64 217
#define SYS_clock_gettime 228
#define SYS_getrandom 318

#define __NR_read SYS_read
#define __NR_write SYS_write
#define __NR_close SYS_close
#define __NR_sched_yield SYS_sched_yield
#define __NR_getpid SYS_getpid
#define __NR_getppid SYS_getppid
#define __NR_gettid SYS_gettid
#define __NR_getdents64 SYS_getdents64
#define __NR_clock_gettime SYS_clock_gettime
#define __NR_getrandom SYS_getrandom

#endif
