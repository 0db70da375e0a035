// needs: threads
// status: 134
// outcome: deadlock
// gcc's build prints the same, and then hangs.
#include <pthread.h>
#include <stdio.h>

static pthread_mutex_t locks[2] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};
static pthread_barrier_t both_hold_one;

static void *take_both(void *first) {
    pthread_mutex_lock(first);
    pthread_barrier_wait(&both_hold_one);
    pthread_mutex_lock(first == locks ? &locks[1] : &locks[0]);
    return NULL;
}

int main(void) {
    pthread_t threads[2];
    pthread_barrier_init(&both_hold_one, NULL, 2);
    for (int i = 0; i < 2; i++)
        pthread_create(&threads[i], NULL, take_both, &locks[i]);
    puts("started");
    fflush(stdout);
    pthread_join(threads[0], NULL);
    puts("joined");
}
