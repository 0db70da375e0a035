/* A context: a place to go on from, with a stack and a signal mask. It shows no registers. */
#ifndef _BITS_UCONTEXT_H
#define _BITS_UCONTEXT_H

#include <bits/base.h>
#include <bits/sigset.h>

#define MINSIGSTKSZ 2048
#define SIGSTKSZ 8192

#define __CONTEXT_ARGUMENTS 16

typedef struct {
    void *ss_sp;
    int ss_flags;
    size_t ss_size;
} stack_t;

typedef struct {
    long __place[8];
    /* Null unless makecontext has made the context, which then starts with this call. */
    void (*__function)(void);
    long __arguments[__CONTEXT_ARGUMENTS];
    struct ucontext_t *__successor;
    char *__stack;
    size_t __stack_size;
} mcontext_t;

typedef struct ucontext_t {
    unsigned long uc_flags;
    struct ucontext_t *uc_link;
    stack_t uc_stack;
    sigset_t uc_sigmask;
    mcontext_t uc_mcontext;
} ucontext_t;

#endif
