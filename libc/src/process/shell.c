/* Commands for the host's shell: system and popen. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../signals/signals.h"
#include "../stdio/stream.h"
#include "spawn.h"

/* The status of a command that cannot be started. */
enum { NOT_STARTED = 127 << 8 };

extern char **environ;

static int start_shell(const char *command, const posix_spawn_file_actions_t *actions) {
    char *arguments[] = {"sh", "-c", (char *)command, NULL};
    return __spawn("/bin/sh", 0, arguments, environ, actions, NULL);
}

static int await_status(int process) {
    int status, result;
    do
        result = __reap(process, &status, 0);
    while (result == -EINTR);
    return __checked(result) < 0 ? -1 : status;
}

/* SIGCHLD is blocked meanwhile, or its handler might take the status first. */
int system(const char *command) {
    if (!__may_spawn("system"))
        return command ? -1 : 0;
    if (!command)
        return 1;
    int process = start_shell(command, NULL);
    if (__checked(process) < 0)
        return NOT_STARTED;
    unsigned mask = __self->blocked;
    __self->blocked |= BIT(SIGCHLD);
    int status = await_status(process);
    __self->blocked = mask;
    __catch_up_on_signals();
    return status;
}

/* What closing the last of these streams has given. */
static int last_status;

static int read_pipe(FILE *f, unsigned char *buffer, size_t capacity) {
    return __descriptor_device.read(f, buffer, capacity);
}

static int write_pipe(FILE *f, const unsigned char *bytes, size_t length) {
    return __descriptor_device.write(f, bytes, length);
}

static long long seek_pipe(FILE *f, long long offset, int whence) {
    return __descriptor_device.seek(f, offset, whence);
}

/* The cookie is the process, or 0 if none could be started. */
static int close_pipe(FILE *f) {
    int process = *(int *)f->cookie;
    __descriptor_device.close(f);
    last_status = process ? await_status(process) : -1;
    return last_status < 0 ? -1 : 0;
}

static const struct __device pipe_device = {read_pipe, write_pipe, seek_pipe, close_pipe};

static int start_with_end(const char *command, int end, int target) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    int error = posix_spawn_file_actions_adddup2(&actions, end, target);
    int process = error ? -error : start_shell(command, &actions);
    posix_spawn_file_actions_destroy(&actions);
    return process;
}

FILE *popen(const char *command, const char *mode) {
    int reads = mode[0] == 'r', ends[2];
    if (!__may_spawn("popen"))
        return NULL;
    if ((!reads && mode[0] != 'w') || mode[1 + strspn(mode + 1, "e")]) {
        errno = EINVAL;
        return NULL;
    }
    if (pipe2(ends, O_CLOEXEC) < 0)
        return NULL;
    int own_end = ends[!reads], other_end = ends[reads];
    FILE *f = __stream_new(&pipe_device, reads ? O_RDONLY : O_WRONLY, sizeof(int));
    int process = f ? start_with_end(command, other_end, reads ? STDOUT_FILENO : STDIN_FILENO) : -ENOMEM;
    __tandem_close(other_end);
    if (!f) {
        __tandem_close(own_end);
        return NULL;
    }
    f->fd = own_end;
    *(int *)f->cookie = process > 0 ? process : 0;
    if (process > 0)
        return f;
    fclose(f);
    errno = -process;
    return NULL;
}

int pclose(FILE *f) {
    if (f->device != &pipe_device)
        return __checked(-ECHILD);
    fclose(f);
    return last_status;
}
