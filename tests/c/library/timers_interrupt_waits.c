// The timer rings again and again, so that a signal which comes before a wait begins does no harm.
#include <errno.h>
#include <poll.h>
#include <semaphore.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

static int ends[2];
static volatile sig_atomic_t rings;
static sigjmp_buf place;

static void ring(int number) { rings += number == SIGALRM; }
static void leave(int number) { siglongjmp(place, number); }

static void feed(int number) {
    ring(number);
    if (rings == 3)
        write(ends[1], "x", 1);
}

static void start(void (*handler)(int), int flags) {
    rings = 0;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = handler, .sa_flags = flags}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 3000}, {0, 3000}}, NULL);
}

static void stop(void) { setitimer(ITIMER_REAL, &(struct itimerval){{0, 0}, {0, 0}}, NULL); }
static int is_interrupted(long result) { return result < 0 && errno == EINTR; }

int main(void) {
    struct itimerval setting;
    printf("alarm: %u", alarm(100));
    printf(" %u", alarm(50));
    getitimer(ITIMER_REAL, &setting);
    printf(" %d", setting.it_value.tv_sec > 40 && setting.it_value.tv_sec <= 50);
    printf(" %d", alarm(0) > 40);
    printf(" %u\n", alarm(0));

    char byte;
    sem_t semaphore;
    struct timespec rest;
    pipe(ends);
    sem_init(&semaphore, 0, 0);
    start(ring, 0);
    int results[] = {
        is_interrupted(pause()),
        sleep(100) > 90,
        is_interrupted(nanosleep(&(struct timespec){100, 0}, &rest)) && rest.tv_sec > 90,
        is_interrupted(read(ends[0], &byte, 1)),
        is_interrupted(poll(&(struct pollfd){ends[0], POLLIN, 0}, 1, -1)),
        is_interrupted(sem_wait(&semaphore)),
    };
    stop();
    for (unsigned i = 0; i < sizeof results / sizeof *results; i++)
        printf("%d ", results[i]);
    printf("interrupted: %d\n", rings >= 6);

    start(feed, SA_RESTART);
    int count = read(ends[0], &byte, 1);
    stop();
    printf("restarted: %d %c\n", count, byte);

    for (volatile int round = 0; round < 2; round++) {
        if (sigsetjmp(place, 1) == 0) {
            // This one rings once, since a second signal would jump again.
            signal(SIGALRM, leave);
            ualarm(3000, 0);
            for (;;)
                pause();
        }
        puts("left by siglongjmp");
    }
}
