/* The stack for handlers, which is only noted. Programs give one for the sake of faults, and those reach no handler. */
#include "signals.h"

static _Thread_local stack_t noted = {.ss_flags = SS_DISABLE};

int sigaltstack(const stack_t *stack, stack_t *old) {
    stack_t previous = noted;
    if (stack && stack->ss_flags & ~(SS_DISABLE | SS_ONSTACK))
        return __checked(-EINVAL);
    if (stack && !(stack->ss_flags & SS_DISABLE) && stack->ss_size < MINSIGSTKSZ)
        return __checked(-ENOMEM);
    if (stack && stack->ss_flags & SS_DISABLE)
        noted = (stack_t){.ss_flags = SS_DISABLE};
    else if (stack)
        noted = (stack_t){stack->ss_sp, 0, stack->ss_size};
    if (old)
        *old = previous;
    return 0;
}
