/* For traces of version 1: POSIX threads with one thread.
 * A call that would wait for ever fails with EDEADLK. */
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"

enum { ONLY_THREAD = 1, KEY_COUNT = 128, USUAL_STACK_SIZE = 8 << 20 };

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *), void *argument) {
    return ENOSYS;
}

int pthread_join(pthread_t thread, void **result) { return thread == ONLY_THREAD ? EDEADLK : ESRCH; }
int pthread_detach(pthread_t thread) { return thread == ONLY_THREAD ? 0 : ESRCH; }
void pthread_exit(void *result) { exit(0); }
int sched_yield(void) { return 0; }
pthread_t pthread_self(void) { return ONLY_THREAD; }
int pthread_equal(pthread_t a, pthread_t b) { return a == b; }

int pthread_once(pthread_once_t *done, void (*function)(void)) {
    if (!*done) {
        *done = 1;
        function();
    }
    return 0;
}

int pthread_attr_init(pthread_attr_t *attributes) { return pthread_attr_setstacksize(attributes, USUAL_STACK_SIZE); }
int pthread_attr_destroy(pthread_attr_t *attributes) { return 0; }
int pthread_attr_setdetachstate(pthread_attr_t *attributes, int state) { return state & ~1 ? EINVAL : 0; }

int pthread_attr_setstacksize(pthread_attr_t *attributes, size_t size) {
    attributes->__settings = (void *)size;
    return 0;
}

int pthread_attr_getstacksize(const pthread_attr_t *attributes, size_t *size) {
    *size = (size_t)attributes->__settings;
    return 0;
}

int pthread_mutexattr_init(pthread_mutexattr_t *attributes) {
    attributes->__type = PTHREAD_MUTEX_DEFAULT;
    return 0;
}

int pthread_mutexattr_destroy(pthread_mutexattr_t *attributes) { return 0; }

int pthread_mutexattr_settype(pthread_mutexattr_t *attributes, int type) {
    if (type < PTHREAD_MUTEX_NORMAL || type > PTHREAD_MUTEX_ERRORCHECK)
        return EINVAL;
    attributes->__type = type;
    return 0;
}

int pthread_mutexattr_gettype(const pthread_mutexattr_t *attributes, int *type) {
    *type = attributes->__type;
    return 0;
}

int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes) {
    *mutex = (pthread_mutex_t){attributes ? attributes->__type : PTHREAD_MUTEX_DEFAULT, 0};
    return 0;
}

int pthread_mutex_destroy(pthread_mutex_t *mutex) { return mutex->__holder ? EBUSY : 0; }
int pthread_mutex_lock(pthread_mutex_t *mutex) { return pthread_mutex_trylock(mutex) ? EDEADLK : 0; }

int pthread_mutex_trylock(pthread_mutex_t *mutex) {
    if (mutex->__holder && mutex->__type != PTHREAD_MUTEX_RECURSIVE)
        return EBUSY;
    mutex->__holder++;
    return 0;
}

int pthread_mutex_unlock(pthread_mutex_t *mutex) {
    if (!mutex->__holder)
        return EPERM;
    mutex->__holder--;
    return 0;
}

static struct {
    _Bool is_used;
    void *value;
} keys[KEY_COUNT];

static int is_key(pthread_key_t key) { return key < KEY_COUNT && keys[key].is_used; }

/* Destructors run when a thread ends before its process does, which the only thread never can. */
int pthread_key_create(pthread_key_t *key, void (*destructor)(void *)) {
    for (pthread_key_t candidate = 0; candidate < KEY_COUNT; candidate++) {
        if (!keys[candidate].is_used) {
            keys[candidate].is_used = 1;
            keys[candidate].value = NULL;
            *key = candidate;
            return 0;
        }
    }
    return EAGAIN;
}

int pthread_key_delete(pthread_key_t key) {
    if (!is_key(key))
        return EINVAL;
    keys[key].is_used = 0;
    return 0;
}

void *pthread_getspecific(pthread_key_t key) { return is_key(key) ? keys[key].value : NULL; }

int pthread_setspecific(pthread_key_t key, const void *value) {
    if (!is_key(key))
        return EINVAL;
    keys[key].value = (void *)value;
    return 0;
}
