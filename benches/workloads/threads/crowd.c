/* A thousand threads, all alive at once. In each round they work on their own cell and meet at a barrier, and then each
 * takes in its neighbour's result. The argument is the number of rounds. */
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { THREADS = 1000, STEPS = 200 };

static pthread_barrier_t barrier;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static unsigned cells[2][THREADS], total;
static int rounds;

static void *work(void *argument) {
    int own = (intptr_t)argument;
    unsigned value = own;
    for (int round = 0; round < rounds; round++) {
        for (int step = 0; step < STEPS; step++)
            value = (value ^ value >> 7) * 1664525u + 1013904223u;
        cells[round % 2][own] = value;
        pthread_barrier_wait(&barrier);
        value += cells[round % 2][(own + 1) % THREADS];
    }
    pthread_mutex_lock(&lock);
    total += value;
    pthread_mutex_unlock(&lock);
    return NULL;
}

int main(int argc, char **argv) {
    static pthread_t threads[THREADS];
    rounds = argc > 1 ? atoi(argv[1]) : 100;
    pthread_barrier_init(&barrier, NULL, THREADS);
    for (intptr_t i = 0; i < THREADS; i++)
        if (pthread_create(&threads[i], NULL, work, (void *)i))
            return 1;
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    printf("%d threads, %d rounds: %08x\n", THREADS, rounds, total);
}
