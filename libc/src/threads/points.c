/* Scheduling points. Each one is a tick, and now and then a tick ends a thread's turn or looks at the world.
 *
 * Nothing tells how long a tick takes. So looks start close together whenever there is something new to wait for, and
 * draw apart as ticks go by: what arrives is then noticed late by a small part of the time that it was waited for. */
#include "scheduler.h"

enum { LATENESS_DIVISOR = 32, MOST_TICKS_APART = 4096 };

/* The call that sets a timer is itself followed by a tick. No look falls on that, so `alarm(1); pause();` is safe. */
enum { TICKS_TO_FIRST_LOOK = 3 };

/* The compiler's code counts this down, and calls the scheduler when it is negative. */
int __tandem_countdown;

/* Numbers of ticks, which wrap round. */
static unsigned when_countdown_is_zero, next_look, next_switch;
static unsigned ticks_of_waiting;
static unsigned usual_turn = MOST_TICKS_APART;

static unsigned now(void) {
    return when_countdown_is_zero - __tandem_countdown;
}

static int ticks_until(unsigned moment) {
    return moment - now();
}

static void set_countdown(void) {
    int to_look = ticks_until(next_look), to_switch = ticks_until(next_switch);
    int ticks = to_look < to_switch ? to_look : to_switch;
    int countdown = ticks > 0 ? ticks - 1 : 0;
    when_countdown_is_zero = now() + countdown;
    __tandem_countdown = countdown;
}

/* Turns vary even in the usual schedule. A thread in a loop would otherwise always lose the processor at the same
 * place, perhaps while it holds a spin lock. */
static void plan_switch(void) {
    unsigned shortest = __is_shuffled ? 1 : usual_turn / 2;
    next_switch = now() + shortest + __random_below(2 * (usual_turn - shortest) + 1);
}

static void plan_look(void) {
    unsigned ticks = 1 + ticks_of_waiting / LATENESS_DIVISOR;
    if (ticks < MOST_TICKS_APART)
        ticks_of_waiting += ticks;
    next_look = now() + ticks;
}

void __tandem_scheduling_point(void) {
    int looks = ticks_until(next_look) <= 0, switches = ticks_until(next_switch) <= 0;
    if (looks)
        plan_look();
    if (switches)
        plan_switch();
    set_countdown();

    if (__is_in_child)
        return;
    if (looks)
        __look(1);
    if (switches)
        __yield();
    if (has_due_signal(__self))
        __run_handlers();
    if (must_end(__self, 0))
        __cancellation_point();
}

void __tick(void) {
    if (--__tandem_countdown < 0)
        __tandem_scheduling_point();
}

void __need_scheduling_points(void) {
    __tick();
}

void __look_soon(void) {
    ticks_of_waiting = 0;
    next_look = now() + TICKS_TO_FIRST_LOOK;
    set_countdown();
}

void __look_for_earlier_signals(void) {
    if (!__held_signals)
        return;
    next_look = now();
    set_countdown();
}

void __set_turn(unsigned ticks) {
    usual_turn = ticks;
    plan_switch();
    set_countdown();
}
