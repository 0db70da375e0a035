// needs: threads
#include <stdio.h>
#include <threads.h>

static mtx_t mutex;
static cnd_t changed;
static tss_t slot;
static thread_local int own = 1;
static int turn, destroyed;

static void destroy(void *value) {
    mtx_lock(&mutex);
    destroyed += *(int *)value;
    mtx_unlock(&mutex);
}

static int play(void *argument) {
    int player = *(int *)argument;
    tss_set(slot, argument);
    for (int round = 0; round < 3; round++) {
        mtx_lock(&mutex);
        while (turn % 2 + 1 != player)
            cnd_wait(&changed, &mutex);
        printf("%d:%d ", player, own++);
        turn++;
        cnd_broadcast(&changed);
        mtx_unlock(&mutex);
    }
    if (player == 1)
        thrd_exit(-7);
    thrd_sleep(&(struct timespec){0, 1000}, NULL);
    return 8;
}

int main(void) {
    static int players[] = {1, 2};
    thrd_t threads[2];
    int results[2];
    mtx_init(&mutex, mtx_timed);
    cnd_init(&changed);
    tss_create(&slot, destroy);
    for (int i = 0; i < 2; i++)
        thrd_create(&threads[i], play, &players[i]);
    for (int i = 0; i < 2; i++)
        thrd_join(threads[i], &results[i]);
    printf("\nresults: %d %d; destroyed: %d\n", results[0], results[1], destroyed);
}
