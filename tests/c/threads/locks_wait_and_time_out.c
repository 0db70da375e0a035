// needs: threads
// Timed waits, read-write locks, spin locks, robust mutexes, barriers and calls that are made once.
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>

enum { THREADS = 4, ROUNDS = 50, MILLISECOND = 1000000, SECOND = 1000 * MILLISECOND };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER, robust;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_spinlock_t spin;
static pthread_barrier_t barrier;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static int calls, pair[2], under_spin, under_mutex;
static atomic_int faults, serial;

static struct timespec soon(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    time.tv_nsec += 2 * MILLISECOND;
    time.tv_sec += time.tv_nsec / SECOND;
    time.tv_nsec %= SECOND;
    return time;
}

static void *time_out(void *unused) {
    struct timespec time = soon(CLOCK_REALTIME), now;
    int is_busy = pthread_mutex_trylock(&mutex) == EBUSY;
    printf("mutex: %d %d\n", is_busy, pthread_mutex_timedlock(&mutex, &time) == ETIMEDOUT);
    clock_gettime(CLOCK_REALTIME, &now);
    printf("not early: %d\n", now.tv_sec > time.tv_sec || (now.tv_sec == time.tv_sec && now.tv_nsec >= time.tv_nsec));
    printf("invalid: %d\n", pthread_mutex_timedlock(&mutex, &(struct timespec){0, SECOND}) == EINVAL);
    time = soon(CLOCK_REALTIME);
    printf("writer: %d\n", pthread_rwlock_timedwrlock(&rwlock, &time) == ETIMEDOUT);
    printf("reader: %d\n", pthread_rwlock_timedrdlock(&rwlock, &time));
    pthread_rwlock_unlock(&rwlock);
    pthread_mutex_lock(&robust);
    return unused;
}

static void count_call(void) {
    sched_yield();
    calls++;
}

static void add_slowly(int *number) {
    int seen = *number;
    sched_yield();
    *number = seen + 1;
}

static void *contend(void *unused) {
    pthread_once(&once, count_call);
    faults += calls != 1;
    for (int round = 0; round < ROUNDS; round++) {
        pthread_rwlock_wrlock(&rwlock);
        add_slowly(&pair[0]);
        add_slowly(&pair[1]);
        pthread_rwlock_unlock(&rwlock);
        pthread_rwlock_rdlock(&rwlock);
        faults += pair[0] != pair[1];
        pthread_rwlock_unlock(&rwlock);
        pthread_spin_lock(&spin);
        add_slowly(&under_spin);
        pthread_spin_unlock(&spin);
        pthread_mutex_lock(&mutex);
        add_slowly(&under_mutex);
        pthread_mutex_unlock(&mutex);
        serial += pthread_barrier_wait(&barrier) == PTHREAD_BARRIER_SERIAL_THREAD;
    }
    return unused;
}

static void wait_alone(void) {
    pthread_condattr_t attributes;
    pthread_cond_t condition;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&condition, &attributes);
    struct timespec time = soon(CLOCK_MONOTONIC);
    printf("condition: %d\n", pthread_cond_timedwait(&condition, &mutex, &time) == ETIMEDOUT);

    sem_t *semaphore = sem_open("/locks_wait_and_time_out", O_CREAT, 0600, 1);
    sem_unlink("/locks_wait_and_time_out");
    time = soon(CLOCK_REALTIME);
    printf("semaphore: %d", sem_timedwait(semaphore, &time));
    printf(" %d", sem_trywait(semaphore) < 0 && errno == EAGAIN);
    printf(" %d", sem_timedwait(semaphore, &time) < 0 && errno == ETIMEDOUT);
    printf(" %d\n", sem_open("/locks_wait_and_time_out", 0) == SEM_FAILED && errno == ENOENT);
    sem_close(semaphore);
}

int main(void) {
    pthread_t threads[THREADS];
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
    pthread_mutex_init(&robust, &attributes);

    pthread_mutex_lock(&mutex);
    pthread_rwlock_rdlock(&rwlock);
    pthread_create(&threads[0], NULL, time_out, NULL);
    pthread_join(threads[0], NULL);
    pthread_rwlock_unlock(&rwlock);
    printf("robust: %d", pthread_mutex_lock(&robust) == EOWNERDEAD);
    pthread_mutex_unlock(&robust);
    printf(" %d\n", pthread_mutex_lock(&robust) == ENOTRECOVERABLE);
    wait_alone();
    pthread_mutex_unlock(&mutex);

    pthread_spin_init(&spin, PTHREAD_PROCESS_PRIVATE);
    pthread_barrier_init(&barrier, NULL, THREADS);
    for (int i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, contend, NULL);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    printf("counts: %d %d %d %d %d; faults: %d\n", calls, pair[1], under_spin, under_mutex, (int)serial, (int)faults);
}
