/* The scheduler, and what it knows of a thread.
 *
 * One thread runs at a time, until it blocks or comes to a scheduling point. The compiler puts those only in the
 * program's own code, so the library is never interrupted unless it calls __block, __yield or __tick.
 *
 * Traces do not record switches. A replay depends on every choice that is made here, and on the number of ticks. */
#ifndef _TANDEM_SCHEDULER_H
#define _TANDEM_SCHEDULER_H

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <setjmp.h>

#include "../tandem.h"

/* What a thread waits for. It decides whether a program in which all wait is in a deadlock. */
enum {
    FOR_LOCK = 1,
    /* A robust mutex, whose holder may end. */
    FOR_ROBUST_LOCK = 2,
    /* Other threads: their end, or their arrival at a barrier. */
    FOR_THREAD = 4,
    FOR_CONDITION = 8,
    /* A semaphore or a descriptor, which a signal's handler may use. */
    FOR_POST = 16,
    FOR_SIGNAL = 32,
    FOR_CHILD = 64
};

struct wait {
    int kind;
    /* What __wake_one and __wake_all are given to end the wait, or null. */
    const void *object;
    /* On the monotonic clock, or 0. */
    long long deadline;
    struct pollfd *descriptors;
    unsigned descriptor_count;
    _Bool is_cancellation_point;
    /* For the report of a deadlock. A `%` stands for the number that `other` points to then. */
    const char *description;
    const int *other;
    int result;
};

/* A thread is on one list of each kind at most. */
enum { IN_QUEUE, AMONG_SLEEPERS, AMONG_WATCHERS, AMONG_LIVING, LIST_KINDS };

struct list {
    struct thread *first, *last;
};

struct thread {
    /* From 1, in the order of creation. It is also the thread's pthread_t. */
    int id;
    enum { RUNNING, READY, BLOCKED, ENDED } state;
    struct {
        struct thread *next, *previous;
    } links[LIST_KINDS];
    /* Set while it is blocked. */
    struct wait *wait;

    /* Sets of signals. It takes the awaited ones with sigwait. */
    unsigned blocked, pending, awaited;
    _Bool is_cancelled, defers_cancel, cancels_anywhere;
    struct __cleanup *cleanup;
    struct specific *specifics;
    unsigned specific_count;
    int held_streams;

    _Bool has_started, is_detached, is_being_joined;
    /* One of these two is its function. */
    void *(*start)(void *);
    int (*standard_start)(void *);
    void *argument, *result;
    /* Null for the first thread. */
    struct stack *stack;
    /* The distance from the first thread's thread-local objects to its own. */
    unsigned locals_shift;
    jmp_buf place;
    /* The next that may be asked for by an id with the same hash. */
    struct thread *next_known;
    char name[16];
};

#define FOR_EACH(thread, list, kind) \
    for (struct thread *thread = (list).first; thread; thread = thread->links[kind].next)

/* scheduler.c */

/* What __block gives if every handler that has interrupted it has SA_RESTART. */
enum { RESTART = WOULD_WAIT };

extern struct thread __first_thread, *__self;
/* The sleepers are in the order of their deadlines. The watchers wait for descriptors. */
extern struct list __living, __sleepers, __watchers;
/* The kinds of wait that there have ever been. */
extern int __kinds_of_wait;
/* Whether choices are made at random. */
extern _Bool __is_shuffled;
extern unsigned __random_state;

void __insert_after(struct list *, int kind, struct thread *earlier, struct thread *);
void __remove_from(struct list *, int kind, struct thread *);
unsigned __random_below(unsigned limit);
/* Gives 0 when it is woken or a descriptor is ready, ETIMEDOUT, or after a signal's handler EINTR or RESTART. */
int __block(struct wait *);
void __make_ready(struct thread *);
void __end_wait(struct thread *, int result);
/* Gives the thread that has waited longest, or null. */
struct thread *__wake_one(const void *object);
/* Gives whether any has waited. */
int __wake_all(const void *object);
/* Lets the threads that are ready go first. */
void __yield(void);
/* Returns when this thread, which is not RUNNING, is that again. */
void __run_others(void);

static inline int has_due_signal(const struct thread *thread) {
    return (thread->pending & ~thread->blocked) != 0;
}

static inline int must_end(const struct thread *thread, int is_at_cancellation_point) {
    return thread->is_cancelled && !thread->defers_cancel && (is_at_cancellation_point || thread->cancels_anywhere);
}

/* These are weak in scheduler.c. Only a program with threads or handlers links their own files. */

/* A scheduling point. */
void __tick(void);
/* Says that the world has become worth asking often. */
void __look_soon(void);
/* Called on news from outside. A signal that was sent before that is handled at the point which follows the call. */
void __look_for_earlier_signals(void);
/* Returns when some thread switches back to this one. */
void __switch_to(struct thread *);
void __signals_arrived(unsigned signals);
/* Acts on this thread's due signals. Gives EINTR or RESTART, or 0 if no handler has run. */
int __run_handlers(void);
/* The same after signals have been unblocked, with those that have come for the whole program meanwhile. */
void __catch_up_on_signals(void);
void __run_key_destructors(void);

/* points.c */

/* Has the compiler put in scheduling points. */
void __need_scheduling_points(void);
/* Gives threads turns of so many ticks on average. */
void __set_turn(unsigned ticks);

/* world.c */

int __tandem_wait(const void *list, unsigned size, long long deadline, int may_give_up, void *answer,
                  unsigned capacity);

extern unsigned __held_signals, __handled_signals;
/* The object of a wait for a child process. */
extern const char __children;
extern int __child_waiters;

/* Wakes whatever can go on by now. A look at a scheduling point and one within a call are counted apart. */
void __look(int is_at_point);
/* Called when no thread is ready. Gives a thread that is to run although it is blocked, or null. */
struct thread *__idle(void);
/* Called by a thread that is not RUNNING. If it has been switched to for its part of a report, gives the next. */
struct thread *__report_if_asked(void);
/* Turns a time on a clock into a deadline. Gives 0 or EINVAL. */
int __deadline_at(int clock, const struct timespec *, long long *deadline);
long long __deadline_after(long long nanoseconds);

/* transfers.c */

/* Set once the program has something besides one thread to attend to. */
extern _Bool __is_scheduling;
/* Set while the child of a vfork runs, on its parent's thread. No other gets a turn. */
extern _Bool __is_in_child;
/* Waits until a descriptor has one of these flags. Gives 0 or -EINTR. */
int __await_descriptor(int fd, int flags, struct __stream *);

/* stream_locks.c */

void __hold_stream(struct __stream *);
void __let_go_of_stream(struct __stream *);
void __hide_held_streams(void);
void __show_held_streams(void);
void __release_held_streams(void);

/* join.c */

/* Of those that are alive. */
extern int __thread_count;
/* The thread with this id if it is alive or not yet joined, or null. */
struct thread *__find_thread(pthread_t);
void __add_thread(struct thread *);

/* mutex.c: as the functions of POSIX, without a scheduling point. `time` may be null. */
int __lock_mutex(pthread_mutex_t *, int clock, const struct timespec *time);
int __unlock_mutex(pthread_mutex_t *);

#endif
