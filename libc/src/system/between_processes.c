/* Queues, semaphores and memory that processes share through the kernel, which a sandboxed program cannot reach. */
#include <mqueue.h>
#include <sys/msg.h>
#include <sys/sem.h>
#include <sys/shm.h>
#include <sys/stat.h>

#include "../failure.h"

static const char alone[] = "a program shares no queue, semaphore or memory with other processes";

#define FAIL FAIL_WITH(-1, alone, ENOSYS)

key_t ftok(const char *path, int project) {
    struct stat status;
    if (stat(path, &status) != 0)
        return -1;
    return (unsigned)project << 24 | (status.st_dev & 0xff) << 16 | (status.st_ino & 0xffff);
}

int msgget(key_t key, int flags) { FAIL; }
int msgctl(int queue, int command, struct msqid_ds *status) { FAIL; }
int msgsnd(int queue, const void *message, size_t size, int flags) { FAIL; }
ssize_t msgrcv(int queue, void *message, size_t size, long type, int flags) { FAIL; }

int semget(key_t key, int count, int flags) { FAIL; }
int semctl(int set, int index, int command, ...) { FAIL; }
int semop(int set, struct sembuf *operations, size_t count) { FAIL; }

int shmget(key_t key, size_t size, int flags) { FAIL; }
int shmctl(int segment, int command, struct shmid_ds *status) { FAIL; }
void *shmat(int segment, const void *address, int flags) { FAIL_WITH((void *)-1L, alone, ENOSYS); }
int shmdt(const void *address) { FAIL; }

mqd_t mq_open(const char *name, int flags, ...) { FAIL; }
int mq_close(mqd_t queue) { FAIL; }
int mq_unlink(const char *name) { FAIL; }
int mq_getattr(mqd_t queue, struct mq_attr *attributes) { FAIL; }
int mq_setattr(mqd_t queue, const struct mq_attr *attributes, struct mq_attr *earlier) { FAIL; }
int mq_notify(mqd_t queue, const struct sigevent *event) { FAIL; }
int mq_send(mqd_t queue, const char *message, size_t size, unsigned priority) { FAIL; }
int mq_timedsend(mqd_t queue, const char *message, size_t size, unsigned priority, const struct timespec *end) { FAIL; }
ssize_t mq_receive(mqd_t queue, char *message, size_t size, unsigned *priority) { FAIL; }
ssize_t mq_timedreceive(mqd_t queue, char *text, size_t size, unsigned *priority, const struct timespec *end) { FAIL; }
