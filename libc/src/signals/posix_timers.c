/* timer_create. Each timer is a thread that sleeps until it is due, and then sends the signal or calls the function. */
#define _GNU_SOURCE
#include <limits.h>
#include <stdlib.h>
#include <time.h>

#include "../time/durations.h"
#include "signals.h"

/* A function that is called on the timer's thread needs room. */
enum { SMALL_STACK = 64 << 10 };

struct timer {
    clockid_t clock;
    struct sigevent event;
    /* In nanoseconds, on the monotonic clock. A timer that is stopped is due at 0. */
    long long due, interval;
    int overruns;
    _Bool is_deleted;
};

static long long now(void) {
    return __tandem_clock(CLOCK_MONOTONIC);
}

static void ring(struct timer *timer) {
    long long missed = timer->interval ? (now() - timer->due) / timer->interval : 0;
    timer->overruns = missed < DELAYTIMER_MAX ? missed : DELAYTIMER_MAX;
    timer->due = timer->interval ? timer->due + (missed + 1) * timer->interval : 0;
    if (timer->event.sigev_notify == SIGEV_THREAD) {
        timer->event.sigev_notify_function(timer->event.sigev_value);
    } else if (timer->event.sigev_notify == SIGEV_SIGNAL) {
        __origins[timer->event.sigev_signo] = (struct origin){SI_TIMER, timer->event.sigev_value};
        __signal_program(timer->event.sigev_signo);
    }
}

static void *keep_time(void *argument) {
    struct timer *timer = argument;
    while (!timer->is_deleted) {
        long long due = timer->due;
        struct wait wait = {FOR_CONDITION, timer, due, .description = "its timer to be set"};
        if (__block(&wait) == ETIMEDOUT && timer->due == due && !timer->is_deleted)
            ring(timer);
    }
    free(timer);
    return NULL;
}

static int start_thread(struct timer *timer) {
    pthread_attr_t attributes;
    pthread_t thread;
    unsigned mask = __signal_mask();
    pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    if (timer->event.sigev_notify != SIGEV_THREAD)
        pthread_attr_setstacksize(&attributes, SMALL_STACK);
    /* The thread inherits this mask, and so takes no signal. */
    __set_signal_mask(~0U);
    int error = pthread_create(&thread, &attributes, keep_time, timer);
    __change_signal_mask(mask);
    pthread_attr_destroy(&attributes);
    return error;
}

static int check_request(clockid_t clock, const struct sigevent *event) {
    if (clock == CLOCK_PROCESS_CPUTIME_ID || clock == CLOCK_THREAD_CPUTIME_ID) {
        UNAVAILABLE("timer_create", "only `setitimer` counts processor time");
        return -ENOTSUP;
    }
    int is_clock = clock == CLOCK_REALTIME || clock == CLOCK_MONOTONIC || clock == CLOCK_BOOTTIME;
    int is_event = !event || event->sigev_notify == SIGEV_NONE || event->sigev_notify == SIGEV_THREAD ||
                   (event->sigev_notify == SIGEV_SIGNAL && is_signal(event->sigev_signo));
    return is_clock && is_event ? 0 : -EINVAL;
}

int timer_create(clockid_t clock, struct sigevent *event, timer_t *id) {
    struct timer *timer;
    if (__checked(check_request(clock, event)) < 0 || !(timer = malloc(sizeof *timer)))
        return -1;
    struct sigevent usual = {.sigev_value.sival_ptr = timer, .sigev_signo = SIGALRM, .sigev_notify = SIGEV_SIGNAL};
    *timer = (struct timer){.clock = clock, .event = event ? *event : usual};
    int error = start_thread(timer);
    if (error)
        free(timer);
    else
        *id = timer;
    return __checked(-error);
}

int timer_delete(timer_t id) {
    ((struct timer *)id)->is_deleted = 1;
    __wake_all(id);
    return 0;
}

int timer_gettime(timer_t id, struct itimerspec *setting) {
    const struct timer *timer = id;
    long long left = timer->due ? timer->due - now() : 0;
    if (timer->due && left <= 0)
        left = timer->interval ? timer->interval + left % timer->interval : 0;
    setting->it_value = (struct timespec){left / SECOND, left % SECOND};
    setting->it_interval = (struct timespec){timer->interval / SECOND, timer->interval % SECOND};
    return 0;
}

int timer_settime(timer_t id, int flags, const struct itimerspec *setting, struct itimerspec *old) {
    struct timer *timer = id;
    if (!is_duration(&setting->it_value) || !is_duration(&setting->it_interval))
        return __checked(-EINVAL);
    long long value = to_nanoseconds(setting->it_value.tv_sec, setting->it_value.tv_nsec);
    long long interval = to_nanoseconds(setting->it_interval.tv_sec, setting->it_interval.tv_nsec);
    long long origin = flags & TIMER_ABSTIME ? __tandem_clock(timer->clock) : 0;
    if (old)
        timer_gettime(id, old);
    timer->due = value ? __deadline_after(value > origin ? value - origin : 0) : 0;
    timer->interval = value ? interval : 0;
    __wake_all(id);
    return 0;
}

int timer_getoverrun(timer_t id) {
    return ((struct timer *)id)->overruns;
}
