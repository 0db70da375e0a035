/* Contexts. The stack that the program gives is a context's data stack, and the control stack is the library's.
 *
 * Nothing says when a program has done with a context that has not returned. Its control stack is used again when the
 * same context is next started on the same memory. */
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <ucontext.h>

#include "../signals/signals.h"
#include "stacks.h"

enum { BUCKETS = 1021 };

typedef void entry_point(long, long, long, long, long, long, long, long,
                         long, long, long, long, long, long, long, long);

/* The stacks of the contexts that have started and not returned. */
static struct stack *started[BUCKETS];
/* The one that is just starting. */
static const ucontext_t *starting;

static struct stack **link_to(const void *origin, unsigned data_limit) {
    struct stack **link = &started[((unsigned)(uintptr_t)origin + data_limit) % BUCKETS];
    while (*link && ((*link)->origin != origin || (*link)->data_limit != data_limit))
        link = &(*link)->next;
    return link;
}

static void release(struct stack **link) {
    struct stack *stack = *link;
    *link = stack->next;
    __release_stack(stack);
}

static void use_mask_of(const ucontext_t *context) {
    if (context->uc_sigmask.__bits != __signal_mask())
        __change_signal_mask(context->uc_sigmask.__bits);
}

static int go_to(const ucontext_t *);

/* A function takes as many of the arguments as it has parameters. */
static void run_context(void) {
    const long *a = starting->uc_mcontext.__arguments;
    const ucontext_t *successor = starting->uc_mcontext.__successor;
    entry_point *function = (entry_point *)starting->uc_mcontext.__function;
    function(a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8], a[9], a[10], a[11], a[12], a[13], a[14], a[15]);
    if (!successor)
        exit(0);
    use_mask_of(successor);
    const struct stack *own = __running_stack();
    release(link_to(own->origin, own->data_limit));
    exit(go_to(successor));
}

static int start(const ucontext_t *context) {
    char *data = context->uc_mcontext.__stack;
    struct stack **link = link_to(context, (uintptr_t)data);
    if (*link)
        release(link);
    struct stack *stack = __take_stack(context->uc_mcontext.__stack_size, data);
    if (!stack) {
        UNAVAILABLE("makecontext", "a program has 4 GiB of memory, and at most 20,000 stacks");
        return __checked(-ENOMEM);
    }
    stack->origin = context;
    stack->next = NULL;
    *link_to(context, stack->data_limit) = stack;
    starting = context;
    __launch(stack, run_context);
}

static int go_to(const ucontext_t *context) {
    if (context->uc_mcontext.__function)
        return start(context);
    long *place = (long *)context->uc_mcontext.__place;
    __enter_stack_of(place);
    __builtin_longjmp(place, 1);
}

long *__place_of_context(ucontext_t *context) {
    context->uc_sigmask.__bits = __signal_mask();
    context->uc_mcontext.__function = NULL;
    return context->uc_mcontext.__place;
}

int setcontext(const ucontext_t *context) {
    use_mask_of(context);
    return go_to(context);
}

void makecontext(ucontext_t *context, void (*function)(void), int count, ...) {
    if (count > __CONTEXT_ARGUMENTS) {
        UNAVAILABLE("makecontext", "a context's function takes at most 16 arguments");
        abort();
    }
#ifdef __TANDEM_BLOCKS__
    /* This is refused by name, before an argument is found to be no `long`. */
    __running_stack();
#endif
    mcontext_t *made = &context->uc_mcontext;
    *made = (mcontext_t){.__function = function, .__successor = context->uc_link,
                         .__stack = context->uc_stack.ss_sp, .__stack_size = context->uc_stack.ss_size};
    va_list list;
    va_start(list, count);
    for (int i = 0; i < count; i++)
        made->__arguments[i] = va_arg(list, long);
    va_end(list);
}

#undef getcontext
#undef swapcontext

/* Its own call ends here, so what it notes is good only for makecontext. */
int getcontext(ucontext_t *context) {
    __builtin_setjmp(__place_of_context(context));
    return 0;
}

int swapcontext(ucontext_t *old, const ucontext_t *new) {
    return __builtin_setjmp(__place_of_context(old)) ? 0 : setcontext(new);
}
