// needs: scheduling points
// A handler runs in a loop that reads a volatile, in one that can end in no other way, and in one that reads the clock.
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <sys/time.h>
#include <time.h>

static volatile sig_atomic_t rings;
static int has_rung;
static sigjmp_buf place;

static void count(int number) { rings += number != 0; }
static void note(int number) { has_rung = number; }
static void leave(int number) { siglongjmp(place, number); }

static void set_timer(int timer, int interval, int value) {
    setitimer(timer, &(struct itimerval){{0, interval}, {0, value}}, NULL);
}

int main(void) {
    signal(SIGALRM, count);
    set_timer(ITIMER_REAL, 1000, 1000);
    while (rings < 5)
        continue;
    set_timer(ITIMER_REAL, 0, 0);
    puts("rang five times");

    signal(SIGVTALRM, leave);
    if (sigsetjmp(place, 1) == 0) {
        set_timer(ITIMER_VIRTUAL, 0, 2000);
        for (;;)
            continue;
    }
    puts("left an endless loop");

    signal(SIGPROF, note);
    set_timer(ITIMER_PROF, 0, 2000);
    while (time(NULL) && !has_rung)
        continue;
    printf("noted %d\n", has_rung);
}
