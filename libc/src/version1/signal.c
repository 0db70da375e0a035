/* For traces of version 1: only the signals that the program sends itself.
 * A signal is not blocked while its handler runs, so one may longjmp out. */
#include <errno.h>
#include <signal.h>

#include "../tandem.h"
#include "../process/identity.h"

#define BIT(signal) (1U << (signal))
#define UNCATCHABLE (BIT(SIGKILL) | BIT(SIGSTOP))
#define HARMLESS \
    (BIT(SIGCHLD) | BIT(SIGCONT) | BIT(SIGSTOP) | BIT(SIGTSTP) | BIT(SIGTTIN) | BIT(SIGTTOU) | BIT(SIGURG) | \
     BIT(SIGWINCH))

static struct sigaction actions[NSIG];
static unsigned blocked, pending;

static int invalid(void) {
    errno = EINVAL;
    return -1;
}

static int exists(int number) {
    return number > 0 && number < NSIG;
}

static void deliver(int number) {
    if (blocked & BIT(number)) {
        pending |= BIT(number);
        return;
    }
    struct sigaction action = actions[number];
    if (action.sa_handler == SIG_IGN)
        return;
    if (action.sa_handler == SIG_DFL) {
        if (BIT(number) & HARMLESS)
            return;
        __tandem_kill(number);
    }
    if (action.sa_flags & SA_RESETHAND)
        actions[number].sa_handler = SIG_DFL;
    if (action.sa_flags & SA_SIGINFO) {
        siginfo_t info = {.si_signo = number, .si_code = SI_USER, .si_pid = PROCESS_ID, .si_uid = USER_ID};
        action.sa_sigaction(number, &info, NULL);
    } else {
        action.sa_handler(number);
    }
}

static int exchange_action(int number, const struct sigaction *action, struct sigaction *old) {
    if (!exists(number) || (action && BIT(number) & UNCATCHABLE))
        return invalid();
    struct sigaction previous = actions[number];
    if (action)
        actions[number] = *action;
    if (old)
        *old = previous;
    __deliver_signal = deliver;
    return 0;
}

__sighandler_t signal(int number, __sighandler_t handler) {
    struct sigaction action = {.sa_handler = handler}, old;
    return exchange_action(number, &action, &old) ? SIG_ERR : old.sa_handler;
}

int sigaction(int number, const struct sigaction *action, struct sigaction *old) {
    return exchange_action(number, action, old);
}

int raise(int number) {
    if (exists(number))
        deliver(number);
    else if (number != 0)
        return invalid();
    return 0;
}

int kill(pid_t process, int number) {
    if (process == PROCESS_ID || process == 0)
        return raise(number);
    errno = ESRCH;
    return -1;
}

int sigprocmask(int how, const sigset_t *set, sigset_t *old) {
    unsigned previous = blocked;
    if (set) {
        if (how < SIG_BLOCK || how > SIG_SETMASK)
            return invalid();
        blocked = how == SIG_BLOCK ? blocked | set->__bits : how == SIG_UNBLOCK ? blocked & ~set->__bits : set->__bits;
        blocked &= ~UNCATCHABLE;
    }
    if (old)
        old->__bits = previous;
    __deliver_signal = deliver;
    while (pending & ~blocked) {
        int number = __builtin_ctz(pending & ~blocked);
        pending &= ~BIT(number);
        deliver(number);
    }
    return 0;
}

int sigpending(sigset_t *set) {
    set->__bits = pending;
    return 0;
}

int sigemptyset(sigset_t *set) {
    set->__bits = 0;
    return 0;
}

int sigfillset(sigset_t *set) {
    set->__bits = ~0U;
    return 0;
}

int sigaddset(sigset_t *set, int number) {
    if (!exists(number))
        return invalid();
    set->__bits |= BIT(number);
    return 0;
}

int sigdelset(sigset_t *set, int number) {
    if (!exists(number))
        return invalid();
    set->__bits &= ~BIT(number);
    return 0;
}

int sigismember(const sigset_t *set, int number) {
    return exists(number) ? (set->__bits & BIT(number)) != 0 : invalid();
}

int pthread_sigmask(int how, const sigset_t *set, sigset_t *old) { return sigprocmask(how, set, old) ? EINVAL : 0; }
