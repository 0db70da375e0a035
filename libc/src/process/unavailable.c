/* What a sandboxed program cannot have: copies of itself, the network and dynamic loading. Each call says so. */
#include <dlfcn.h>
#include <errno.h>
#include <stddef.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../tandem.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

static const char one_process[] = "a program is one process; with `--allow-run`, `posix_spawn`, `system` and `popen` "
                                  "start host programs";
static const char no_network[] = "a program has no network";
static const char no_loading[] = "dynamic loading is not supported";

static int fail(const char *function, const char *reason, int error) {
    UNAVAILABLE(function, reason);
    errno = error;
    return -1;
}

/* The body of a function that fails. */
#define FAIL(reason, error) return fail(__func__, reason, error)

pid_t fork(void) { FAIL(one_process, ENOSYS); }
pid_t vfork(void) { FAIL(one_process, ENOSYS); }
pid_t setsid(void) { FAIL(one_process, EPERM); }
int execl(const char *path, const char *argument, ...) { FAIL(one_process, ENOSYS); }
int execlp(const char *file, const char *argument, ...) { FAIL(one_process, ENOSYS); }
int execv(const char *path, char *const argv[]) { FAIL(one_process, ENOSYS); }
int execvp(const char *file, char *const argv[]) { FAIL(one_process, ENOSYS); }
int execve(const char *path, char *const argv[], char *const environment[]) { FAIL(one_process, ENOSYS); }
int mkfifo(const char *path, mode_t mode) { FAIL("a program can make only pipes without a name", ENOSYS); }
long syscall(long number, ...) { FAIL("a program reaches the system only through the C library", ENOSYS); }

int socket(int domain, int type, int protocol) { FAIL(no_network, ENOSYS); }
int bind(int fd, const struct sockaddr *address, socklen_t length) { FAIL(no_network, ENOSYS); }
int connect(int fd, const struct sockaddr *address, socklen_t length) { FAIL(no_network, ENOSYS); }
int listen(int fd, int backlog) { FAIL(no_network, ENOSYS); }
int accept(int fd, struct sockaddr *address, socklen_t *length) { FAIL(no_network, ENOSYS); }

static const char *loading_error;

static void *fail_to_load(const char *function) {
    fail(function, no_loading, ENOSYS);
    loading_error = no_loading;
    return NULL;
}

void *dlopen(const char *path, int flags) { return fail_to_load(__func__); }
void *dlsym(void *library, const char *name) { return fail_to_load(__func__); }
int dlclose(void *library) { FAIL(no_loading, ENOSYS); }

char *dlerror(void) {
    const char *message = loading_error;
    loading_error = NULL;
    return (char *)message;
}
