#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

static int flags_of(int fd) {
    struct pollfd wanted = {fd, POLLIN | POLLOUT, 0};
    poll(&wanted, 1, 0);
    return wanted.revents;
}

static void use_pipe(void) {
    int ends[2], unread;
    char text[8] = "", rest[8] = "";
    struct stat status;
    pipe(ends);
    fstat(ends[0], &status);
    printf("a pipe: %d %d\n", S_ISFIFO(status.st_mode), lseek(ends[0], 0, SEEK_CUR) < 0 && errno == ESPIPE);
    printf("empty: %d %d %d\n", flags_of(ends[0]), flags_of(ends[1]), poll(&(struct pollfd){ends[0], POLLIN, 0}, 1, 2));
    printf("wrong end: %d\n", read(ends[1], text, 1) < 0 && errno == EBADF);
    writev(ends[1], (struct iovec[]){{"ab", 2}, {"cd", 2}}, 2);
    ioctl(ends[0], FIONREAD, &unread);

    fd_set readers;
    FD_ZERO(&readers);
    FD_SET(ends[0], &readers);
    printf("full: %d %d\n", unread, select(ends[0] + 1, &readers, NULL, NULL, NULL));
    printf("parts: %d", (int)readv(ends[0], (struct iovec[]){{text, 4}, {rest, 4}}, 2));
    printf(" %s\n", text);
    close(ends[1]);
    printf("closed: %d %d\n", flags_of(ends[0]), (int)read(ends[0], text, 1));
    close(ends[0]);
}

static void fill_pipe(void) {
    static char block[1024];
    int ends[2], held = 0;
    pipe2(ends, O_NONBLOCK | O_CLOEXEC);
    printf("flags: %d %d", !!(fcntl(ends[0], F_GETFL) & O_NONBLOCK), fcntl(ends[0], F_GETFD));
    fcntl(ends[0], F_SETFD, 0);
    printf(" %d\n", fcntl(ends[0], F_GETFD));
    printf("would block: %d\n", read(ends[0], block, 1) < 0 && errno == EAGAIN);
    for (int count; (count = write(ends[1], block, sizeof block)) > 0;)
        held += count;
    printf("filled: %d %d %d\n", held >= 4096, errno == EAGAIN, flags_of(ends[1]));
    signal(SIGPIPE, SIG_IGN);
    close(ends[0]);
    printf("broken: %d\n", write(ends[1], block, 1) < 0 && errno == EPIPE);
    signal(SIGPIPE, SIG_DFL);
    close(ends[1]);
}

static void use_sockets(void) {
    int ends[2], type;
    char text[8] = "";
    socklen_t size = sizeof type;
    socketpair(AF_UNIX, SOCK_STREAM, 0, ends);
    send(ends[0], "ping", 4, 0);
    write(ends[1], "pong", 4);
    printf("peek: %d", (int)recv(ends[1], text, 2, MSG_PEEK));
    printf(" %d", (int)recv(ends[1], text, 4, MSG_WAITALL));
    printf(" %s %d\n", text, recv(ends[1], text, 1, MSG_DONTWAIT) < 0 && errno == EAGAIN);
    shutdown(ends[1], SHUT_WR);
    printf("shut down: %d", (int)read(ends[0], text, 7));
    printf(" %s %d", text, (int)read(ends[0], text, 7));
    printf(" %d\n", send(ends[1], "x", 1, MSG_NOSIGNAL) < 0 && errno == EPIPE);

    socketpair(AF_UNIX, SOCK_DGRAM, 0, ends);
    getsockopt(ends[0], SOL_SOCKET, SO_TYPE, &type, &size);
    writev(ends[0], (struct iovec[]){{"one", 3}, {"two", 3}}, 2);
    sendmsg(ends[0], &(struct msghdr){.msg_iov = &(struct iovec){"three", 5}, .msg_iovlen = 1}, 0);
    struct msghdr message = {.msg_iov = &(struct iovec){text, 2}, .msg_iovlen = 1};
    printf("messages: %d %d", type == SOCK_DGRAM, (int)read(ends[1], text, 7));
    printf(" %d", (int)recvmsg(ends[1], &message, 0));
    printf(" %s %d\n", text, message.msg_flags == MSG_TRUNC);
}

int main(void) {
    use_pipe();
    fill_pipe();
    use_sockets();
}
