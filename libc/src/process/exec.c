/* vfork and the exec functions, made of posix_spawn.
 *
 * The child of a vfork runs on its parent's thread, with copies of its descriptors, until it starts a program or ends.
 * A longjmp then makes vfork return again. An exec anywhere else starts a child, and the program ends as that does. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../files.h"
#include "../signals/signals.h"
#include "identity.h"
#include "spawn.h"

int __tandem_enter_child(void);
int __tandem_leave_child(int status);

/* For leave_child, when the child has become a process of the host's. */
enum { HAS_STARTED = -1 };

static jmp_buf in_parent;
static unsigned mask_of_parent;
/* The group or session that the child has asked for. */
static posix_spawnattr_t wishes;

/* The two halves of vfork, which the compiler puts round a setjmp. */
void *__tandem_before_vfork(void) {
    static jmp_buf unused;
    return __is_in_child ? unused : in_parent;
}

pid_t __tandem_after_vfork(int child) {
    if (child)
        return child;
    if (__is_in_child)
        return __checked(-EAGAIN);
    if (!__may_spawn("vfork"))
        return -1;
    __tandem_enter_child();
    __ignored_in_child = __ignored_signals();
    __is_in_child = 1;
    mask_of_parent = __self->blocked;
    wishes = (posix_spawnattr_t){0};
    return 0;
}

static _Noreturn void return_to_parent(int child) {
    __is_in_child = 0;
    __self->blocked = mask_of_parent;
    longjmp(in_parent, child);
}

void __end_child(int status) {
    if (__is_in_child)
        return_to_parent(__checked(__tandem_leave_child(status)));
}

static int wish(const char *function, int flag, pid_t group) {
    if (!__is_in_child) {
        UNAVAILABLE(function, "only a new child can start a session or join a group of processes");
        return __checked(-EPERM);
    }
    wishes.__flags |= flag;
    wishes.__group = group;
    return 0;
}

pid_t setsid(void) { return wish(__func__, POSIX_SPAWN_SETSID, 0) < 0 ? -1 : __identity()->process; }
int setpgrp(void) { return setpgid(0, 0); }

int setpgid(pid_t process, pid_t group) {
    const struct identity *self = __identity();
    if (group < 0)
        return __checked(-EINVAL);
    /* Any child has started its program by now. */
    if (!is_own_process(process))
        return __checked(-EACCES);
    if (!__is_in_child && (group ? group : self->process) == self->process_group)
        return 0;
    return wish(__func__, POSIX_SPAWN_SETPGROUP, group == self->process ? 0 : group);
}

/* Waits by events alone, so that no other thread and no handler runs again. A terminal sends its signals to both
 * processes, so only the others are passed on. */
static _Noreturn void end_with(pid_t child) {
    enum { PASSED_ON = BIT(SIGHUP) | BIT(SIGTERM) | BIT(SIGUSR1) | BIT(SIGUSR2) | BIT(SIGALRM), NO_DEADLINE = -1 };
    unsigned char record[2][8];
    closefrom(0);
    __tandem_hold_signals(PASSED_ON, ~PASSED_ON);
    while (__tandem_reap(child, WNOHANG, record, sizeof record) == 0) {
        int has_news = __tandem_wait("", 0, NO_DEADLINE, 0, record, sizeof record) > 0;
        unsigned signals = has_news ? record_number(record[1]) : 0;
        for (int number = 1; number < NSIG; number++)
            if (signals & PASSED_ON & BIT(number))
                __tandem_signal_child(child, number);
    }
    int status = record_number(record[0]);
    if (WIFSIGNALED(status))
        __tandem_kill(WTERMSIG(status));
    __tandem_exit(WEXITSTATUS(status));
}

/* A file that the kernel cannot start is a script. The shell looks for it again, and runs it. */
static int start_script(const char *file, char *const arguments[], char *const environment[],
                        const posix_spawnattr_t *attributes) {
    enum { ADDED = 4 };
    size_t count = 0;
    while (arguments[0] && arguments[count + 1])
        count++;
    char *command[ADDED + count + 1];
    memcpy(command, (const char *[ADDED]){"sh", "-c", "exec \"$0\" \"$@\"", file}, ADDED * sizeof *command);
    for (size_t i = 0; i <= count; i++)
        command[ADDED + i] = i < count ? arguments[i + 1] : NULL;
    return __spawn("/bin/sh", 0, command, environment, NULL, attributes);
}

/* Only returns if the program cannot be started. */
static int execute(const char *function, const char *program, int searches, char *const arguments[],
                   char *const environment[]) {
    if (!__may_spawn(function))
        return -1;
    posix_spawnattr_t attributes = __is_in_child ? wishes : (posix_spawnattr_t){0};
    int child = __spawn(program, searches, arguments, environment, NULL, &attributes);
    if (child == -ENOEXEC && searches)
        child = start_script(program, arguments, environment, &attributes);
    if (child < 0)
        return __checked(child);
    if (!__is_in_child)
        end_with(child);
    __tandem_leave_child(HAS_STARTED);
    return_to_parent(child);
}

int execve(const char *path, char *const arguments[], char *const environment[]) {
    return execute(__func__, path, 0, arguments, environment);
}

int execvpe(const char *file, char *const arguments[], char *const environment[]) {
    return execute(__func__, file, 1, arguments, environment);
}

int execv(const char *path, char *const arguments[]) { return execute(__func__, path, 0, arguments, environ); }
int execvp(const char *file, char *const arguments[]) { return execute(__func__, file, 1, arguments, environ); }

int fexecve(int fd, char *const arguments[], char *const environment[]) {
    char path[sizeof "/proc/self/fd/-2147483648"];
    int copy = __checked(__tandem_dup(fd, 0));
    if (copy < 0)
        return -1;
    snprintf(path, sizeof path, "/proc/self/fd/%d", copy);
    execute(__func__, path, 0, arguments, environment);
    __tandem_close(copy);
    return -1;
}

enum { SEARCHES = 1, HAS_ENVIRONMENT = 2 };

static int execute_list(const char *function, const char *program, const char *first, va_list list, int form) {
    va_list counted;
    size_t count = 0;
    va_copy(counted, list);
    for (const char *argument = first; argument; argument = va_arg(counted, const char *))
        count++;
    va_end(counted);
    char *arguments[count + 1];
    for (size_t i = 0; i <= count; i++)
        arguments[i] = i ? va_arg(list, char *) : (char *)first;
    char *const *environment = form & HAS_ENVIRONMENT ? va_arg(list, char **) : environ;
    return execute(function, program, form & SEARCHES, arguments, environment);
}

#define EXECUTE_LIST(form) \
    va_list list; \
    va_start(list, first); \
    int result = execute_list(__func__, program, first, list, form); \
    va_end(list); \
    return result

int execl(const char *program, const char *first, ...) { EXECUTE_LIST(0); }
int execle(const char *program, const char *first, ...) { EXECUTE_LIST(HAS_ENVIRONMENT); }
int execlp(const char *program, const char *first, ...) { EXECUTE_LIST(SEARCHES); }
