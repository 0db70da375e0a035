#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

static void on_signal(int number) { printf("signal %d\n", number); }
static void registered_first(void) { puts("runs last"); }
static void registered_last(void) { puts(getenv("GREETING")); }

int main(void) {
    atexit(registered_first);
    atexit(registered_last);
    setenv("GREETING", "runs first", 1);

    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGUSR1);
    signal(SIGUSR1, on_signal);
    sigprocmask(SIG_BLOCK, &set, NULL);
    raise(SIGUSR1);
    puts("blocked");
    sigprocmask(SIG_UNBLOCK, &set, NULL);
    signal(SIGTERM, SIG_IGN);
    raise(SIGTERM);
}
