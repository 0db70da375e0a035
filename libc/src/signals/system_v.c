/* The simplified calls of System V. */
#define _GNU_SOURCE
#include "signals.h"

static int change_one(int how, int number, sigset_t *old) {
    return is_signal(number) ? sigprocmask(how, &(sigset_t){BIT(number)}, old) : __checked(-EINVAL);
}

int sighold(int number) { return change_one(SIG_BLOCK, number, NULL); }
int sigrelse(int number) { return change_one(SIG_UNBLOCK, number, NULL); }
int sigignore(int number) { return sigaction(number, &(struct sigaction){.sa_handler = SIG_IGN}, NULL); }

int sigpause(int number) {
    return is_signal(number) ? sigsuspend(&(sigset_t){__signal_mask() & ~BIT(number)}) : __checked(-EINVAL);
}

__sighandler_t sigset(int number, __sighandler_t handler) {
    struct sigaction action = {.sa_handler = handler}, old;
    sigset_t old_mask;
    int holds = handler == SIG_HOLD;
    if (sigaction(number, holds ? NULL : &action, &old) < 0)
        return SIG_ERR;
    change_one(holds ? SIG_BLOCK : SIG_UNBLOCK, number, &old_mask);
    return old_mask.__bits & BIT(number) ? SIG_HOLD : old.sa_handler;
}
