/* The scheduler's dealings with the world: times, descriptors and signals, and the report of a deadlock. */
#include <limits.h>
#include <signal.h>
#include <stdint.h>

#include "../files.h"
#include "../signals/signals.h"
#include "../time/durations.h"

int __tandem_look(const void *list, unsigned size, long long deadline, int count, void *answer, unsigned capacity);
void __tandem_waiting(int thread, const char *description, int other);
void __tandem_deadlock(int is_final);

/* The answer to the first two is the time, the signals, and the flags of each descriptor. */
enum { NUMBER_SIZE = 8, ENTRY_SIZE = 4, FLAGS_SIZE = 2 };

#define SENT_FROM_OUTSIDE \
    (BIT(SIGHUP) | BIT(SIGINT) | BIT(SIGQUIT) | BIT(SIGTERM) | BIT(SIGUSR1) | BIT(SIGUSR2) | BIT(SIGWINCH))

unsigned __held_signals;
unsigned __handled_signals;
const char __children = 0;
int __child_waiters;

/* The thread whose turn it is to say what it waits for. */
static struct thread *reporter;
static _Bool is_final_report, has_reported;

static unsigned count_descriptors(void) {
    unsigned count = 0;
    FOR_EACH (thread, __watchers, AMONG_WATCHERS)
        for (unsigned i = 0; i < thread->wait->descriptor_count; i++)
            count += thread->wait->descriptors[i].fd >= 0;
    return count;
}

static void list_descriptors(unsigned char *entry) {
    FOR_EACH (thread, __watchers, AMONG_WATCHERS) {
        for (unsigned i = 0; i < thread->wait->descriptor_count; i++) {
            const struct pollfd *wanted = &thread->wait->descriptors[i];
            if (wanted->fd < 0)
                continue;
            unsigned fd = wanted->fd < UINT16_MAX ? wanted->fd : UINT16_MAX;
            *entry++ = fd;
            *entry++ = fd >> CHAR_BIT;
            *entry++ = wanted->events;
            *entry++ = (unsigned short)wanted->events >> CHAR_BIT;
        }
    }
}

static void wake_watchers(const unsigned char *flags) {
    for (struct thread *thread = __watchers.first, *next; thread; thread = next) {
        next = thread->links[AMONG_WATCHERS].next;
        int found = 0;
        for (unsigned i = 0; i < thread->wait->descriptor_count; i++) {
            struct pollfd *wanted = &thread->wait->descriptors[i];
            if (wanted->fd < 0)
                continue;
            found |= wanted->revents = flags[0] | flags[1] << CHAR_BIT;
            flags += FLAGS_SIZE;
        }
        if (found)
            __end_wait(thread, 0);
    }
}

/* Makes a wait or a look, which takes `argument`, and acts on the answer. Gives the event's result. */
static int ask(int blocks, int argument) {
    unsigned count = count_descriptors();
    unsigned char list[count * ENTRY_SIZE + 1], answer[2 * NUMBER_SIZE + count * FLAGS_SIZE];
    list_descriptors(list);
    long long deadline = __sleepers.first ? __sleepers.first->wait->deadline : -1;
    int result = blocks ? __tandem_wait(list, count * ENTRY_SIZE, deadline, argument, answer, sizeof answer)
                        : __tandem_look(list, count * ENTRY_SIZE, deadline, argument, answer, sizeof answer);
    if (result <= 0)
        return result;

    wake_watchers(answer + 2 * NUMBER_SIZE);
    long long now = record_number(answer);
    while (__sleepers.first && __sleepers.first->wait->deadline <= now)
        __end_wait(__sleepers.first, ETIMEDOUT);
    unsigned signals = record_number(answer + NUMBER_SIZE);
    if (signals & BIT(SIGCHLD))
        __wake_all(&__children);
    if (signals)
        __signals_arrived(signals);
    __look_soon();
    return result;
}

/* The count tells a replay which of the looks found something. Strict and Clight make only those in calls. */
void __look(int is_at_point) {
    static unsigned at_points, in_calls;
    if (__sleepers.first || __watchers.first || __held_signals || __child_waiters)
        ask(0, is_at_point ? ++at_points & INT_MAX : ++in_calls | ~INT_MAX);
}

/* Whether to report that all threads wait, if only the program itself could end that. */
static int suspects_deadlock(void) {
    int kinds = 0;
    FOR_EACH (thread, __living, AMONG_LIVING)
        kinds |= thread->wait->kind;
    int has_handler = (__handled_signals & SENT_FROM_OUTSIDE) != 0;
    int expects_signal = kinds & FOR_SIGNAL || (has_handler && kinds & FOR_POST);
    /* POSIX does not let a handler signal a condition variable, but programs do it. */
    is_final_report = !expects_signal && !(has_handler && kinds & FOR_CONDITION);
    if (kinds & FOR_CHILD || (has_reported && !is_final_report))
        return 0;
    return !expects_signal || kinds & (FOR_LOCK | FOR_ROBUST_LOCK);
}

struct thread *__idle(void) {
    int result = ask(1, !__sleepers.first && suspects_deadlock());
    if (result == -EDEADLK)
        return reporter = __living.first;
    if (result < 0)
        __end_wait(__living.first, -result);
    return NULL;
}

/* Each thread makes its own event, which so has that thread's place. */
struct thread *__report_if_asked(void) {
    struct thread *self = __self;
    if (reporter != self)
        return NULL;
    __tandem_waiting(self->id, self->wait->description, self->wait->other ? *self->wait->other : 0);
    reporter = self->links[AMONG_LIVING].next;
    if (!reporter) {
        __tandem_deadlock(is_final_report);
        has_reported = 1;
    }
    return reporter;
}

static long long later(long long time, long long nanoseconds) {
    if (nanoseconds > LLONG_MAX - time)
        return LLONG_MAX;
    return time + nanoseconds > 0 ? time + nanoseconds : 1;
}

long long __deadline_after(long long nanoseconds) {
    return later(__tandem_clock(CLOCK_MONOTONIC), nanoseconds);
}

int __deadline_at(int clock, const struct timespec *time, long long *deadline) {
    if (!is_fraction(time->tv_nsec) || (clock != CLOCK_REALTIME && clock != CLOCK_MONOTONIC))
        return EINVAL;
    long long moment = to_nanoseconds(time->tv_sec, time->tv_nsec);
    *deadline = clock == CLOCK_MONOTONIC ? later(0, moment) : __deadline_after(moment - __tandem_clock(clock));
    return 0;
}
