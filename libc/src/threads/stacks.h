/* The stacks of threads and contexts. Each has a control stack, which only DLX keeps in memory, and a data stack. */
#ifndef _TANDEM_STACKS_H
#define _TANDEM_STACKS_H

#include <stddef.h>

struct stack {
    unsigned number;
    /* Each of its parts has room for 2 to this power of bytes. */
    int size_class;
    _Bool is_in_use, owns_data;
    unsigned control_limit, control_top, data_limit, data_top;
    /* The next that is free, or else whatever its user links here. */
    struct stack *next;
    /* For a context's: the context that it was started from. */
    const void *origin;
};

/* With room for `size` bytes, or null. If `data` is not null, the data stack is the `size` bytes there. */
struct stack *__take_stack(size_t size, void *data);
/* The stack stays as it is until another is taken, so the caller may be on it. */
void __release_stack(struct stack *);
/* Leaves the running stack as it is, and calls `entry` on this one. */
_Noreturn void __launch(struct stack *, void (*entry)(void));
struct stack *__running_stack(void);
const struct stack *__main_stack(void);
/* The bytes that neither the heap nor a stack has. */
size_t __room_for_stacks(void);

#endif
