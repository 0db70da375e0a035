/* Read-write locks. As in glibc, a writer that waits keeps new readers out only if an attribute asks for that. */
#include "scheduler.h"

/* `__readers` has their number, and these. */
enum { READER_BITS = (1 << 28) - 1, PREFERS_WRITERS = 1 << 28, WRITER_WAITS = 1 << 29 };

int pthread_rwlockattr_init(pthread_rwlockattr_t *attributes) {
    *attributes = (pthread_rwlockattr_t){PTHREAD_PROCESS_PRIVATE, PTHREAD_RWLOCK_PREFER_READER_NP};
    return 0;
}

int pthread_rwlockattr_destroy(pthread_rwlockattr_t *attributes) { return pthread_rwlockattr_init(attributes); }

int pthread_rwlockattr_getpshared(const pthread_rwlockattr_t *attributes, int *sharing) {
    *sharing = attributes->__sharing;
    return 0;
}

int pthread_rwlockattr_setpshared(pthread_rwlockattr_t *attributes, int sharing) {
    if (sharing != PTHREAD_PROCESS_PRIVATE && sharing != PTHREAD_PROCESS_SHARED)
        return EINVAL;
    attributes->__sharing = sharing;
    return 0;
}

int pthread_rwlockattr_getkind_np(const pthread_rwlockattr_t *attributes, int *kind) {
    *kind = attributes->__kind;
    return 0;
}

int pthread_rwlockattr_setkind_np(pthread_rwlockattr_t *attributes, int kind) {
    if (kind < PTHREAD_RWLOCK_PREFER_READER_NP || kind > PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP)
        return EINVAL;
    attributes->__kind = kind;
    return 0;
}

int pthread_rwlock_init(pthread_rwlock_t *lock, const pthread_rwlockattr_t *attributes) {
    int prefers_writers = attributes && attributes->__kind == PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP;
    *lock = (pthread_rwlock_t){prefers_writers ? PREFERS_WRITERS : 0, 0};
    return 0;
}

int pthread_rwlock_destroy(pthread_rwlock_t *lock) {
    (void)lock;
    return 0;
}

static int try_lock(pthread_rwlock_t *lock, int writes) {
    if (lock->__writer || lock->__readers & (writes ? READER_BITS : WRITER_WAITS))
        return EBUSY;
    if (writes)
        lock->__writer = __self->id;
    else
        lock->__readers++;
    return 0;
}

/* Each writer among those that are woken says again that it waits. */
static int wake_waiters(pthread_rwlock_t *lock) {
    lock->__readers &= ~WRITER_WAITS;
    return __wake_all(lock);
}

static int lock_until(pthread_rwlock_t *lock, int writes, int clock, const struct timespec *time) {
    if (lock->__writer == __self->id)
        return EDEADLK;
    struct wait wait = {FOR_LOCK, lock, .description = "a read-write lock"};
    while (try_lock(lock, writes)) {
        if (time && !wait.deadline && __deadline_at(clock, time, &wait.deadline))
            return EINVAL;
        if (writes && lock->__readers & PREFERS_WRITERS)
            lock->__readers |= WRITER_WAITS;
        if (__block(&wait) == ETIMEDOUT) {
            wake_waiters(lock);
            return ETIMEDOUT;
        }
    }
    return 0;
}

int pthread_rwlock_rdlock(pthread_rwlock_t *lock) { return lock_until(lock, 0, CLOCK_REALTIME, NULL); }
int pthread_rwlock_wrlock(pthread_rwlock_t *lock) { return lock_until(lock, 1, CLOCK_REALTIME, NULL); }

int pthread_rwlock_timedrdlock(pthread_rwlock_t *lock, const struct timespec *time) {
    return lock_until(lock, 0, CLOCK_REALTIME, time);
}

int pthread_rwlock_timedwrlock(pthread_rwlock_t *lock, const struct timespec *time) {
    return lock_until(lock, 1, CLOCK_REALTIME, time);
}

int pthread_rwlock_clockrdlock(pthread_rwlock_t *lock, int clock, const struct timespec *time) {
    return lock_until(lock, 0, clock, time);
}

int pthread_rwlock_clockwrlock(pthread_rwlock_t *lock, int clock, const struct timespec *time) {
    return lock_until(lock, 1, clock, time);
}

int pthread_rwlock_tryrdlock(pthread_rwlock_t *lock) {
    __tick();
    return try_lock(lock, 0);
}

int pthread_rwlock_trywrlock(pthread_rwlock_t *lock) {
    __tick();
    return try_lock(lock, 1);
}

/* Those who wait go first, or a thread that locks in a loop would keep them out. */
int pthread_rwlock_unlock(pthread_rwlock_t *lock) {
    if (lock->__writer)
        lock->__writer = 0;
    else if (lock->__readers & READER_BITS)
        lock->__readers--;
    else
        return EPERM;
    if (!(lock->__readers & READER_BITS) && wake_waiters(lock))
        __yield();
    return 0;
}
