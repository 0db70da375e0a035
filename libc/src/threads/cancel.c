/* Cancellation. A thread that allows it anywhere ends at its next scheduling point. */
#include "scheduler.h"

void __cancellation_point(void) {
    if (must_end(__self, 1))
        pthread_exit(PTHREAD_CANCELED);
}

static void end_if_cancelled_anywhere(void) {
    if (must_end(__self, 0))
        __cancellation_point();
}

int pthread_cancel(pthread_t id) {
    struct thread *thread = __find_thread(id);
    if (!thread)
        return ESRCH;
    thread->is_cancelled = 1;
    if (thread->wait && must_end(thread, thread->wait->is_cancellation_point))
        __end_wait(thread, EINTR);
    end_if_cancelled_anywhere();
    return 0;
}

static int exchange(_Bool *setting, int new, int *old) {
    if (new != 0 && new != 1)
        return EINVAL;
    if (old)
        *old = *setting;
    *setting = new;
    end_if_cancelled_anywhere();
    return 0;
}

int pthread_setcancelstate(int state, int *old) { return exchange(&__self->defers_cancel, state, old); }
int pthread_setcanceltype(int type, int *old) { return exchange(&__self->cancels_anywhere, type, old); }

void pthread_testcancel(void) {
    __tick();
    __cancellation_point();
}
