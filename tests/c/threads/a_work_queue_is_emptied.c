// needs: threads
// Producers and workers share a small queue under a mutex and two condition variables.
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>

enum { PRODUCERS = 2, WORKERS = 4, JOBS = 300, ROOM = 4 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t has_room = PTHREAD_COND_INITIALIZER, has_jobs = PTHREAD_COND_INITIALIZER;
static int queue[ROOM], first, count, is_closed;

static void *produce(void *unused) {
    for (int job = 1; job <= JOBS; job++) {
        pthread_mutex_lock(&lock);
        while (count == ROOM)
            pthread_cond_wait(&has_room, &lock);
        queue[(first + count++) % ROOM] = job;
        pthread_cond_signal(&has_jobs);
        pthread_mutex_unlock(&lock);
    }
    return unused;
}

static void *work(void *unused) {
    (void)unused;
    for (intptr_t sum = 0;;) {
        pthread_mutex_lock(&lock);
        while (!count && !is_closed)
            pthread_cond_wait(&has_jobs, &lock);
        if (!count) {
            pthread_mutex_unlock(&lock);
            return (void *)sum;
        }
        int job = queue[first];
        first = (first + 1) % ROOM;
        count--;
        pthread_cond_signal(&has_room);
        pthread_mutex_unlock(&lock);
        sum += job * job;
    }
}

int main(void) {
    pthread_t producers[PRODUCERS], workers[WORKERS];
    for (int i = 0; i < WORKERS; i++)
        pthread_create(&workers[i], NULL, work, NULL);
    for (int i = 0; i < PRODUCERS; i++)
        pthread_create(&producers[i], NULL, produce, NULL);
    for (int i = 0; i < PRODUCERS; i++)
        pthread_join(producers[i], NULL);
    pthread_mutex_lock(&lock);
    is_closed = 1;
    pthread_cond_broadcast(&has_jobs);
    pthread_mutex_unlock(&lock);

    long total = 0;
    for (int i = 0; i < WORKERS; i++) {
        void *sum;
        pthread_join(workers[i], &sum);
        total += (intptr_t)sum;
    }
    printf("total: %ld\n", total);
}
