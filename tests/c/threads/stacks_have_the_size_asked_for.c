// needs: threads
// status: 139
// outcome: stack overflow
// The usual stack holds megabytes, a given one is used, and running out of one is seen in its thread.
#define _GNU_SOURCE
#include <errno.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>

static _Alignas(16) char given[1 << 17];

static void *use_much(void *unused) {
    volatile char large[6 << 20];
    large[0] = 1;
    large[sizeof large - 1] = 2;
    printf("large: %d\n", large[0] + large[sizeof large - 1]);
    return unused;
}

static void *find_stack(void *unused) {
    pthread_attr_t attributes;
    void *start;
    size_t size;
    pthread_getattr_np(pthread_self(), &attributes);
    pthread_attr_getstack(&attributes, &start, &size);
    pthread_attr_destroy(&attributes);
    uintptr_t here = (uintptr_t)&size;
    printf("within its stack: %d; within the given one: %d\n", here - (uintptr_t)start < size,
           here - (uintptr_t)given < sizeof given);
    return unused;
}

static int descend(volatile char *up) { volatile char own[100] = {*up}; return descend(own) + own[1]; } // stops here

static void *overflow(void *unused) {
    printf("%d\n", descend(given));
    return unused;
}

static void run(void *(*function)(void *), const pthread_attr_t *attributes) {
    pthread_t thread;
    pthread_create(&thread, attributes, function, NULL);
    pthread_join(thread, NULL);
}

int main(void) {
    pthread_attr_t attributes;
    size_t size;
    find_stack(NULL);
    run(use_much, NULL);
    run(find_stack, NULL);
    pthread_attr_init(&attributes);
    printf("too small: %d\n", pthread_attr_setstacksize(&attributes, 100) == EINVAL);
    pthread_attr_setstack(&attributes, given, sizeof given);
    run(find_stack, &attributes);
    pthread_attr_destroy(&attributes);

    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 100000);
    pthread_attr_getstacksize(&attributes, &size);
    printf("size: %d\n", (int)size);
    fflush(stdout);
    run(overflow, &attributes);
}
