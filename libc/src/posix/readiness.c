/* Waiting until descriptors are ready. The event waits for one, so without the scheduler several are asked in turn. */
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <sys/select.h>

#include "../files.h"
#include "../time/durations.h"

/* In milliseconds. */
enum { TURN = 10 };

/* Only the first descriptor is waited for. */
static int ask_each(struct pollfd *list, nfds_t count, int milliseconds) {
    int ready = 0;
    for (nfds_t i = 0; i < count; i++) {
        list[i].revents = 0;
        if (list[i].fd < 0)
            continue;
        int found = __tandem_poll(list[i].fd, list[i].events, milliseconds);
        list[i].revents = found < 0 ? POLLNVAL : found;
        ready += found != 0;
        milliseconds = 0;
    }
    if (milliseconds)
        __tandem_sleep((long long)milliseconds * MILLISECOND);
    return ready;
}

static int ask_in_turn(struct pollfd *list, nfds_t count, int timeout) {
    int ready = 0, longest = count > 1 ? TURN : INT_MAX;
    while (!ready && timeout) {
        int turn = timeout > 0 && timeout < longest ? timeout : longest;
        ready = ask_each(list, count, turn);
        if (timeout > 0)
            timeout -= turn;
    }
    return ready;
}

/* Gives the number of those that are ready, or -EINTR. What is left of the time goes to `rest`, if it is known. */
static int wait_for_any(struct pollfd *list, nfds_t count, int timeout, struct timeval *rest) {
    __cancellation_point();
    int ready = ask_each(list, count, 0);
    if (ready || !timeout)
        return ready;
    long long nanoseconds = (long long)timeout * MILLISECOND;
    int error = __await(list, count, timeout < 0 ? NULL : &nanoseconds);
    if (error == -ENOSYS)
        return ask_in_turn(list, count, timeout);
    if (rest && timeout > 0)
        *rest = (struct timeval){nanoseconds / SECOND, nanoseconds % SECOND / MICROSECOND};
    for (nfds_t i = 0; i < count; i++)
        ready += list[i].revents != 0;
    return error ? error : ready;
}

int poll(struct pollfd *list, nfds_t count, int timeout) { return __checked(wait_for_any(list, count, timeout, NULL)); }

int select(int limit, fd_set *readers, fd_set *writers, fd_set *urgent, struct timeval *timeout) {
    static const short asked[] = {POLLIN, POLLOUT, POLLPRI};
    static const short answers[] = {POLLIN | POLLHUP | POLLERR, POLLOUT | POLLERR, POLLPRI};
    fd_set *sets[] = {readers, writers, urgent};
    struct pollfd list[FD_SETSIZE];
    int count = 0, ready = 0;
    if (limit < 0 || (timeout && (timeout->tv_sec < 0 || timeout->tv_usec < 0)))
        return __checked(-EINVAL);
    for (int fd = 0; fd < limit && fd < FD_SETSIZE; fd++) {
        short events = 0;
        for (int k = 0; k < 3; k++)
            events |= sets[k] && FD_ISSET(fd, sets[k]) ? asked[k] : 0;
        if (events)
            list[count++] = (struct pollfd){fd, events, 0};
    }
    int is_endless = !timeout || timeout->tv_sec > INT_MAX / 2000;
    int milliseconds = is_endless ? -1 : timeout->tv_sec * 1000 + (timeout->tv_usec + 999LL) / 1000;
    if (__checked(wait_for_any(list, count, milliseconds, timeout)) < 0)
        return -1;
    for (int i = 0; i < count; i++)
        if (list[i].revents & POLLNVAL)
            return __checked(-EBADF);
    for (int i = 0; i < count; i++) {
        for (int k = 0; k < 3; k++) {
            if (list[i].events & asked[k] && list[i].revents & answers[k])
                ready++;
            else if (sets[k])
                FD_CLR(list[i].fd, sets[k]);
        }
    }
    return ready;
}
