/* A thread's identity and name, and the questions about processors and priorities. There is one of each. */
#define _GNU_SOURCE
#include <stdarg.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "../process/identity.h"
#include "scheduler.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

enum { LOWEST_REAL_TIME_PRIORITY = 1, HIGHEST_REAL_TIME_PRIORITY = 99 };

static int concurrency;

pthread_t pthread_self(void) { return __self->id; }
int pthread_equal(pthread_t a, pthread_t b) { return a == b; }

int sched_yield(void) {
    __yield();
    if (has_due_signal(__self))
        __run_handlers();
    return 0;
}

int pthread_yield(void) { return sched_yield(); }

/* No fork succeeds, so these never have to run. */
int pthread_atfork(void (*prepare)(void), void (*in_parent)(void), void (*in_child)(void)) { return 0; }

int pthread_getcpuclockid(pthread_t id, int *clock) {
    *clock = CLOCK_THREAD_CPUTIME_ID;
    return __find_thread(id) ? 0 : ESRCH;
}

int pthread_getconcurrency(void) { return concurrency; }

int pthread_setconcurrency(int level) {
    if (level < 0)
        return EINVAL;
    concurrency = level;
    return 0;
}

int pthread_setname_np(pthread_t id, const char *name) {
    struct thread *thread = __find_thread(id);
    if (!thread)
        return ESRCH;
    if (strlen(name) >= sizeof thread->name)
        return ERANGE;
    strcpy(thread->name, name);
    return 0;
}

int pthread_getname_np(pthread_t id, char *name, size_t size) {
    const struct thread *thread = __find_thread(id);
    if (!thread)
        return ESRCH;
    if (size < sizeof thread->name)
        return ERANGE;
    name[0] = 0;
    strncat(name, thread->name[0] ? thread->name : __program_name, sizeof thread->name - 1);
    return 0;
}

static int priority_bound(int policy, int for_real_time) {
    if (policy < SCHED_OTHER || policy > SCHED_RR)
        return __checked(-EINVAL);
    return policy == SCHED_OTHER ? 0 : for_real_time;
}

int sched_get_priority_min(int policy) { return priority_bound(policy, LOWEST_REAL_TIME_PRIORITY); }
int sched_get_priority_max(int policy) { return priority_bound(policy, HIGHEST_REAL_TIME_PRIORITY); }

int pthread_getschedparam(pthread_t id, int *policy, struct sched_param *parameters) {
    *policy = SCHED_OTHER;
    parameters->sched_priority = 0;
    return __find_thread(id) ? 0 : ESRCH;
}

int pthread_setschedprio(pthread_t id, int priority) {
    return !__find_thread(id) ? ESRCH : priority ? EINVAL : 0;
}

/* As for a user of Linux, who may not ask for real time. */
int pthread_setschedparam(pthread_t id, int policy, const struct sched_param *parameters) {
    if (policy == SCHED_OTHER)
        return pthread_setschedprio(id, parameters->sched_priority);
    return policy == SCHED_FIFO || policy == SCHED_RR ? EPERM : EINVAL;
}

static int check_process(const char *function, pid_t process) {
    if (is_own_process(process))
        return 0;
    if (process > 0)
        UNAVAILABLE(function, "a program knows only how it is scheduled itself");
    return __checked(process < 0 ? -EINVAL : -ESRCH);
}

int sched_getscheduler(pid_t process) { return check_process(__func__, process) ? -1 : SCHED_OTHER; }

int sched_getparam(pid_t process, struct sched_param *parameters) {
    parameters->sched_priority = 0;
    return check_process(__func__, process);
}

int sched_setscheduler(pid_t process, int policy, const struct sched_param *parameters) {
    return check_process(__func__, process) ? -1 : __checked(-pthread_setschedparam(__self->id, policy, parameters));
}

int sched_setparam(pid_t process, const struct sched_param *parameters) {
    return sched_setscheduler(process, SCHED_OTHER, parameters);
}

/* A turn is counted in scheduling points, and has no length in time. */
int sched_rr_get_interval(pid_t process, struct timespec *turn) {
    *turn = (struct timespec){0, 0};
    return check_process(__func__, process);
}

/* As on Linux, the first thread has the number of the process. */
pid_t gettid(void) { return __identity()->process + __self->id - __first_thread.id; }

int prctl(int option, ...) {
    if (option != PR_SET_NAME && option != PR_GET_NAME) {
        UNAVAILABLE("prctl", "it can only get and set the name of a thread");
        return __checked(-EINVAL);
    }
    va_list list;
    va_start(list, option);
    char *name = va_arg(list, char *);
    va_end(list);
    if (option == PR_GET_NAME)
        return __checked(-pthread_getname_np(__self->id, name, sizeof __self->name));
    __self->name[0] = 0;
    strncat(__self->name, name, sizeof __self->name - 1);
    return 0;
}

int __count_processors(const cpu_set_t *set) {
    int count = 0;
    for (int cpu = 0; cpu < CPU_SETSIZE; cpu++)
        count += CPU_ISSET(cpu, set);
    return count;
}

static int get_affinity(size_t size, cpu_set_t *set) {
    if (!size)
        return EINVAL;
    memset(set, 0, size);
    CPU_SET(0, set);
    return 0;
}

static int set_affinity(const char *function, size_t size, const cpu_set_t *set) {
    if (size && CPU_ISSET(0, set))
        return 0;
    UNAVAILABLE(function, "all threads share processor 0");
    return EINVAL;
}

int sched_getcpu(void) { return 0; }
int sched_getaffinity(int process, size_t size, cpu_set_t *set) { return __checked(-get_affinity(size, set)); }
int pthread_getaffinity_np(pthread_t id, size_t size, cpu_set_t *set) { return get_affinity(size, set); }

int sched_setaffinity(int process, size_t size, const cpu_set_t *set) {
    return __checked(-set_affinity("sched_setaffinity", size, set));
}

int pthread_setaffinity_np(pthread_t id, size_t size, const cpu_set_t *set) {
    return set_affinity("pthread_setaffinity_np", size, set);
}

int pthread_attr_setaffinity_np(pthread_attr_t *attributes, size_t size, const cpu_set_t *set) {
    return set_affinity("pthread_attr_setaffinity_np", size, set);
}
