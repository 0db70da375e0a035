/* Sets of signals. */
#define _GNU_SOURCE
#include "signals.h"

int sigemptyset(sigset_t *set) {
    set->__bits = 0;
    return 0;
}

int sigfillset(sigset_t *set) {
    set->__bits = ~0U;
    return 0;
}

int sigaddset(sigset_t *set, int number) {
    if (!is_signal(number))
        return __checked(-EINVAL);
    set->__bits |= BIT(number);
    return 0;
}

int sigdelset(sigset_t *set, int number) {
    if (!is_signal(number))
        return __checked(-EINVAL);
    set->__bits &= ~BIT(number);
    return 0;
}

int sigismember(const sigset_t *set, int number) {
    return is_signal(number) ? (set->__bits & BIT(number)) != 0 : __checked(-EINVAL);
}

int sigisemptyset(const sigset_t *set) {
    return (set->__bits & ~BIT(0)) == 0;
}

int sigandset(sigset_t *result, const sigset_t *a, const sigset_t *b) {
    result->__bits = a->__bits & b->__bits;
    return 0;
}

int sigorset(sigset_t *result, const sigset_t *a, const sigset_t *b) {
    result->__bits = a->__bits | b->__bits;
    return 0;
}
