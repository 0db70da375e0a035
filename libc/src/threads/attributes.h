/* What a pthread_attr_t points to. Until something is set it points to nothing, and stands for the defaults. */
#ifndef _TANDEM_ATTRIBUTES_H
#define _TANDEM_ATTRIBUTES_H

#include <pthread.h>

#define USUAL_STACK_SIZE ((size_t)8 << 20)

struct settings {
    int detach_state, inheritance, policy, priority;
    /* 0 unless it is chosen. */
    size_t stack_size;
    void *stack;
    size_t guard_size;
};

/* Takes null too. */
const struct settings *__settings_of(const pthread_attr_t *);

/* Starts a thread with one of the two functions. Gives 0 or an error number. */
int __start_thread(pthread_t *, const pthread_attr_t *, void *(*start)(void *), int (*standard_start)(void *), void *);

#endif
