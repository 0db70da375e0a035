/* Barriers, and calls that are made once. */
#include "scheduler.h"

enum { NOT_CALLED = PTHREAD_ONCE_INIT, CALLED, BEING_CALLED };

int pthread_barrierattr_init(pthread_barrierattr_t *attributes) {
    attributes->__sharing = PTHREAD_PROCESS_PRIVATE;
    return 0;
}

int pthread_barrierattr_destroy(pthread_barrierattr_t *attributes) { return pthread_barrierattr_init(attributes); }

int pthread_barrierattr_getpshared(const pthread_barrierattr_t *attributes, int *sharing) {
    *sharing = attributes->__sharing;
    return 0;
}

int pthread_barrierattr_setpshared(pthread_barrierattr_t *attributes, int sharing) {
    if (sharing != PTHREAD_PROCESS_PRIVATE && sharing != PTHREAD_PROCESS_SHARED)
        return EINVAL;
    attributes->__sharing = sharing;
    return 0;
}

int pthread_barrier_init(pthread_barrier_t *barrier, const pthread_barrierattr_t *attributes, unsigned count) {
    (void)attributes;
    if (!count)
        return EINVAL;
    *barrier = (pthread_barrier_t){.__count = count};
    return 0;
}

int pthread_barrier_destroy(pthread_barrier_t *barrier) { return barrier->__arrived ? EBUSY : 0; }

/* A thread that is woken does not look at the barrier again, which the last to arrive may have destroyed by then. */
int pthread_barrier_wait(pthread_barrier_t *barrier) {
    unsigned round = barrier->__round;
    if (++barrier->__arrived == barrier->__count) {
        barrier->__arrived = 0;
        barrier->__round++;
        __wake_all(barrier);
        return PTHREAD_BARRIER_SERIAL_THREAD;
    }
    struct wait wait = {FOR_THREAD, barrier, .description = "more threads at a barrier"};
    while (__block(&wait) && barrier->__round == round)
        continue;
    return 0;
}

static void give_up(void *state) {
    *(pthread_once_t *)state = NOT_CALLED;
    __wake_all(state);
}

int pthread_once(pthread_once_t *state, void (*function)(void)) {
    while (*state == BEING_CALLED)
        __block(&(struct wait){FOR_LOCK, state, .description = "the end of a call that is made once"});
    if (*state == CALLED)
        return 0;
    *state = BEING_CALLED;
    pthread_cleanup_push(give_up, state);
    function();
    pthread_cleanup_pop(0);
    *state = CALLED;
    __wake_all(state);
    return 0;
}
