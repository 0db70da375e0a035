/* Contexts, for coroutines. */
#ifndef _UCONTEXT_H
#define _UCONTEXT_H

#include <bits/ucontext.h>

int getcontext(ucontext_t *);
int setcontext(const ucontext_t *);
int swapcontext(ucontext_t *, const ucontext_t *);
void makecontext(ucontext_t *, void (*)(void), int, ...);

/* As macros these two note the caller's own place, which lasts as long as its call does. */
long *__place_of_context(ucontext_t *);
#define getcontext(context) ((void)__builtin_setjmp(__place_of_context(context)), 0)
#define swapcontext(old, new) (__builtin_setjmp(__place_of_context(old)) ? 0 : setcontext(new))

#endif
