/* Pairs of sockets, which have no addresses. */
#define _GNU_SOURCE
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "../files.h"
#include "../threads/scheduler.h"
#include "channels.h"

int socketpair(int domain, int type, int protocol, int fds[2]) {
    unsigned char record[2][8];
    if (domain != AF_UNIX)
        return __checked(domain == AF_INET || domain == AF_INET6 ? -EOPNOTSUPP : -EAFNOSUPPORT);
    if (protocol != 0 && protocol != PF_UNIX)
        return __checked(-EPROTONOSUPPORT);
    return __take_pair(__tandem_socketpair(type, record, sizeof record), record, fds);
}

int shutdown(int fd, int how) { return __checked(__tandem_shutdown(fd, how)); }

ssize_t send(int fd, const void *bytes, size_t length, int flags) {
    unsigned done = 0, wanted = clamped(length);
    int result;
    __cancellation_point();
    do {
        do
            result = __tandem_send(fd, (const char *)bytes + done, wanted - done, flags);
        while (result == -WOULD_WAIT && (result = __await_descriptor(fd, POLLOUT, NULL)) == 0);
    } while (result > 0 && (done += result) < wanted);
    if (done || result >= 0)
        return done;
    if (!(flags & MSG_NOSIGNAL))
        return __checked(result);
    errno = -result;
    return -1;
}

static int receive(int fd, char *buffer, unsigned capacity, int flags) {
    int result;
    do
        result = __tandem_recv(fd, buffer, capacity, flags);
    while (result == -WOULD_WAIT && (result = __await_descriptor(fd, POLLIN, NULL)) == 0);
    return result;
}

static int is_stream(int fd) {
    return __tandem_socket_option(fd, SO_TYPE, NO_CHANGE) == SOCK_STREAM;
}

ssize_t recv(int fd, void *buffer, size_t capacity, int flags) {
    unsigned done = 0, wanted = clamped(capacity);
    int result, wants_all = (flags & (MSG_WAITALL | MSG_PEEK)) == MSG_WAITALL && is_stream(fd);
    __cancellation_point();
    do
        result = receive(fd, (char *)buffer + done, wanted - done, flags);
    while (result > 0 && (done += result) < wanted && wants_all);
    return done ? (ssize_t)done : __checked(result);
}

ssize_t sendto(int fd, const void *bytes, size_t length, int flags, const struct sockaddr *to, socklen_t size) {
    return to && size ? __checked(-EISCONN) : send(fd, bytes, length, flags);
}

ssize_t recvfrom(int fd, void *buffer, size_t capacity, int flags, struct sockaddr *from, socklen_t *size) {
    if (from && size)
        *size = 0;
    return recv(fd, buffer, capacity, flags);
}

ssize_t sendmsg(int fd, const struct msghdr *message, int flags) {
    if (message->msg_controllen) {
        UNAVAILABLE("sendmsg", "a message cannot carry descriptors or credentials");
        return __checked(-EOPNOTSUPP);
    }
    size_t size;
    char *joined = __join_parts(message->msg_iov, message->msg_iovlen, 1, &size);
    if (!joined)
        return -1;
    ssize_t result = sendto(fd, joined, size, flags, message->msg_name, message->msg_namelen);
    free(joined);
    return result;
}

ssize_t recvmsg(int fd, struct msghdr *message, int flags) {
    size_t size;
    char *joined = __join_parts(message->msg_iov, message->msg_iovlen, 0, &size);
    if (!joined)
        return -1;
    ssize_t length = recv(fd, joined, size, is_stream(fd) ? flags : flags | MSG_TRUNC);
    int is_cut = length > (ssize_t)size;
    if (length >= 0) {
        __spread_over_parts(message->msg_iov, joined, is_cut ? size : (size_t)length);
        message->msg_namelen = message->msg_controllen = 0;
        message->msg_flags = is_cut ? MSG_TRUNC : 0;
    }
    free(joined);
    return is_cut && !(flags & MSG_TRUNC) ? (ssize_t)size : length;
}

static int use_option(const char *function, int fd, int level, int name, int value) {
    int result = level == SOL_SOCKET ? __tandem_socket_option(fd, name, value) : -EOPNOTSUPP;
    if (result == -ENOPROTOOPT)
        UNAVAILABLE(function, "a socket has only the options SO_TYPE, SO_ERROR, SO_SNDBUF and SO_RCVBUF");
    return __checked(result);
}

int getsockopt(int fd, int level, int name, void *value, socklen_t *size) {
    int result = *size < sizeof(int) ? __checked(-EINVAL) : use_option("getsockopt", fd, level, name, NO_CHANGE);
    if (result < 0)
        return -1;
    *(int *)value = result;
    *size = sizeof(int);
    return 0;
}

int setsockopt(int fd, int level, int name, const void *value, socklen_t size) {
    if (size < sizeof(int))
        return __checked(-EINVAL);
    return use_option("setsockopt", fd, level, name, *(const int *)value & __INT_MAX__) < 0 ? -1 : 0;
}

static int check_socket(int fd) { return __checked(__tandem_socket_option(fd, SO_TYPE, NO_CHANGE)) < 0 ? -1 : 0; }

/* Either end's address is only its family. */
static int get_name(int fd, struct sockaddr *address, socklen_t *size) {
    sa_family_t family = AF_UNIX;
    if (check_socket(fd))
        return -1;
    memcpy(address, &family, *size < sizeof family ? *size : sizeof family);
    *size = sizeof family;
    return 0;
}

int getsockname(int fd, struct sockaddr *address, socklen_t *size) { return get_name(fd, address, size); }
int getpeername(int fd, struct sockaddr *address, socklen_t *size) { return get_name(fd, address, size); }

/* Neither end listens, and no other socket exists. */
int accept4(int fd, struct sockaddr *address, socklen_t *size, int flags) {
    (void)address, (void)size, (void)flags;
    return check_socket(fd) ? -1 : __checked(-EINVAL);
}

/* No data is out of band, so there is never a mark. */
int sockatmark(int fd) { return check_socket(fd); }

/* The first one, if `header` is null. */
struct cmsghdr *__control_message_after(const struct msghdr *message, const struct cmsghdr *header) {
    char *start = message->msg_control;
    if (header && (header->cmsg_len < sizeof *header || header->cmsg_len > message->msg_controllen))
        return NULL;
    size_t offset = header ? (const char *)header - start + CMSG_ALIGN(header->cmsg_len) : 0;
    return offset + sizeof *header <= message->msg_controllen ? (struct cmsghdr *)(start + offset) : NULL;
}
