// needs: threads
// Each way of spinning lets the other thread run, and no thread is switched within an atomic operation.
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

enum { THREADS = 3, ROUNDS = 1500 };

static atomic_int step;
static volatile int volatile_step;
static int builtin_step;

static atomic_flag spin_lock = ATOMIC_FLAG_INIT;
static volatile int guarded, by_sync, by_swap;
static _Atomic long long by_operator;
static _Atomic double by_float;
static atomic_int by_exchange;
static char bytes[THREADS * ROUNDS], *cursor = bytes;

static void *answer(void *unused) {
    while (atomic_load(&step) != 1)
        continue;
    volatile_step = 1;
    while (step != 2)
        continue;
    __atomic_store_n(&builtin_step, 1, __ATOMIC_RELEASE);
    return unused;
}

static void *count(void *unused) {
    for (int i = 0; i < ROUNDS; i++) {
        by_operator++;
        by_operator += 2;
        by_float += 0.5;
        __sync_fetch_and_add(&by_sync, 1);
        __atomic_fetch_add(&cursor, 1, __ATOMIC_SEQ_CST);
        for (int seen = by_swap, found; (found = __sync_val_compare_and_swap(&by_swap, seen, seen + 1)) != seen;)
            seen = found;
        for (int seen = by_exchange; !atomic_compare_exchange_strong(&by_exchange, &seen, seen + 1);)
            continue;
        while (atomic_flag_test_and_set(&spin_lock))
            continue;
        guarded = guarded + 1;
        atomic_flag_clear(&spin_lock);
    }
    return unused;
}

int main(void) {
    pthread_t threads[THREADS];
    pthread_create(&threads[0], NULL, answer, NULL);
    step = 1;
    while (!volatile_step)
        continue;
    step = 2;
    while (!__atomic_load_n(&builtin_step, __ATOMIC_ACQUIRE))
        continue;
    pthread_join(threads[0], NULL);

    for (int i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, count, NULL);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    printf("%lld %.1f %d %d\n", (long long)by_operator, (double)by_float, by_sync, (int)(cursor - bytes));
    printf("%d %d %d\n", by_swap, (int)by_exchange, guarded);
}
