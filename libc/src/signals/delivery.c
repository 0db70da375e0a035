/* How a signal finds a thread, and what happens to it there. */
#include <sys/wait.h>

#include "../files.h"
#include "../process/identity.h"
#include "signals.h"

#define HARMLESS \
    (BIT(SIGCHLD) | BIT(SIGCONT) | BIT(SIGSTOP) | BIT(SIGTSTP) | BIT(SIGTTIN) | BIT(SIGTTOU) | BIT(SIGURG) | \
     BIT(SIGWINCH))
#define FROM_THE_WORLD \
    (BIT(SIGHUP) | BIT(SIGINT) | BIT(SIGQUIT) | BIT(SIGUSR1) | BIT(SIGUSR2) | BIT(SIGALRM) | BIT(SIGTERM) | \
     BIT(SIGCHLD) | BIT(SIGVTALRM) | BIT(SIGPROF) | BIT(SIGWINCH))

int __tandem_blocked_at_start(void);

unsigned __shared_pending;
unsigned __ignored_in_child;
struct origin __origins[NSIG];

static struct sigaction actions[NSIG];
static unsigned ignored_signals;
/* What the world was last told of those. */
static unsigned told_ignored;

/* Those that no thread would take the default action for. */
static unsigned blocked_or_awaited(void) {
    unsigned by_all = ~0U;
    for (const struct thread *thread = __living.first; thread && by_all; thread = thread->links[AMONG_LIVING].next)
        by_all &= thread->blocked | thread->awaited;
    return by_all;
}

/* A program inherits the signals that are ignored, as under nohup, and those that are blocked. Whatever depends on
 * either comes here first, so no thread has changed its mask yet. */
static void inherit(void) {
    static _Bool has_asked;
    if (has_asked)
        return;
    has_asked = 1;
    int inherited = __tandem_hold_signals(0, 0);
    for (int number = 1; inherited > 0 && number < NSIG; number++) {
        if (inherited & BIT(number)) {
            actions[number].sa_handler = SIG_IGN;
            ignored_signals |= BIT(number);
        }
    }
    int blocked = __tandem_blocked_at_start();
    FOR_EACH (thread, __living, AMONG_LIVING)
        thread->blocked |= blocked;
    __hold_signals();
}

unsigned __signal_mask(void) {
    inherit();
    return __self->blocked;
}

unsigned __ignored_signals(void) {
    inherit();
    return ignored_signals;
}

struct sigaction __signal_action(int number) {
    if (BIT(number) & (FROM_THE_WORLD | BIT(SIGPIPE)))
        inherit();
    return actions[number];
}

void __hold_signals(void) {
    unsigned held = (__handled_signals | blocked_or_awaited()) & FROM_THE_WORLD;
    if (held == __held_signals && (ignored_signals & FROM_THE_WORLD) == told_ignored)
        return;
    unsigned ignored = ignored_signals & FROM_THE_WORLD;
    if (__tandem_hold_signals(held, ignored) < 0)
        return;
    /* One may have come while it was held. */
    if (__held_signals & ~held)
        __look(0);
    if (held & ~__held_signals)
        __look_soon();
    __is_scheduling |= held != 0;
    __held_signals = held;
    told_ignored = ignored;
}

void __set_signal_mask(unsigned blocked) {
    struct thread *self = __self;
    unsigned unblocked = self->blocked & ~blocked;
    __deliver_signal = __raise;
    self->blocked = blocked & ~UNCATCHABLE;
    self->pending |= __shared_pending & ~self->blocked;
    __shared_pending &= self->blocked;
    __hold_signals();
    if (unblocked & __held_signals)
        __look(0);
}

void __change_signal_mask(unsigned blocked) {
    /* The signals that come meanwhile are the parent's. */
    if (__is_in_child) {
        __self->blocked = blocked & ~UNCATCHABLE;
        return;
    }
    __set_signal_mask(blocked);
    __run_handlers();
}

void __catch_up_on_signals(void) {
    __change_signal_mask(__self->blocked);
}

void __set_signal_action(int number, const struct sigaction *action) {
    __deliver_signal = __raise;
    actions[number] = *action;
    __handled_signals &= ~BIT(number);
    ignored_signals &= ~BIT(number);
    if (action->sa_handler == SIG_IGN) {
        ignored_signals |= BIT(number);
        __shared_pending &= ~BIT(number);
        FOR_EACH (thread, __living, AMONG_LIVING)
            thread->pending &= ~BIT(number);
    } else if (action->sa_handler != SIG_DFL) {
        __handled_signals |= BIT(number);
    }
    __hold_signals();
}

void __describe_signal(int number, siginfo_t *info) {
    *info = (siginfo_t){
        .si_signo = number,
        .si_code = __origins[number].code,
        .si_value = __origins[number].value,
        .si_pid = __identity()->process,
        .si_uid = __identity()->user,
    };
    __origins[number] = (struct origin){.code = SI_USER};
    if (number != SIGCHLD)
        return;
    unsigned char status[8];
    int child = __tandem_reap(-1, WNOHANG | WNOWAIT, status, sizeof status);
    if (child > 0)
        __describe_child(child, record_number(status), info);
}

static void call_handler(int number, const struct sigaction *action) {
    if (!(action->sa_flags & SA_SIGINFO)) {
        action->sa_handler(number);
        return;
    }
    siginfo_t info;
    ucontext_t context = {.uc_sigmask = {__self->blocked}};
    __describe_signal(number, &info);
    action->sa_sigaction(number, &info, &context);
}

/* Gives whether that is all: the signal has no handler. */
static int take_default_action(int number) {
    if (__handled_signals & BIT(number))
        return 0;
    if (!(HARMLESS & BIT(number)) && !(__ignored_signals() & BIT(number)))
        __die_of(number);
    return 1;
}

int __run_handlers(void) {
    struct thread *self = __self;
    int interruption = 0;
    while (has_due_signal(self)) {
        int number = __builtin_ctz(self->pending & ~self->blocked);
        self->pending &= ~BIT(number);
        if (take_default_action(number))
            continue;
        struct sigaction action = actions[number];
        unsigned outer_mask = self->blocked;
        if (action.sa_flags & SA_RESETHAND)
            __set_signal_action(number, &(struct sigaction){.sa_handler = SIG_DFL});
        __set_signal_mask(outer_mask | action.sa_mask.__bits | (action.sa_flags & SA_NODEFER ? 0 : BIT(number)));
        call_handler(number, &action);
        __set_signal_mask(outer_mask);
        if (interruption != EINTR)
            interruption = action.sa_flags & SA_RESTART ? RESTART : EINTR;
    }
    return interruption;
}

static int takes(const struct thread *thread, int number) {
    return ((~thread->blocked | thread->awaited) & BIT(number)) != 0;
}

void __signal_thread(struct thread *thread, int number) {
    inherit();
    int is_awaited = (thread->awaited & BIT(number)) != 0;
    if (takes(thread, number) && !is_awaited && take_default_action(number))
        return;
    thread->pending |= BIT(number);
    if (takes(thread, number) && thread->wait)
        __end_wait(thread, is_awaited ? 0 : EINTR);
}

/* The oldest thread that takes it gets it. */
void __signal_program(int number) {
    inherit();
    FOR_EACH (thread, __living, AMONG_LIVING) {
        if (takes(thread, number)) {
            __signal_thread(thread, number);
            return;
        }
    }
    __shared_pending |= BIT(number);
}

void __signals_arrived(unsigned signals) {
    for (int number = 1; number < NSIG; number++)
        if (signals & BIT(number))
            __signal_program(number);
}

void __raise(int number) {
    __signal_thread(__self, number);
    __run_handlers();
}
