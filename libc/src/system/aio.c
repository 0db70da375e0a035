/* Asynchronous input and output. POSIX lets a transfer end at any time, and here that is before its call returns. */
#include <aio.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "../tandem.h"

static void *call_back(void *copy) {
    struct sigevent event = *(struct sigevent *)copy;
    free(copy);
    pthread_detach(pthread_self());
    event.sigev_notify_function(event.sigev_value);
    return NULL;
}

static int notify(const struct sigevent *event) {
    if (event->sigev_notify == SIGEV_SIGNAL && event->sigev_signo)
        return sigqueue(getpid(), event->sigev_signo, event->sigev_value);
    if (event->sigev_notify != SIGEV_THREAD)
        return 0;
    struct sigevent *copy = malloc(sizeof *copy);
    if (!copy)
        return __checked(-EAGAIN);
    *copy = *event;
    pthread_t thread;
    int error = pthread_create(&thread, event->sigev_notify_attributes, call_back, copy);
    if (error)
        free(copy);
    return __checked(-error);
}

static int finish(struct aiocb *request, ssize_t result) {
    request->__result = result;
    request->__error = result < 0 ? errno : 0;
    return notify(&request->aio_sigevent);
}

static int transfer(struct aiocb *request, int operation) {
    if (request->aio_reqprio < 0 || request->aio_reqprio > AIO_PRIO_DELTA_MAX)
        return __checked(-EINVAL);
    int fd = request->aio_fildes, reads = operation == LIO_READ;
    void *buffer = (void *)request->aio_buf;
    size_t size = request->aio_nbytes;
    off_t offset = request->aio_offset;
    ssize_t result = reads ? pread(fd, buffer, size, offset) : pwrite(fd, buffer, size, offset);
    if (result < 0 && errno == ESPIPE) {
        DIFFERS(reads ? "aio_read" : "aio_write", "the call itself waits for a pipe, a socket or a terminal");
        result = reads ? read(fd, buffer, size) : write(fd, buffer, size);
    }
    return finish(request, result);
}

int aio_read(struct aiocb *request) { return transfer(request, LIO_READ); }
int aio_write(struct aiocb *request) { return transfer(request, LIO_WRITE); }
int aio_error(const struct aiocb *request) { return request->__error; }
ssize_t aio_return(struct aiocb *request) { return request->__result; }

int aio_fsync(int kind, struct aiocb *request) {
    if (kind != O_SYNC && kind != O_DSYNC)
        return __checked(-EINVAL);
    return fcntl(request->aio_fildes, F_GETFL) < 0 ? -1 : finish(request, fsync(request->aio_fildes));
}

int lio_listio(int mode, struct aiocb *const requests[], int count, struct sigevent *event) {
    if (mode != LIO_WAIT && mode != LIO_NOWAIT)
        return __checked(-EINVAL);
    int has_failed = 0;
    for (int i = 0; i < count; i++) {
        struct aiocb *request = requests[i];
        if (request && request->aio_lio_opcode != LIO_NOP)
            has_failed |= transfer(request, request->aio_lio_opcode) != 0 || (mode == LIO_WAIT && request->__error);
    }
    if (mode == LIO_NOWAIT && event && notify(event) != 0)
        return -1;
    return has_failed ? __checked(-EIO) : 0;
}

int aio_suspend(const struct aiocb *const requests[], int count, const struct timespec *limit) {
    (void)requests, (void)count, (void)limit;
    return 0;
}

int aio_cancel(int fd, struct aiocb *request) {
    if (fcntl(fd, F_GETFL) < 0)
        return -1;
    return request && request->aio_fildes != fd ? __checked(-EINVAL) : AIO_ALLDONE;
}
