/* Condition variables. The one word has the clock, the attribute of sharing, and above those a count of the signals. */
#include "scheduler.h"

enum { CLOCK_BIT = 1, SHARED = 2, SIGNAL_UNIT = 4 };

int pthread_condattr_init(pthread_condattr_t *attributes) {
    attributes->__clock = CLOCK_REALTIME;
    return 0;
}

int pthread_condattr_destroy(pthread_condattr_t *attributes) { return pthread_condattr_init(attributes); }

int pthread_condattr_getclock(const pthread_condattr_t *attributes, int *clock) {
    *clock = attributes->__clock & CLOCK_BIT;
    return 0;
}

int pthread_condattr_setclock(pthread_condattr_t *attributes, int clock) {
    if (clock != CLOCK_REALTIME && clock != CLOCK_MONOTONIC)
        return EINVAL;
    attributes->__clock = (attributes->__clock & SHARED) | clock;
    return 0;
}

int pthread_condattr_getpshared(const pthread_condattr_t *attributes, int *sharing) {
    *sharing = attributes->__clock & SHARED ? PTHREAD_PROCESS_SHARED : PTHREAD_PROCESS_PRIVATE;
    return 0;
}

int pthread_condattr_setpshared(pthread_condattr_t *attributes, int sharing) {
    if (sharing != PTHREAD_PROCESS_PRIVATE && sharing != PTHREAD_PROCESS_SHARED)
        return EINVAL;
    attributes->__clock = (attributes->__clock & CLOCK_BIT) | (sharing ? SHARED : 0);
    return 0;
}

int pthread_cond_init(pthread_cond_t *condition, const pthread_condattr_t *attributes) {
    condition->__clock = attributes ? attributes->__clock : CLOCK_REALTIME;
    return 0;
}

int pthread_cond_destroy(pthread_cond_t *condition) {
    (void)condition;
    return 0;
}

static void count_signal(pthread_cond_t *condition) {
    condition->__clock = (unsigned)condition->__clock + SIGNAL_UNIT;
}

int pthread_cond_signal(pthread_cond_t *condition) {
    count_signal(condition);
    __wake_one(condition);
    __tick();
    return 0;
}

int pthread_cond_broadcast(pthread_cond_t *condition) {
    count_signal(condition);
    __wake_all(condition);
    __tick();
    return 0;
}

static void lock_again(void *mutex) {
    __lock_mutex(mutex, CLOCK_REALTIME, NULL);
}

/* A thread misses what happens while it runs a handler, so it goes on waiting only if the count is the same. */
static int await_signal(pthread_cond_t *condition, struct wait *wait) {
    int result, seen;
    do {
        seen = condition->__clock;
        result = __block(wait);
    } while ((result == EINTR || result == RESTART) && condition->__clock == seen);
    return result == ETIMEDOUT ? ETIMEDOUT : 0;
}

static int wait_until(pthread_cond_t *condition, pthread_mutex_t *mutex, int clock, const struct timespec *time) {
    struct wait wait = {FOR_CONDITION, condition, .is_cancellation_point = 1, .description = "a condition variable"};
    int error = time ? __deadline_at(clock, time, &wait.deadline) : 0;
    if (error || (error = __unlock_mutex(mutex)))
        return error;
    pthread_cleanup_push(lock_again, mutex);
    error = await_signal(condition, &wait);
    pthread_cleanup_pop(0);
    int error_of_lock = __lock_mutex(mutex, CLOCK_REALTIME, NULL);
    return error_of_lock ? error_of_lock : error;
}

int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex) {
    return wait_until(condition, mutex, CLOCK_REALTIME, NULL);
}

int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *time) {
    return wait_until(condition, mutex, condition->__clock & CLOCK_BIT, time);
}

int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex, int clock, const struct timespec *time) {
    return wait_until(condition, mutex, clock, time);
}
