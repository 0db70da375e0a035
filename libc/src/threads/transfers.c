/* Reading, writing and sleeping, while other threads and handlers go on. */
#include <stdio.h>

#include "scheduler.h"

_Bool __is_scheduling;
_Bool __is_in_child;

int __await_descriptor(int fd, int flags, FILE *f) {
    struct pollfd wanted = {fd, flags, 0};
    struct wait wait = {
        .kind = FOR_POST,
        .descriptors = &wanted,
        .descriptor_count = 1,
        .is_cancellation_point = 1,
        .description = flags == POLLIN ? "input on descriptor %" : "room for output on descriptor %",
        .other = &wanted.fd,
    };
    if (f)
        __hold_stream(f);
    int error = __block(&wait);
    if (f)
        __let_go_of_stream(f);
    return error == RESTART ? 0 : -error;
}

int __read(int fd, void *buffer, unsigned capacity, FILE *f) {
    int result;
    __before_transfer(fd, AT_POSITION, capacity);
    do
        result = __tandem_read(fd, buffer, capacity);
    while (result == -WOULD_WAIT && (result = __await_descriptor(fd, POLLIN, f)) == 0);
    __look_for_earlier_signals();
    return result;
}

/* A write that may block takes all of its bytes, unless it fails or is interrupted on the way. */
static int write_all(int fd, const void *bytes, unsigned length, FILE *f) {
    if (!__is_scheduling || !length)
        return __tandem_write(fd, bytes, length);
    unsigned done = 0;
    while (done < length) {
        int result = __tandem_write(fd, (const char *)bytes + done, length - done);
        if (result == -WOULD_WAIT && (result = __await_descriptor(fd, POLLOUT, f)) == 0)
            continue;
        if (result <= 0)
            return done ? (int)done : result;
        done += result;
    }
    return done;
}

int __write(int fd, const void *bytes, unsigned length, FILE *f) {
    __before_transfer(fd, AT_POSITION, length);
    return __after_write(fd, AT_POSITION, write_all(fd, bytes, length, f));
}

int __await(struct pollfd *list, unsigned count, long long *nanoseconds) {
    if (!__is_scheduling)
        return -ENOSYS;
    struct wait wait = {
        .kind = count ? FOR_POST : FOR_SIGNAL,
        .deadline = nanoseconds ? __deadline_after(*nanoseconds) : 0,
        .descriptors = list,
        .descriptor_count = count,
        .is_cancellation_point = 1,
        .description = count ? "one of its descriptors" : "a signal",
    };
    int error = __block(&wait);
    if (nanoseconds) {
        long long left = error == ETIMEDOUT ? 0 : wait.deadline - __tandem_clock(CLOCK_MONOTONIC);
        *nanoseconds = left > 0 ? left : 0;
    }
    return error == ETIMEDOUT ? 0 : error == RESTART ? -EINTR : -error;
}
