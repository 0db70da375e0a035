/* Which threads are ready and which wait, and who runs next. */
#include "scheduler.h"

#include <stdint.h>

/* The waiters for all objects share so many queues, so a lock or a condition variable needs no room for its own. */
enum { WAIT_QUEUES = 251 };
/* A shuffled schedule takes one of the first so many threads that are ready. */
enum { SHUFFLED_CHOICES = 4 };

struct thread __first_thread = {.id = 1, .has_started = 1};
struct thread *__self = &__first_thread;
struct list __living = {&__first_thread, &__first_thread};
struct list __sleepers;
struct list __watchers;
int __kinds_of_wait;
_Bool __is_shuffled;
unsigned __random_state = 1;

static struct list ready, wait_queues[WAIT_QUEUES];

WEAK void __tick(void) {}
WEAK void __look_soon(void) {}
WEAK void __look_for_earlier_signals(void) {}
WEAK void __switch_to(struct thread *thread) { (void)thread; }
WEAK void __signals_arrived(unsigned signals) { (void)signals; }
WEAK int __run_handlers(void) { return 0; }
WEAK void __catch_up_on_signals(void) {}
WEAK void __run_key_destructors(void) {}

/* With no `earlier` one, it becomes the first. */
void __insert_after(struct list *list, int kind, struct thread *earlier, struct thread *thread) {
    struct thread **from_before = earlier ? &earlier->links[kind].next : &list->first;
    struct thread *later = *from_before;
    struct thread **from_after = later ? &later->links[kind].previous : &list->last;
    thread->links[kind].previous = earlier;
    thread->links[kind].next = later;
    *from_before = *from_after = thread;
}

void __remove_from(struct list *list, int kind, struct thread *thread) {
    struct thread *earlier = thread->links[kind].previous, *later = thread->links[kind].next;
    *(earlier ? &earlier->links[kind].next : &list->first) = later;
    *(later ? &later->links[kind].previous : &list->last) = earlier;
}

/* A generator of Marsaglia's kind, whose state is never 0. */
unsigned __random_below(unsigned limit) {
    __random_state ^= __random_state << 13;
    __random_state ^= __random_state >> 17;
    __random_state ^= __random_state << 5;
    return __random_state % limit;
}

static struct list *queue_for(const void *object) {
    return &wait_queues[(unsigned)(uintptr_t)object % WAIT_QUEUES];
}

void __make_ready(struct thread *thread) {
    thread->state = READY;
    __insert_after(&ready, IN_QUEUE, ready.last, thread);
}

static struct thread *take_ready(void) {
    struct thread *chosen = ready.first;
    if (!chosen)
        return NULL;
    for (unsigned skip = __is_shuffled ? __random_below(SHUFFLED_CHOICES) : 0; skip; skip--)
        chosen = chosen->links[IN_QUEUE].next ? chosen->links[IN_QUEUE].next : ready.first;
    __remove_from(&ready, IN_QUEUE, chosen);
    chosen->state = RUNNING;
    return chosen;
}

void __run_others(void) {
    struct thread *self = __self, *next = take_ready();
    for (;;) {
        if (next && next != self)
            __switch_to(next);
        if (self->state == RUNNING)
            return;
        next = __report_if_asked();
        if (!next)
            next = take_ready();
        if (!next)
            next = __idle();
    }
}

void __yield(void) {
    if (!ready.first)
        return;
    __make_ready(__self);
    __run_others();
}

static void add_sleeper(struct thread *thread) {
    struct thread *earlier = __sleepers.last;
    while (earlier && earlier->wait->deadline > thread->wait->deadline)
        earlier = earlier->links[AMONG_SLEEPERS].previous;
    __insert_after(&__sleepers, AMONG_SLEEPERS, earlier, thread);
}

static void begin_wait(struct thread *thread, struct wait *wait) {
    thread->state = BLOCKED;
    thread->wait = wait;
    __kinds_of_wait |= wait->kind;
    if (wait->object) {
        struct list *queue = queue_for(wait->object);
        __insert_after(queue, IN_QUEUE, queue->last, thread);
    }
    if (wait->deadline)
        add_sleeper(thread);
    if (wait->descriptor_count)
        __insert_after(&__watchers, AMONG_WATCHERS, __watchers.last, thread);
    __child_waiters += wait->kind == FOR_CHILD;
    if (wait->deadline || wait->descriptor_count || wait->kind == FOR_CHILD)
        __look_soon();
}

void __end_wait(struct thread *thread, int result) {
    struct wait *wait = thread->wait;
    if (wait->object)
        __remove_from(queue_for(wait->object), IN_QUEUE, thread);
    if (wait->deadline)
        __remove_from(&__sleepers, AMONG_SLEEPERS, thread);
    if (wait->descriptor_count)
        __remove_from(&__watchers, AMONG_WATCHERS, thread);
    __child_waiters -= wait->kind == FOR_CHILD;
    wait->result = result;
    thread->wait = NULL;
    __make_ready(thread);
}

/* The thread is on no list while a handler runs, so that may block in turn, or leave by longjmp. */
int __block(struct wait *wait) {
    struct thread *self = __self;
    for (;;) {
        if (must_end(self, wait->is_cancellation_point))
            __cancellation_point();
        wait->result = EINTR;
        if (!has_due_signal(self)) {
            begin_wait(self, wait);
            __run_others();
        }
        int interruption = has_due_signal(self) ? __run_handlers() : 0;
        if (wait->result != EINTR)
            return wait->result;
        if (interruption)
            return interruption;
    }
}

struct thread *__wake_one(const void *object) {
    FOR_EACH (thread, *queue_for(object), IN_QUEUE) {
        if (thread->wait->object == object) {
            __end_wait(thread, 0);
            return thread;
        }
    }
    return NULL;
}

int __wake_all(const void *object) {
    int has_woken = 0;
    for (struct thread *thread = queue_for(object)->first, *next; thread; thread = next) {
        next = thread->links[IN_QUEUE].next;
        if (thread->wait->object == object) {
            __end_wait(thread, 0);
            has_woken = 1;
        }
    }
    return has_woken;
}
