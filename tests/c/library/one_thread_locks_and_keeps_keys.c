#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <threads.h>

static int calls;

static void count(void) { calls++; }

int main(void) {
    static pthread_mutex_t plain = PTHREAD_MUTEX_INITIALIZER;
    printf("lock: %d\n", pthread_mutex_lock(&plain));
    printf("busy: %d\n", pthread_mutex_trylock(&plain) == EBUSY);
    printf("unlock: %d\n", pthread_mutex_unlock(&plain));

    pthread_mutexattr_t attributes;
    pthread_mutex_t recursive;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&recursive, &attributes);
    printf("twice: %d\n", pthread_mutex_lock(&recursive) + pthread_mutex_lock(&recursive));
    printf("released: %d\n", pthread_mutex_unlock(&recursive) + pthread_mutex_unlock(&recursive));
    printf("not held: %d\n", pthread_mutex_unlock(&recursive) == EPERM);

    static pthread_once_t once = PTHREAD_ONCE_INIT;
    static once_flag flag = ONCE_FLAG_INIT;
    for (int i = 0; i < 3; i++) {
        pthread_once(&once, count);
        call_once(&flag, count);
    }
    printf("once each: %d\n", calls);

    pthread_key_t key;
    tss_t slot;
    pthread_key_create(&key, NULL);
    tss_create(&slot, NULL);
    pthread_setspecific(key, "kept");
    printf("keys: %s %d\n", (char *)pthread_getspecific(key), tss_get(slot) == NULL);
    printf("self: %d\n", pthread_equal(pthread_self(), pthread_self()) && thrd_equal(thrd_current(), thrd_current()));

    mtx_t mutex;
    mtx_init(&mutex, mtx_plain);
    mtx_lock(&mutex);
    printf("mtx: %d\n", mtx_trylock(&mutex) == thrd_busy);
}
