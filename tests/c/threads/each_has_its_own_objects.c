// needs: threads
// with: each_has_its_own_objects_other.c
// Thread-local objects, errno, keys and jmp_bufs belong to one thread.
#include <errno.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>

extern _Thread_local const char *greeting;
int next_number(void);

static _Thread_local int counter = 5;
static _Thread_local _Alignas(64) char aligned[3];
static _Thread_local long zeroed[100];
static int *first_counter, *first_errno;
static pthread_barrier_t barrier;
static pthread_key_t key;

static void destroy(void *value) {
    printf("destroyed: %s\n", (char *)value);
    if (*(char *)value == 'f')
        pthread_setspecific(key, "second");
}

static void jump_later(jmp_buf place, int value) {
    pthread_barrier_wait(&barrier);
    longjmp(place, value);
}

static void *run(void *unused) {
    printf("fresh: %d %s %d %ld %d\n", counter, greeting, next_number(), zeroed[99], pthread_getspecific(key) == NULL);
    printf("apart: %d %d %d\n", &counter != first_counter, &errno != first_errno, (int)((uintptr_t)aligned % 64));
    counter = 6;
    *first_counter += 100;
    pthread_setspecific(key, "first");
    errno = EDOM;
    jmp_buf place;
    if (setjmp(place) == 0)
        jump_later(place, 1);
    printf("kept: %d %d\n", counter, errno == EDOM);
    return unused;
}

int main(void) {
    counter = 1;
    greeting = "changed";
    zeroed[99] = 9;
    next_number();
    first_counter = &counter;
    first_errno = &errno;
    pthread_barrier_init(&barrier, NULL, 2);
    pthread_key_create(&key, destroy);
    pthread_setspecific(key, "main's");
    for (volatile int round = 0; round < 2; round++) {
        pthread_t thread;
        pthread_create(&thread, NULL, run, NULL);
        errno = ERANGE;
        jmp_buf place;
        if (setjmp(place) == 0)
            jump_later(place, 2);
        int is_kept = errno == ERANGE;
        pthread_join(thread, NULL);
        printf("main: %d %s %d %d %s\n", counter, greeting, next_number(), is_kept, (char *)pthread_getspecific(key));
    }
}
