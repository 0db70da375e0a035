/* Starting threads, and switching between them. */
#include <stdint.h>
#include <string.h>

#include "../memory/heap.h"
#include "attributes.h"
#include "scheduler.h"
#include "stacks.h"

long long __tandem_schedule(void);

/* In ticks. A seed picks its own from the powers of two up to this. */
enum { USUAL_TURN_BITS = 8 };

/* A thread that does not choose its size takes no more than this part of the room that is left. */
enum { SHARE_OF_ROOM = 16 };

/* Code reaches a thread-local object at its address in the first thread plus this. */
unsigned __tandem_locals_shift;

#ifdef __TANDEM_BLOCKS__
/* These engines refuse a thread when its stack is taken, so the three are never used. */
static char __tandem_locals_start[1], __tandem_locals_size[1], __tandem_locals_align[1];
#else
/* The linker gives these three their addresses. A spare copy follows the first thread's objects. */
extern char __tandem_locals_start[], __tandem_locals_size[], __tandem_locals_align[];
#endif

static int last_id = 1;

static void run_thread(void) {
    struct thread *self = __self;
    pthread_exit(self->start ? self->start(self->argument) : (void *)(intptr_t)self->standard_start(self->argument));
}

/* A function that calls setjmp keeps all its variables in memory, so this one does little else. */
static void leave_for(struct thread *next, jmp_buf place) {
    if (_setjmp(place))
        return;
    if (!next->has_started) {
        next->has_started = 1;
        __launch(next->stack, run_thread);
    }
    __enter_stack_of(next->place);
    __builtin_longjmp(next->place, 1);
}

void __switch_to(struct thread *next) {
    struct thread *self = __self;
    if (self->held_streams)
        __hide_held_streams();
    __self = next;
    __tandem_locals_shift = next->locals_shift;
    leave_for(next, self->place);
    if (self->held_streams)
        __show_held_streams();
}

static void use_seed(unsigned long long seed) {
    const unsigned long long golden_ratio = 0x9E3779B97F4A7C15;
    __is_shuffled = seed != 0;
    __random_state = seed * golden_ratio >> 32 | 1;
    __set_turn(1U << (__is_shuffled ? __random_below(USUAL_TURN_BITS + 1) : USUAL_TURN_BITS));
}

static int begin_scheduling(void) {
    static _Bool has_begun;
    if (has_begun)
        return 0;
    long long seed = __tandem_schedule();
    if (seed < 0)
        return -seed;
    has_begun = __is_scheduling = 1;
    use_seed(seed);
    return 0;
}

/* All stacks lie in 4 GiB, so the more threads there are, the less a further one gets. */
static size_t fitting_stack_size(void) {
    static const struct {
        int threads;
        size_t size;
    } steps[] = {{32, USUAL_STACK_SIZE}, {256, 1 << 20}, {2048, 256 << 10}, {__INT_MAX__, 64 << 10}};
    int step = 0;
    while (__thread_count >= steps[step].threads)
        step++;
    size_t size = steps[step].size;
    while (size > PTHREAD_STACK_MIN && size > __room_for_stacks() / SHARE_OF_ROOM)
        size /= 2;
    return size;
}

/* Its thread-local objects follow it in the same block. */
static struct thread *new_thread(void) {
    uintptr_t first = (uintptr_t)__tandem_locals_start;
    size_t size = (uintptr_t)__tandem_locals_size, align = (uintptr_t)__tandem_locals_align;
    struct thread *thread = __allocate_zeroed(sizeof *thread + align + size);
    if (!thread)
        return NULL;
    char *after = (char *)(thread + 1), *locals = after + -(uintptr_t)after % align;
    memcpy(locals, (void *)(first + size), size);
    thread->locals_shift = (uintptr_t)locals - first;
    return thread;
}

int __start_thread(pthread_t *id, const pthread_attr_t *attributes, void *(*start)(void *),
                   int (*standard_start)(void *), void *argument) {
    const struct settings *settings = __settings_of(attributes);
    if (settings->inheritance == PTHREAD_EXPLICIT_SCHED && settings->policy != SCHED_OTHER)
        return EPERM;
    int error = begin_scheduling();
    if (error)
        return error;
    size_t size = settings->stack_size ? settings->stack_size : fitting_stack_size();
    struct stack *stack = __take_stack(size, settings->stack);
    struct thread *thread = stack ? new_thread() : NULL;
    if (!thread) {
        if (stack)
            __release_stack(stack);
        UNAVAILABLE(start ? "pthread_create" : "thrd_create",
                    "a program has 4 GiB of memory, and at most 20,000 stacks; smaller stacks may help");
        return EAGAIN;
    }

    *id = thread->id = ++last_id;
    thread->stack = stack;
    thread->start = start;
    thread->standard_start = standard_start;
    thread->argument = argument;
    thread->is_detached = settings->detach_state == PTHREAD_CREATE_DETACHED;
    thread->blocked = __self->blocked;
    memcpy(thread->name, __self->name, sizeof thread->name);
    __add_thread(thread);
    __make_ready(thread);
    __need_scheduling_points();
    return 0;
}

int pthread_create(pthread_t *id, const pthread_attr_t *attributes, void *(*start)(void *), void *argument) {
    return __start_thread(id, attributes, start, NULL, argument);
}
