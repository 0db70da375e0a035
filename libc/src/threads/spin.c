/* Spin locks. On one core there is no use in spinning, so a thread that finds one held waits. */
#include "scheduler.h"

int pthread_spin_init(pthread_spinlock_t *holder, int sharing) {
    (void)sharing;
    *holder = 0;
    return 0;
}

int pthread_spin_destroy(pthread_spinlock_t *holder) {
    (void)holder;
    return 0;
}

int pthread_spin_lock(pthread_spinlock_t *holder) {
    while (*holder)
        __block(&(struct wait){FOR_LOCK, holder, .description = "a spin lock that thread % holds", .other = holder});
    *holder = __self->id;
    return 0;
}

int pthread_spin_trylock(pthread_spinlock_t *holder) {
    return *holder ? EBUSY : pthread_spin_lock(holder);
}

int pthread_spin_unlock(pthread_spinlock_t *holder) {
    *holder = 0;
    __wake_one(holder);
    __tick();
    return 0;
}
