#include <errno.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <time.h>

static int depth, calls;
static sigjmp_buf place;

static int is_blocked(int number) {
    sigset_t mask;
    sigprocmask(SIG_BLOCK, NULL, &mask);
    return sigismember(&mask, number);
}

static void note(int number) { printf("handled %d\n", number); }
static void leave(int number) { siglongjmp(place, number); }

static void raise_again(int number) {
    printf("depth %d, blocked %d %d\n", ++depth, is_blocked(number), is_blocked(SIGUSR2));
    if (++calls == 1) {
        raise(number);
        raise(SIGUSR2);
        puts("raised");
    }
    depth--;
}

int main(void) {
    struct sigaction action = {.sa_handler = raise_again};
    signal(SIGUSR2, note);
    sigaddset(&action.sa_mask, SIGUSR2);
    sigaction(SIGUSR1, &action, NULL);
    raise(SIGUSR1);

    calls = 0;
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = raise_again, .sa_flags = SA_NODEFER}, NULL);
    raise(SIGUSR1);

    signal(SIGUSR1, leave);
    for (volatile int saves = 1; saves >= 0; saves--) {
        if (sigsetjmp(place, saves) == 0)
            raise(SIGUSR1);
        printf("saved %d: blocked %d\n", saves, is_blocked(SIGUSR1));
    }

    sigset_t set, pending;
    sigemptyset(&set);
    sigaddset(&set, SIGUSR1);
    signal(SIGUSR1, note);
    raise(SIGUSR1);
    sigpending(&pending);
    printf("pending: %d\n", sigismember(&pending, SIGUSR1));
    printf("taken: %d\n", sigtimedwait(&set, NULL, &(struct timespec){0, 0}));
    printf("no more: %d\n", sigtimedwait(&set, NULL, &(struct timespec){0, 1000}) < 0 && errno == EAGAIN);
    raise(SIGUSR1);
    sigemptyset(&set);
    printf("suspended: %d", sigsuspend(&set));
    printf(" %d\n", is_blocked(SIGUSR1));
}
