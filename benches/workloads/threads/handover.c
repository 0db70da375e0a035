/* Two threads pass a turn back and forth through a condition variable. The argument is the number of hand-overs. */
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int turn, last_turn;

static void *play(void *parity) {
    pthread_mutex_lock(&lock);
    while (turn < last_turn) {
        if (turn % 2 == (intptr_t)parity) {
            turn++;
            pthread_cond_signal(&changed);
        } else {
            pthread_cond_wait(&changed, &lock);
        }
    }
    pthread_mutex_unlock(&lock);
    return NULL;
}

int main(int argc, char **argv) {
    pthread_t other;
    last_turn = argc > 1 ? atoi(argv[1]) : 100000;
    if (pthread_create(&other, NULL, play, (void *)1))
        return 1;
    play((void *)0);
    pthread_join(other, NULL);
    printf("%d hand-overs\n", turn);
}
