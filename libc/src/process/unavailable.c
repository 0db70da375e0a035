/* What a program cannot have: copies of itself, power over the machine and dynamic loading. Each call says so. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stddef.h>
#include <sys/inotify.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "../failure.h"

static const char one_process[] = "a program is one process; with `--allow-run`, `posix_spawn`, `vfork`, `system` and "
                                  "`popen` start host programs";
static const char no_setting[] = "a program cannot set the clock";
static const char no_locking[] = "a program cannot keep its memory from being paged out";
static const char no_watching[] = "a program cannot watch files for changes";
static const char no_loading[] = "dynamic loading is not supported";

#define FAIL(reason, error) FAIL_WITH(-1, reason, error)

pid_t fork(void) { FAIL(one_process, ENOSYS); }
int daemon(int keeps_directory, int keeps_streams) { FAIL(one_process, ENOSYS); }
int chroot(const char *path) { FAIL("a program cannot change its root", EPERM); }
int clock_settime(clockid_t id, const struct timespec *time) { FAIL(no_setting, EPERM); }
int settimeofday(const struct timeval *time, const struct timezone *zone) { FAIL(no_setting, EPERM); }
int mlock(const void *start, size_t length) { FAIL(no_locking, EPERM); }
int mlockall(int flags) { FAIL(no_locking, EPERM); }
int munlock(const void *start, size_t length) { return 0; }
int munlockall(void) { return 0; }
int inotify_init(void) { FAIL(no_watching, ENOSYS); }
int inotify_init1(int flags) { FAIL(no_watching, ENOSYS); }
int inotify_add_watch(int fd, const char *path, uint32_t mask) { FAIL(no_watching, ENOSYS); }
int inotify_rm_watch(int fd, int watch) { FAIL(no_watching, ENOSYS); }

/* A call through a pointer does not return twice. */
pid_t vfork(void) { FAIL("it must be called by its name", ENOSYS); }

/* What a program has written is with the host already. */
void sync(void) { DIFFERS("sync", "only `fsync` waits for the disk"); }

static const char *loading_error;

static void *fail_to_load(const char *function) {
    UNAVAILABLE(function, no_loading);
    errno = ENOSYS;
    loading_error = no_loading;
    return NULL;
}

void *dlopen(const char *path, int flags) { return fail_to_load(__func__); }
void *dlsym(void *library, const char *name) { return fail_to_load(__func__); }
int dlclose(void *library) { FAIL(no_loading, ENOSYS); }

/* No address lies in a shared object. */
int dladdr(const void *address, Dl_info *info) { return 0; }

char *dlerror(void) {
    const char *message = loading_error;
    loading_error = NULL;
    return (char *)message;
}
