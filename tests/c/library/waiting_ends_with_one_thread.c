#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/time.h>
#include <unistd.h>

int main(void) {
    int file = open("file", O_RDWR | O_CREAT, 0600);
    struct pollfd list[] = {{file, POLLIN | POLLOUT, 0}, {-1, POLLIN, 7}, {99, POLLIN, 0}};
    int ready = poll(list, 3, -1);
    printf("poll: %d, %d %d %d; %d\n", ready, list[0].revents, list[1].revents, list[2].revents, poll(NULL, 0, 1));

    fd_set readers, urgent;
    FD_ZERO(&readers);
    FD_SET(file, &readers);
    urgent = readers;
    ready = select(file + 1, &readers, NULL, &urgent, &(struct timeval){5, 0});
    printf("select: %d, %d %d\n", ready, !!FD_ISSET(file, &readers), !!FD_ISSET(file, &urgent));
    close(file);
    printf("closed: %d\n", select(file + 1, &readers, NULL, NULL, NULL) < 0 && errno == EBADF);

    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    pthread_mutex_lock(&mutex);
    printf("timed out: %d\n", pthread_cond_timedwait(&condition, &mutex, &now) == ETIMEDOUT);

    static pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
    printf("readers: %d\n", pthread_rwlock_rdlock(&lock) + pthread_rwlock_rdlock(&lock));
    printf("writer waits: %d\n", pthread_rwlock_trywrlock(&lock) == EBUSY);
    pthread_rwlock_unlock(&lock);
    pthread_rwlock_unlock(&lock);
    printf("writer: %d\n", pthread_rwlock_wrlock(&lock));
    printf("again: %d\n", pthread_rwlock_wrlock(&lock) == EDEADLK);
}
