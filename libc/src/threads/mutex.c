/* Mutexes. Whoever runs may take one that is free, which saves a switch; a thread that loses so gets it next time. */
#include "mutex.h"

#include "scheduler.h"

static int type_of(const pthread_mutex_t *mutex) {
    return mutex->__type & TYPE_BITS;
}

static int is_alive(int id) {
    FOR_EACH (thread, __living, AMONG_LIVING)
        if (thread->id == id)
            return 1;
    return 0;
}

static int try_robust(pthread_mutex_t *mutex) {
    if (mutex->__type & UNRECOVERABLE)
        return ENOTRECOVERABLE;
    if (!mutex->__holder || is_alive(mutex->__holder))
        return 0;
    mutex->__type = mutex->__type % DEPTH_UNIT | INCONSISTENT;
    mutex->__holder = __self->id;
    return EOWNERDEAD;
}

static inline int try_lock(pthread_mutex_t *mutex) {
    int error = mutex->__type & ROBUST ? try_robust(mutex) : 0;
    if (error)
        return error;
    if (!mutex->__holder) {
        mutex->__holder = __self->id;
        return 0;
    }
    if (mutex->__holder != __self->id || type_of(mutex) != PTHREAD_MUTEX_RECURSIVE)
        return EBUSY;
    if (mutex->__type > __INT_MAX__ - DEPTH_UNIT)
        return EAGAIN;
    mutex->__type += DEPTH_UNIT;
    return 0;
}

static int wait_for(pthread_mutex_t *mutex, int clock, const struct timespec *time) {
    int is_own = mutex->__holder == __self->id;
    if (is_own && type_of(mutex) == PTHREAD_MUTEX_ERRORCHECK)
        return EDEADLK;
    struct wait wait = {mutex->__type & ROBUST ? FOR_ROBUST_LOCK : FOR_LOCK, mutex,
                        .description = is_own ? "a mutex that it holds itself" : "a mutex that thread % holds",
                        .other = &mutex->__holder};
    if (time && __deadline_at(clock, time, &wait.deadline))
        return EINVAL;
    for (int flags = CONTENDED;; flags |= STARVED) {
        mutex->__type |= flags;
        int result = __block(&wait);
        if (result == 0 && mutex->__holder == __self->id && !is_own)
            return 0;
        int error = try_lock(mutex);
        if (error != EBUSY)
            return error;
        if (result == ETIMEDOUT)
            return ETIMEDOUT;
    }
}

int __lock_mutex(pthread_mutex_t *mutex, int clock, const struct timespec *time) {
    int error = try_lock(mutex);
    return error == EBUSY ? wait_for(mutex, clock, time) : error;
}

static void wake_waiter(pthread_mutex_t *mutex) {
    if (mutex->__type & UNRECOVERABLE) {
        __wake_all(mutex);
        return;
    }
    struct thread *woken = __wake_one(mutex);
    if (!woken)
        mutex->__type &= ~CONTENDED;
    else if (mutex->__type & STARVED)
        mutex->__holder = woken->id;
    mutex->__type &= ~STARVED;
}

int __unlock_mutex(pthread_mutex_t *mutex) {
    if (mutex->__holder != __self->id) {
        int type = type_of(mutex);
        if (type == PTHREAD_MUTEX_RECURSIVE || type == PTHREAD_MUTEX_ERRORCHECK || mutex->__type & ROBUST)
            return EPERM;
    }
    if (mutex->__type >= DEPTH_UNIT) {
        mutex->__type -= DEPTH_UNIT;
        return 0;
    }
    mutex->__holder = 0;
    if (mutex->__type & INCONSISTENT)
        mutex->__type |= UNRECOVERABLE;
    if (mutex->__type & CONTENDED)
        wake_waiter(mutex);
    return 0;
}

int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes) {
    *mutex = (pthread_mutex_t){attributes ? attributes->__type : PTHREAD_MUTEX_DEFAULT, 0};
    return 0;
}

int pthread_mutex_destroy(pthread_mutex_t *mutex) { return mutex->__holder && !(mutex->__type & ROBUST) ? EBUSY : 0; }
int pthread_mutex_lock(pthread_mutex_t *mutex) { return __lock_mutex(mutex, CLOCK_REALTIME, NULL); }

int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *time) {
    return __lock_mutex(mutex, CLOCK_REALTIME, time);
}

int pthread_mutex_clocklock(pthread_mutex_t *mutex, int clock, const struct timespec *time) {
    return __lock_mutex(mutex, clock, time);
}

int pthread_mutex_trylock(pthread_mutex_t *mutex) {
    __tick();
    return try_lock(mutex);
}

int pthread_mutex_unlock(pthread_mutex_t *mutex) {
    int error = __unlock_mutex(mutex);
    __tick();
    return error;
}

int pthread_mutex_consistent(pthread_mutex_t *mutex) {
    if ((mutex->__type & (INCONSISTENT | UNRECOVERABLE)) != INCONSISTENT)
        return EINVAL;
    mutex->__type &= ~INCONSISTENT;
    return 0;
}
