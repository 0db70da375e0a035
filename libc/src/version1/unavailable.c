/* For traces of version 1: no other processes, pipes, timers, network, devices or dynamic loading. */
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"

static int fail(int error) {
    errno = error;
    return -1;
}

int system(const char *command) { return command ? fail(ENOSYS) : 0; }
pid_t fork(void) { return fail(ENOSYS); }
pid_t setsid(void) { return fail(EPERM); }
pid_t vfork(void) { return fail(ENOSYS); }
int execl(const char *path, const char *argument, ...) { return fail(ENOSYS); }
int execlp(const char *file, const char *argument, ...) { return fail(ENOSYS); }
int execv(const char *path, char *const argv[]) { return fail(ENOSYS); }
int execvp(const char *file, char *const argv[]) { return fail(ENOSYS); }
int execve(const char *path, char *const argv[], char *const environment[]) { return fail(ENOSYS); }
pid_t wait(int *status) { return fail(ECHILD); }
pid_t waitpid(pid_t process, int *status, int options) { return fail(ECHILD); }
int pipe(int fds[2]) { return fail(ENOSYS); }
int mkfifo(const char *path, mode_t mode) { return fail(ENOSYS); }
int pclose(FILE *stream) { return fail(ENOSYS); }
int pause(void) { return fail(ENOSYS); }
int chown(const char *path, uid_t owner, gid_t group) { return fail(EPERM); }
int fchown(int fd, uid_t owner, gid_t group) { return fail(EPERM); }
int lchown(const char *path, uid_t owner, gid_t group) { return fail(EPERM); }
long syscall(long number, ...) { return fail(ENOSYS); }
int setitimer(int timer, const struct itimerval *setting, struct itimerval *old) { return fail(ENOSYS); }
int ioctl(int fd, unsigned long request, ...) { return fail(ENOTTY); }
int tcgetattr(int fd, struct termios *settings) { return fail(ENOTTY); }
int tcsetattr(int fd, int when, const struct termios *settings) { return fail(ENOTTY); }
int tcflush(int fd, int queue) { return fail(ENOTTY); }

FILE *popen(const char *command, const char *mode) {
    errno = ENOSYS;
    return NULL;
}

unsigned alarm(unsigned seconds) {
    errno = ENOSYS;
    return 0;
}

int socket(int domain, int type, int protocol) { return fail(ENOSYS); }
int bind(int fd, const struct sockaddr *address, socklen_t length) { return fail(ENOSYS); }
int connect(int fd, const struct sockaddr *address, socklen_t length) { return fail(ENOSYS); }
int listen(int fd, int backlog) { return fail(ENOSYS); }
int accept(int fd, struct sockaddr *address, socklen_t *length) { return fail(ENOSYS); }
int shutdown(int fd, int how) { return fail(ENOSYS); }
int setsockopt(int fd, int level, int name, const void *value, socklen_t length) { return fail(ENOSYS); }
ssize_t send(int fd, const void *bytes, size_t length, int flags) { return fail(ENOSYS); }
ssize_t recv(int fd, void *buffer, size_t capacity, int flags) { return fail(ENOSYS); }

static char *loading_error;

static void *fail_to_load(void) {
    errno = ENOSYS;
    loading_error = "dynamic loading is not supported";
    return NULL;
}

void *dlopen(const char *path, int flags) { return fail_to_load(); }
void *dlsym(void *library, const char *name) { return fail_to_load(); }
int dlclose(void *library) { return fail(ENOSYS); }

char *dlerror(void) {
    char *message = loading_error;
    loading_error = NULL;
    return message;
}
