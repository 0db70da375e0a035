/* A program's own backtrace. It always has no frames, and `backtrace` says so. */
#ifndef _EXECINFO_H
#define _EXECINFO_H

int backtrace(void **, int);
char **backtrace_symbols(void *const *, int);
void backtrace_symbols_fd(void *const *, int, int);

#endif
