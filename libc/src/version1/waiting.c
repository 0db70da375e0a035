/* For traces of version 1: condition variables and read-write locks with one thread.
 * A call that would wait for ever fails with EDEADLK. */
#include <errno.h>
#include <pthread.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"

int pthread_condattr_init(pthread_condattr_t *attributes) {
    attributes->__clock = CLOCK_REALTIME;
    return 0;
}

int pthread_condattr_destroy(pthread_condattr_t *attributes) { return 0; }

int pthread_condattr_setclock(pthread_condattr_t *attributes, int clock) {
    if (clock != CLOCK_REALTIME && clock != CLOCK_MONOTONIC)
        return EINVAL;
    attributes->__clock = clock;
    return 0;
}

int pthread_cond_init(pthread_cond_t *condition, const pthread_condattr_t *attributes) {
    condition->__clock = attributes ? attributes->__clock : CLOCK_REALTIME;
    return 0;
}

int pthread_cond_destroy(pthread_cond_t *condition) { return 0; }
int pthread_cond_signal(pthread_cond_t *condition) { return 0; }
int pthread_cond_broadcast(pthread_cond_t *condition) { return 0; }
int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex) { return EDEADLK; }

int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *deadline) {
    int error = clock_nanosleep(condition->__clock, TIMER_ABSTIME, deadline, NULL);
    return error ? error : ETIMEDOUT;
}

int pthread_rwlock_init(pthread_rwlock_t *lock, const pthread_rwlockattr_t *attributes) {
    *lock = (pthread_rwlock_t)PTHREAD_RWLOCK_INITIALIZER;
    return 0;
}

int pthread_rwlock_destroy(pthread_rwlock_t *lock) { return 0; }
int pthread_rwlock_rdlock(pthread_rwlock_t *lock) { return pthread_rwlock_tryrdlock(lock) ? EDEADLK : 0; }
int pthread_rwlock_wrlock(pthread_rwlock_t *lock) { return pthread_rwlock_trywrlock(lock) ? EDEADLK : 0; }

int pthread_rwlock_tryrdlock(pthread_rwlock_t *lock) {
    if (lock->__writer)
        return EBUSY;
    lock->__readers++;
    return 0;
}

int pthread_rwlock_trywrlock(pthread_rwlock_t *lock) {
    if (lock->__writer || lock->__readers)
        return EBUSY;
    lock->__writer++;
    return 0;
}

int pthread_rwlock_unlock(pthread_rwlock_t *lock) {
    int *holders = lock->__writer ? &lock->__writer : &lock->__readers;
    if (!*holders)
        return EPERM;
    --*holders;
    return 0;
}
