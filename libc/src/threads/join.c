/* The end of a thread, and finding one by its id until it has been joined. */
#define _GNU_SOURCE
#include <stdlib.h>

#include "../memory/heap.h"
#include "scheduler.h"
#include "stacks.h"

enum { BUCKETS = 512 };

int __thread_count = 1;

static struct thread *known[BUCKETS] = {[1] = &__first_thread};

/* The detached thread that ended last. It still used its record on its way out, so the next one frees that. */
static struct thread *last_detached;

static struct thread **link_to(pthread_t id) {
    struct thread **link = &known[id % BUCKETS];
    while (*link && (pthread_t)(*link)->id != id)
        link = &(*link)->next_known;
    return link;
}

struct thread *__find_thread(pthread_t id) {
    return *link_to(id);
}

void __add_thread(struct thread *thread) {
    struct thread **first = &known[thread->id % BUCKETS];
    thread->next_known = *first;
    *first = thread;
    __insert_after(&__living, AMONG_LIVING, __living.last, thread);
    __thread_count++;
}

static void forget(struct thread *thread) {
    *link_to(thread->id) = thread->next_known;
}

static void free_thread(struct thread *thread) {
    if (thread && thread != &__first_thread)
        __release(thread);
}

static void wake_waiters_for_robust_locks(void) {
    FOR_EACH (thread, __living, AMONG_LIVING)
        if (thread->wait && thread->wait->kind == FOR_ROBUST_LOCK)
            __end_wait(thread, 0);
}

void pthread_exit(void *result) {
    struct thread *self = __self;
    self->defers_cancel = 1;
    while (self->cleanup)
        __pop_cleanup(self->cleanup, 1);
    __run_key_destructors();
    if (__thread_count == 1)
        exit(0);

    __release_held_streams();
    self->result = result;
    self->state = ENDED;
    __remove_from(&__living, AMONG_LIVING, self);
    __thread_count--;
    __wake_all(self);
    if (__kinds_of_wait & FOR_ROBUST_LOCK)
        wake_waiters_for_robust_locks();
    if (self->is_detached) {
        forget(self);
        free_thread(last_detached);
        last_detached = self;
    }
    if (self->stack)
        __release_stack(self->stack);
    __run_others();
    __builtin_trap();
}

static void stop_joining(void *thread) {
    ((struct thread *)thread)->is_being_joined = 0;
}

static int await_end(struct thread *thread, long long deadline) {
    struct wait wait = {FOR_THREAD, thread, deadline, .is_cancellation_point = 1,
                        .description = "thread % to end", .other = &thread->id};
    thread->is_being_joined = 1;
    pthread_cleanup_push(stop_joining, thread);
    while (thread->state != ENDED && __block(&wait) != ETIMEDOUT)
        continue;
    pthread_cleanup_pop(1);
    return thread->state == ENDED ? 0 : ETIMEDOUT;
}

static int join(pthread_t id, void **result, int may_wait, const struct timespec *time) {
    struct thread *thread = __find_thread(id);
    long long deadline = 0;
    if (!thread)
        return ESRCH;
    if (thread->is_detached || thread->is_being_joined)
        return EINVAL;
    if (!may_wait && thread->state != ENDED)
        return EBUSY;
    if (thread == __self)
        return EDEADLK;
    int error = time ? __deadline_at(CLOCK_REALTIME, time, &deadline) : 0;
    if (error || (error = await_end(thread, deadline)))
        return error;
    if (result)
        *result = thread->result;
    forget(thread);
    free_thread(thread);
    return 0;
}

int pthread_join(pthread_t id, void **result) { return join(id, result, 1, NULL); }
int pthread_tryjoin_np(pthread_t id, void **result) { return join(id, result, 0, NULL); }
int pthread_timedjoin_np(pthread_t id, void **result, const struct timespec *time) { return join(id, result, 1, time); }

int pthread_detach(pthread_t id) {
    struct thread *thread = __find_thread(id);
    if (!thread)
        return ESRCH;
    if (thread->is_detached)
        return EINVAL;
    if (thread->is_being_joined)
        return 0;
    thread->is_detached = 1;
    if (thread->state == ENDED) {
        forget(thread);
        free_thread(thread);
    }
    return 0;
}
