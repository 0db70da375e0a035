/* Setting the actions of signals, and sending them. */
#include "../process/identity.h"
#include "signals.h"

/* Those whose handlers `signal` is to set without SA_RESTART. */
static unsigned interrupting;

static int exchange_action(int number, const struct sigaction *action, struct sigaction *old) {
    if (!is_signal(number) || (action && BIT(number) & UNCATCHABLE))
        return __checked(-EINVAL);
    /* This may be a point, so it comes before the new handler could run. */
    __need_scheduling_points();
    /* One that has already come is for the old action. */
    if (action && !__is_in_child && __held_signals & BIT(number)) {
        __look(0);
        __run_handlers();
    }
    struct sigaction previous = __signal_action(number);
    /* All that lasts of the actions in the child of a vfork is which signals it ignores. */
    if (action && __is_in_child && action->sa_handler == SIG_IGN)
        __ignored_in_child |= BIT(number);
    else if (action && __is_in_child)
        __ignored_in_child &= ~BIT(number);
    else if (action)
        __set_signal_action(number, action);
    if (old)
        *old = previous;
    return 0;
}

__sighandler_t signal(int number, __sighandler_t handler) {
    int restarts = is_signal(number) && !(interrupting & BIT(number));
    struct sigaction action = {.sa_handler = handler, .sa_flags = restarts ? SA_RESTART : 0}, old;
    return exchange_action(number, &action, &old) ? SIG_ERR : old.sa_handler;
}

int sigaction(int number, const struct sigaction *action, struct sigaction *old) {
    return exchange_action(number, action, old);
}

int siginterrupt(int number, int interrupts) {
    if (!is_signal(number))
        return __checked(-EINVAL);
    interrupting = interrupts ? interrupting | BIT(number) : interrupting & ~BIT(number);
    struct sigaction action = __signal_action(number);
    action.sa_flags = interrupts ? action.sa_flags & ~SA_RESTART : action.sa_flags | SA_RESTART;
    return exchange_action(number, &action, NULL);
}

int raise(int number) {
    if (is_signal(number))
        __raise(number);
    else if (number != 0)
        return __checked(-EINVAL);
    return 0;
}

int kill(pid_t process, int number) {
    if (number != 0 && !is_signal(number))
        return __checked(-EINVAL);
    if (!is_own_process(process))
        return __checked(__tandem_signal_child(process, number));
    if (number != 0) {
        __signal_program(number);
        __run_handlers();
    }
    return 0;
}

/* The value reaches only this program's own handlers. */
int sigqueue(pid_t process, int number, union sigval value) {
    if (process != __identity()->process)
        DIFFERS("sigqueue", "another process gets the signal without its value");
    else if (is_signal(number))
        __origins[number] = (struct origin){SI_QUEUE, value};
    return kill(process, number);
}

int killpg(pid_t group, int number) {
    return group < 0 ? __checked(-EINVAL) : kill(-group, number);
}

int pthread_kill(pthread_t id, int number) {
    struct thread *thread = __find_thread(id);
    if (number != 0 && !is_signal(number))
        return EINVAL;
    if (!thread)
        return ESRCH;
    if (number != 0 && thread->state != ENDED) {
        __signal_thread(thread, number);
        __run_handlers();
    }
    return 0;
}
