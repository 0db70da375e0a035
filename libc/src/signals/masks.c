/* Blocking signals, and waiting for them. */
#define _GNU_SOURCE
#include <limits.h>
#include <sys/select.h>
#include <unistd.h>

#include "../time/durations.h"
#include "signals.h"

int pthread_sigmask(int how, const sigset_t *set, sigset_t *old) {
    unsigned previous = __signal_mask(), given = set ? set->__bits : 0;
    if (set && (how < SIG_BLOCK || how > SIG_SETMASK))
        return EINVAL;
    if (old)
        old->__bits = previous;
    if (set)
        __change_signal_mask(how == SIG_BLOCK ? previous | given : how == SIG_UNBLOCK ? previous & ~given : given);
    return 0;
}

int sigprocmask(int how, const sigset_t *set, sigset_t *old) { return __checked(-pthread_sigmask(how, set, old)); }

int sigpending(sigset_t *set) {
    unsigned blocked = __signal_mask();
    __look(0);
    set->__bits = (__self->pending | __shared_pending) & blocked;
    return 0;
}

int pause(void) {
    int error = __block(&(struct wait){FOR_SIGNAL, .is_cancellation_point = 1, .description = "a signal"});
    return __checked(error == RESTART ? -EINTR : -error);
}

/* Gives the old mask. Null changes nothing. */
static unsigned begin_mask(const sigset_t *mask) {
    unsigned old = __signal_mask();
    if (mask)
        __set_signal_mask(mask->__bits);
    return old;
}

static int end_mask(unsigned old, int result) {
    int error = errno;
    __change_signal_mask(old);
    errno = error;
    return result;
}

int sigsuspend(const sigset_t *mask) {
    unsigned old = begin_mask(mask);
    return end_mask(old, pause());
}

int pselect(int limit, fd_set *readers, fd_set *writers, fd_set *urgent, const struct timespec *timeout,
            const sigset_t *mask) {
    if (timeout && !is_duration(timeout))
        return __checked(-EINVAL);
    struct timeval rounded = {0, 0};
    if (timeout)
        rounded = (struct timeval){timeout->tv_sec, (timeout->tv_nsec + MICROSECOND - 1) / MICROSECOND};
    unsigned old = begin_mask(mask);
    return end_mask(old, select(limit, readers, writers, urgent, timeout ? &rounded : NULL));
}

int ppoll(struct pollfd *list, nfds_t count, const struct timespec *timeout, const sigset_t *mask) {
    if (timeout && !is_duration(timeout))
        return __checked(-EINVAL);
    int is_endless = !timeout || timeout->tv_sec >= INT_MAX / 1000;
    int milliseconds = is_endless ? -1 : timeout->tv_sec * 1000 + (timeout->tv_nsec + MILLISECOND - 1) / MILLISECOND;
    unsigned old = begin_mask(mask);
    return end_mask(old, poll(list, count, milliseconds));
}

/* Gives the lowest of them, or 0. */
static int take_pending(unsigned wanted) {
    unsigned *pending = __self->pending & wanted ? &__self->pending : &__shared_pending;
    if (!(*pending & wanted))
        return 0;
    int number = __builtin_ctz(*pending & wanted);
    *pending &= ~BIT(number);
    return number;
}

static void stop_awaiting(void *thread) {
    ((struct thread *)thread)->awaited = 0;
    __hold_signals();
}

/* Gives the signal, or an error as a negative number. The signals are blocked meanwhile, so no handler takes one. */
static int await_signal(unsigned wanted, long long deadline) {
    struct thread *self = __self;
    struct wait wait = {FOR_SIGNAL, NULL, deadline, .is_cancellation_point = 1, .description = "a signal"};
    unsigned old_mask = __signal_mask();
    int number, error = 0;
    self->awaited = wanted &= ~UNCATCHABLE;
    __set_signal_mask(old_mask | wanted);
    pthread_cleanup_push(stop_awaiting, self);
    while (!(number = take_pending(wanted)) && !error)
        error = __block(&wait);
    pthread_cleanup_pop(1);
    __change_signal_mask(old_mask);
    return number ? number : error == ETIMEDOUT ? -EAGAIN : error == RESTART ? -EINTR : -error;
}

int sigtimedwait(const sigset_t *set, siginfo_t *info, const struct timespec *timeout) {
    if (timeout && !is_duration(timeout))
        return __checked(-EINVAL);
    int is_endless = !timeout || timeout->tv_sec > MOST_SECONDS;
    long long deadline = is_endless ? 0 : __deadline_after(to_nanoseconds(timeout->tv_sec, timeout->tv_nsec));
    int number = await_signal(set->__bits, deadline);
    if (number > 0 && info)
        __describe_signal(number, info);
    return __checked(number);
}

int sigwaitinfo(const sigset_t *set, siginfo_t *info) { return sigtimedwait(set, info, NULL); }

int sigwait(const sigset_t *set, int *number) {
    int result;
    do
        result = await_signal(set->__bits, 0);
    while (result == -EINTR);
    if (result < 0)
        return -result;
    *number = result;
    return 0;
}
