/* The attributes of a thread. */
#define _GNU_SOURCE
#include "attributes.h"

#include <stdint.h>

#include "../memory/heap.h"
#include "../process/identity.h"
#include "scheduler.h"
#include "stacks.h"

static const struct settings defaults = {.guard_size = PAGE_SIZE};

const struct settings *__settings_of(const pthread_attr_t *attributes) {
    return attributes && attributes->__settings ? attributes->__settings : &defaults;
}

static int replace(pthread_attr_t *attributes, const struct settings *settings) {
    if (!attributes->__settings && !(attributes->__settings = __allocate_zeroed(sizeof *settings)))
        return ENOMEM;
    *(struct settings *)attributes->__settings = *settings;
    return 0;
}

/* The body of a function that reads or sets one of the settings. */
#define GET(member, result) \
    *(result) = __settings_of(attributes)->member; \
    return 0
#define SET(member, value, is_valid) \
    struct settings settings = *__settings_of(attributes); \
    settings.member = (value); \
    return (is_valid) ? replace(attributes, &settings) : EINVAL

int pthread_attr_init(pthread_attr_t *attributes) {
    attributes->__settings = NULL;
    return 0;
}

int pthread_attr_destroy(pthread_attr_t *attributes) {
    if (attributes->__settings)
        __release(attributes->__settings);
    return pthread_attr_init(attributes);
}

int pthread_attr_getdetachstate(const pthread_attr_t *attributes, int *state) { GET(detach_state, state); }
int pthread_attr_getguardsize(const pthread_attr_t *attributes, size_t *size) { GET(guard_size, size); }
int pthread_attr_getinheritsched(const pthread_attr_t *attributes, int *way) { GET(inheritance, way); }
int pthread_attr_getschedpolicy(const pthread_attr_t *attributes, int *policy) { GET(policy, policy); }

int pthread_attr_getschedparam(const pthread_attr_t *attributes, struct sched_param *parameters) {
    GET(priority, &parameters->sched_priority);
}

int pthread_attr_setdetachstate(pthread_attr_t *attributes, int state) {
    SET(detach_state, state, state == PTHREAD_CREATE_JOINABLE || state == PTHREAD_CREATE_DETACHED);
}

/* Every stack is checked, whatever this says. */
int pthread_attr_setguardsize(pthread_attr_t *attributes, size_t size) { SET(guard_size, size, 1); }

int pthread_attr_setinheritsched(pthread_attr_t *attributes, int way) {
    SET(inheritance, way, way == PTHREAD_INHERIT_SCHED || way == PTHREAD_EXPLICIT_SCHED);
}

int pthread_attr_setschedpolicy(pthread_attr_t *attributes, int policy) {
    SET(policy, policy, policy >= SCHED_OTHER && policy <= SCHED_RR);
}

int pthread_attr_setschedparam(pthread_attr_t *attributes, const struct sched_param *parameters) {
    int policy = __settings_of(attributes)->policy, priority = parameters->sched_priority;
    SET(priority, priority, priority >= sched_get_priority_min(policy) && priority <= sched_get_priority_max(policy));
}

int pthread_attr_getstacksize(const pthread_attr_t *attributes, size_t *size) {
    size_t chosen = __settings_of(attributes)->stack_size;
    *size = chosen ? chosen : USUAL_STACK_SIZE;
    return 0;
}

int pthread_attr_setstacksize(pthread_attr_t *attributes, size_t size) {
    SET(stack_size, size, size >= PTHREAD_STACK_MIN);
}

int pthread_attr_getstack(const pthread_attr_t *attributes, void **stack, size_t *size) {
    *stack = __settings_of(attributes)->stack;
    GET(stack_size, size);
}

int pthread_attr_setstack(pthread_attr_t *attributes, void *stack, size_t size) {
    int error = pthread_attr_setstacksize(attributes, size);
    if (error)
        return error;
    SET(stack, stack, 1);
}

int pthread_attr_getscope(const pthread_attr_t *attributes, int *scope) {
    (void)attributes;
    *scope = PTHREAD_SCOPE_SYSTEM;
    return 0;
}

int pthread_attr_setscope(pthread_attr_t *attributes, int scope) {
    (void)attributes;
    return scope == PTHREAD_SCOPE_SYSTEM ? 0 : scope == PTHREAD_SCOPE_PROCESS ? ENOTSUP : EINVAL;
}

/* The stack that it gives is the one of arrays, and of the variables whose address is taken. */
int pthread_getattr_np(pthread_t id, pthread_attr_t *attributes) {
    const struct thread *thread = __find_thread(id);
    if (!thread)
        return ESRCH;
    const struct stack *stack = thread->stack ? thread->stack : __main_stack();
    struct settings settings = defaults;
    settings.detach_state = thread->is_detached;
    settings.stack = (void *)(uintptr_t)stack->data_limit;
    settings.stack_size = stack->data_top - stack->data_limit;
    pthread_attr_init(attributes);
    return replace(attributes, &settings);
}
