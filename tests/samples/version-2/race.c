/* Prints the order in which its threads ran. That is in no event, so the traces beside it replay only for as long as
 * tandem puts scheduling points in the same places and makes the same choices. They were made with
 *     tandem run race.c --schedule SEED --trace race-SEED.trace
 * and may never change. */
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/time.h>
#include <unistd.h>

enum { THREADS = 3, ROUNDS = 400 };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static sem_t semaphore;
static atomic_int finished;
static volatile unsigned order;
static volatile sig_atomic_t has_rung;
static int ends[2];

static void ring(int number) { has_rung = number; }

static void *run(void *name) {
    char letter = *(char *)name, text[8];
    for (int round = 0; round < ROUNDS; round++) {
        order = order * 31 + letter;
        pthread_mutex_lock(&mutex);
        snprintf(text, sizeof text, "%c", letter);
        pthread_cond_broadcast(&changed);
        pthread_mutex_unlock(&mutex);
        pthread_rwlock_wrlock(&rwlock);
        sem_post(&semaphore);
        sem_wait(&semaphore);
        pthread_rwlock_unlock(&rwlock);
        if (round % 100 == 0)
            write(ends[1], text, 1);
    }
    finished++;
    return NULL;
}

int main(void) {
    pthread_t thread;
    char letters[THREADS * ROUNDS / 100 + 1] = "";
    pipe(ends);
    sem_init(&semaphore, 0, 0);
    for (int i = 0; i < THREADS; i++)
        pthread_create(&thread, NULL, run, &"abc"[i]);
    for (unsigned i = 0; i + 1 < sizeof letters; i++)
        read(ends[0], &letters[i], 1);
    while (finished < THREADS)
        continue;

    long spins = 0;
    signal(SIGALRM, ring);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 100}}, NULL);
    while (!has_rung)
        spins++;
    printf("%s %u %ld\n", letters, order, spins);
}
