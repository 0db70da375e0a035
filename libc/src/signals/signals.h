/* Signals, within the library. A set has bit `n` for signal `n`. */
#ifndef _TANDEM_SIGNALS_H
#define _TANDEM_SIGNALS_H

#include <signal.h>

#include "../threads/scheduler.h"

#define BIT(signal) (1U << (signal))
#define UNCATCHABLE (BIT(SIGKILL) | BIT(SIGSTOP))

static inline int is_signal(int number) {
    return number > 0 && number < NSIG;
}

int __tandem_signal_child(int process, int number);

/* delivery.c */

/* The signals for the whole program that every thread blocks. */
extern unsigned __shared_pending;

/* While the child of a vfork runs. */
extern unsigned __ignored_in_child;

/* What a handler is to learn of each signal that is on its way. */
extern struct origin {
    int code;
    union sigval value;
} __origins[NSIG];

/* To this thread, at once if it does not block the signal. */
void __raise(int number);
void __signal_thread(struct thread *, int number);
void __signal_program(int number);
unsigned __ignored_signals(void);
/* The signals that this thread blocks. */
unsigned __signal_mask(void);
struct sigaction __signal_action(int number);
void __set_signal_action(int number, const struct sigaction *);
/* Tells the world which signals to keep, if that has changed. */
void __hold_signals(void);
/* Signals may become due by this, and are left so. */
void __set_signal_mask(unsigned blocked);
/* The same, and runs their handlers. */
void __change_signal_mask(unsigned blocked);
void __describe_signal(int number, siginfo_t *);

/* process/children.c */

int __tandem_reap(int process, int options, void *record, unsigned capacity);
/* As waitpid, but gives an error as a negative number. */
int __reap(int process, int *status, int options);
void __describe_child(int process, int status, siginfo_t *);

#endif
