/* Copes without threads, pipes, timers and children, and prints addresses. The files beside it were made from it by a
 * released tandem, which had none of those, with
 *     tandem run fallback.c --trace fallback.trace > fallback.out
 *     tandem cc -c fallback.c
 * None of them may ever change. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    int turn;
} shared = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0};

static sigjmp_buf place;

static void leave(int number) { siglongjmp(place, number); }

static void *answer(void *unused) {
    errno = EDOM;
    pthread_mutex_lock(&shared.lock);
    shared.turn = 1;
    pthread_cond_signal(&shared.changed);
    pthread_mutex_unlock(&shared.lock);
    return unused;
}

static void use_a_thread(void) {
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 1 << 20);
    int error = pthread_create(&thread, &attributes, answer, NULL);
    if (error)
        answer(NULL);
    errno = ERANGE;
    pthread_mutex_lock(&shared.lock);
    while (!shared.turn)
        pthread_cond_wait(&shared.changed, &shared.lock);
    pthread_mutex_unlock(&shared.lock);
    printf("thread: %s, errno kept: %d\n", error ? "none" : "ran", errno == ERANGE);
}

int main(void) {
    int ends[2];
    use_a_thread();
    printf("pipe: %d\n", pipe(ends));
    printf("system: %d\n", system("exit 3"));
    printf("fork: %d\n", (int)fork());
    printf("close on exec: %d\n", fcntl(0, F_SETFD, FD_CLOEXEC));
    signal(SIGINT, leave);
    alarm(100);
    usleep(1000);
    if (!sigsetjmp(place, 0))
        raise(SIGINT);
    void *pages = mmap(NULL, 1, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    printf("addresses: %p %p %p %p\n", (void *)ends, (void *)&shared, malloc(1), pages);
}
