// needs: threads
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <sys/time.h>
#include <unistd.h>

static _Thread_local volatile sig_atomic_t handled;
static sem_t is_ready;

static void handle(int number) { handled = number; }

static void *await_handler(void *unused) {
    sigset_t none;
    sigemptyset(&none);
    sem_post(&is_ready);
    int result = sigsuspend(&none);
    printf("suspended: %d %d %d\n", result, errno == EINTR, handled);
    return unused;
}

static void *take_two(void *set) {
    for (int i = 0, number; i < 2; i++) {
        sigwait(set, &number);
        printf("taken: %d\n", number);
        sem_post(&is_ready);
    }
    return NULL;
}

int main(void) {
    pthread_t thread;
    sigset_t set;
    sem_init(&is_ready, 0, 0);
    signal(SIGUSR1, handle);
    sigemptyset(&set);
    sigaddset(&set, SIGUSR1);
    sigaddset(&set, SIGALRM);
    pthread_sigmask(SIG_BLOCK, &set, NULL);

    for (int is_direct = 0; is_direct < 2; is_direct++) {
        pthread_create(&thread, NULL, await_handler, NULL);
        sem_wait(&is_ready);
        if (is_direct)
            pthread_kill(thread, SIGUSR1);
        else
            kill(getpid(), SIGUSR1);
        pthread_join(thread, NULL);
    }

    pthread_create(&thread, NULL, take_two, &set);
    kill(getpid(), SIGUSR1);
    sem_wait(&is_ready);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 1000}}, NULL);
    pthread_join(thread, NULL);
    printf("in the first thread: %d\n", handled);
}
