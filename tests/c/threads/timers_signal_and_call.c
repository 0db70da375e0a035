// needs: threads
/* timer_create, sigqueue, and a named pipe between two threads. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static sem_t rung;

static void ring(union sigval value) {
    sem_post(value.sival_ptr);
}

static void *write_pipe(void *unused) {
    int fd = open("pipe", O_WRONLY);
    write(fd, "through", 8);
    close(fd);
    return unused;
}

int main(void) {
    sigset_t set;
    siginfo_t info;
    timer_t timer;
    struct itimerspec left;
    sigemptyset(&set);
    sigaddset(&set, SIGUSR1);
    sigprocmask(SIG_BLOCK, &set, NULL);
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR1, .sigev_value.sival_int = 42};
    timer_create(CLOCK_MONOTONIC, &event, &timer);
    timer_settime(timer, 0, &(struct itimerspec){.it_value.tv_sec = 1000}, NULL);
    timer_settime(timer, 0, &(struct itimerspec){.it_value.tv_nsec = 1000000}, &left);
    sigwaitinfo(&set, &info);
    printf("%d %d %d\n", left.it_value.tv_sec > 900, info.si_code == SI_TIMER, info.si_value.sival_int);
    timer_gettime(timer, &left);
    printf("%ld %d\n", left.it_value.tv_nsec, timer_delete(timer));

    sigqueue(getpid(), SIGUSR1, (union sigval){.sival_int = 7});
    sigwaitinfo(&set, &info);
    printf("%d %d\n", info.si_code == SI_QUEUE, info.si_value.sival_int);

    sem_init(&rung, 0, 0);
    event = (struct sigevent){.sigev_notify = SIGEV_THREAD, .sigev_value.sival_ptr = &rung};
    event.sigev_notify_function = ring;
    timer_create(CLOCK_REALTIME, &event, &timer);
    timer_settime(timer, 0, &(struct itimerspec){{0, 1000000}, {0, 1000000}}, NULL);
    for (int round = 0; round < 3; round++)
        sem_wait(&rung);
    timer_delete(timer);

    pthread_t writer;
    char text[8];
    mkfifo("pipe", 0600);
    pthread_create(&writer, NULL, write_pipe, NULL);
    read(open("pipe", O_RDONLY), text, sizeof text);
    pthread_join(writer, NULL);
    puts(text);
    return unlink("pipe");
}
