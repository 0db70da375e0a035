// needs: threads
// Return, exit, detaching and cancellation, with their cleanup handlers. The program outlives its first thread.
#define _GNU_SOURCE
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static pthread_mutex_t lock = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
static pthread_cond_t never = PTHREAD_COND_INITIALIZER;
static sem_t is_ready, may_go_on;
static pthread_t first;
static int ends[2];

static void say(void *text) { puts(text); }
static void say_goodbye(void) { puts("at exit"); }
static void unlock(void *mutex) { printf("held again: %d\n", pthread_mutex_unlock(mutex) == 0); }

static void *exit_early(void *result) {
    pthread_cleanup_push(say, "outer");
    pthread_cleanup_push(say, "dropped");
    pthread_cleanup_pop(0);
    pthread_cleanup_push(say, "inner");
    pthread_exit(result);
    pthread_cleanup_pop(0);
    pthread_cleanup_pop(0);
}

static void *wait_on_condition(void *unused) {
    pthread_mutex_lock(&lock);
    pthread_cleanup_push(unlock, &lock);
    sem_post(&is_ready);
    for (;;)
        pthread_cond_wait(&never, &lock);
    pthread_cleanup_pop(0);
    return unused;
}

static void *read_for_ever(void *buffer) {
    sem_post(&is_ready);
    read(ends[0], buffer, 1);
    return NULL;
}

static void *sleep_for_ever(void *unused) {
    sem_post(&is_ready);
    sleep(1000);
    return unused;
}

static void *put_off(void *progress) {
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
    sem_post(&is_ready);
    sem_wait(&may_go_on);
    pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, NULL);
    *(char *)progress = 1;
    pthread_testcancel();
    *(char *)progress = 2;
    return NULL;
}

static void *loop_for_ever(void *unused) {
    pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL);
    sem_post(&is_ready);
    for (;;)
        continue;
    return unused;
}

static void cancel(const char *name, void *(*function)(void *)) {
    pthread_t thread;
    void *result;
    char cell = 0;
    pthread_create(&thread, NULL, function, &cell);
    sem_wait(&is_ready);
    int is_running = pthread_tryjoin_np(thread, &result) == EBUSY;
    pthread_cancel(thread);
    if (function == put_off)
        sem_post(&may_go_on);
    pthread_join(thread, &result);
    printf("%s: %d %d %d\n", name, is_running, result == PTHREAD_CANCELED, cell);
}

static void *post(void *semaphore) {
    sem_post(semaphore);
    return NULL;
}

static void *outlive(void *unused) {
    void *result;
    pthread_join(first, &result);
    printf("the first gave: %s\n", (char *)result);
    return unused;
}

int main(void) {
    pthread_t thread;
    void *result;
    sem_init(&is_ready, 0, 0);
    sem_init(&may_go_on, 0, 0);
    pipe(ends);
    pthread_create(&thread, NULL, exit_early, "result");
    pthread_join(thread, &result);
    printf("%s; joining itself: %d\n", (char *)result, pthread_join(pthread_self(), NULL) == EDEADLK);

    cancel("condition", wait_on_condition);
    cancel("read", read_for_ever);
    cancel("sleep", sleep_for_ever);
    cancel("put off", put_off);
    cancel("anywhere", loop_for_ever);

    pthread_attr_t detached;
    pthread_attr_init(&detached);
    pthread_attr_setdetachstate(&detached, PTHREAD_CREATE_DETACHED);
    int failures = 0;
    for (int i = 0; i < 300; i++) {
        failures += pthread_create(&thread, i % 2 ? &detached : NULL, post, &is_ready) != 0;
        sem_wait(&is_ready);
        failures += i % 2 == 0 && pthread_detach(thread) != 0;
    }
    pthread_attr_destroy(&detached);
    printf("failures: %d\n", failures);

    atexit(say_goodbye);
    first = pthread_self();
    pthread_create(&thread, NULL, outlive, NULL);
    pthread_exit("its result");
}
