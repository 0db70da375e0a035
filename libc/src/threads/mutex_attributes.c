/* The attributes of a mutex. Threads have no priorities, so those about them are only kept. */
#include <errno.h>
#include <pthread.h>

#include "mutex.h"

enum { LOWEST_CEILING = 1, HIGHEST_CEILING = 99 };

static int lowest_bit(int field) {
    return field & -field;
}

static int get(int bits, int field, int *value) {
    *value = (bits & field) / lowest_bit(field);
    return 0;
}

static int set(int *bits, int field, int value, int highest) {
    if (value < 0 || value > highest)
        return EINVAL;
    *bits = (*bits & ~field) | value * lowest_bit(field);
    return 0;
}

static int get_ceiling(int bits, int *ceiling) {
    get(bits, CEILING_BITS, ceiling);
    *ceiling += LOWEST_CEILING;
    return 0;
}

static int set_ceiling(int *bits, int ceiling) {
    if (ceiling < LOWEST_CEILING)
        return EINVAL;
    return set(bits, CEILING_BITS, ceiling - LOWEST_CEILING, HIGHEST_CEILING - LOWEST_CEILING);
}

int pthread_mutexattr_init(pthread_mutexattr_t *attributes) {
    attributes->__type = PTHREAD_MUTEX_DEFAULT;
    return 0;
}

int pthread_mutexattr_destroy(pthread_mutexattr_t *attributes) { return pthread_mutexattr_init(attributes); }

int pthread_mutexattr_gettype(const pthread_mutexattr_t *attributes, int *type) {
    return get(attributes->__type, TYPE_BITS, type);
}

int pthread_mutexattr_settype(pthread_mutexattr_t *attributes, int type) {
    return set(&attributes->__type, TYPE_BITS, type, PTHREAD_MUTEX_ADAPTIVE_NP);
}

int pthread_mutexattr_getpshared(const pthread_mutexattr_t *attributes, int *sharing) {
    return get(attributes->__type, SHARED, sharing);
}

int pthread_mutexattr_setpshared(pthread_mutexattr_t *attributes, int sharing) {
    return set(&attributes->__type, SHARED, sharing, PTHREAD_PROCESS_SHARED);
}

int pthread_mutexattr_getrobust(const pthread_mutexattr_t *attributes, int *robustness) {
    return get(attributes->__type, ROBUST, robustness);
}

int pthread_mutexattr_setrobust(pthread_mutexattr_t *attributes, int robustness) {
    return set(&attributes->__type, ROBUST, robustness, PTHREAD_MUTEX_ROBUST);
}

int pthread_mutexattr_getprotocol(const pthread_mutexattr_t *attributes, int *protocol) {
    return get(attributes->__type, PROTOCOL_BITS, protocol);
}

int pthread_mutexattr_setprotocol(pthread_mutexattr_t *attributes, int protocol) {
    return set(&attributes->__type, PROTOCOL_BITS, protocol, PTHREAD_PRIO_PROTECT);
}

int pthread_mutexattr_getprioceiling(const pthread_mutexattr_t *attributes, int *ceiling) {
    return get_ceiling(attributes->__type, ceiling);
}

int pthread_mutexattr_setprioceiling(pthread_mutexattr_t *attributes, int ceiling) {
    return set_ceiling(&attributes->__type, ceiling);
}

int pthread_mutex_getprioceiling(const pthread_mutex_t *mutex, int *ceiling) {
    int protocol;
    get(mutex->__type, PROTOCOL_BITS, &protocol);
    return protocol == PTHREAD_PRIO_PROTECT ? get_ceiling(mutex->__type, ceiling) : EINVAL;
}

int pthread_mutex_setprioceiling(pthread_mutex_t *mutex, int ceiling, int *old) {
    int error = pthread_mutex_getprioceiling(mutex, old);
    return error ? error : set_ceiling(&mutex->__type, ceiling);
}
