/* Limits on resources, and the priority. */
#include <errno.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "../files.h"
#include "../threads/stacks.h"
#include "identity.h"

static struct rlimit limits[RLIM_NLIMITS];
static int niceness;

static rlim_t size_of_stack(void) {
#ifdef __TANDEM_BLOCKS__
    return RLIM_INFINITY;
#else
    return __main_stack()->data_top - __main_stack()->data_limit;
#endif
}

/* The bounds on memory are the address map's, which no resource limit describes. */
static struct rlimit *limit_of(int resource) {
    static _Bool is_filled;
    if (!is_filled) {
        for (int i = 0; i < RLIM_NLIMITS; i++)
            limits[i] = (struct rlimit){RLIM_INFINITY, RLIM_INFINITY};
        limits[RLIMIT_NOFILE] = (struct rlimit){OPEN_FILES, OPEN_FILES};
        limits[RLIMIT_STACK].rlim_cur = size_of_stack();
        is_filled = 1;
    }
    return __checked(resource < 0 || resource >= RLIM_NLIMITS ? -EINVAL : 0) < 0 ? NULL : &limits[resource];
}

int getrlimit(int resource, struct rlimit *result) {
    const struct rlimit *limit = limit_of(resource);
    if (!limit)
        return -1;
    *result = *limit;
    return 0;
}

/* Gives effect to a soft limit, or says that it has none. A program never dumps core, locks memory or forks. */
static void apply(int resource, rlim_t limit) {
    if (resource == RLIMIT_NOFILE)
        __tandem_limit_descriptors(__descriptor_limit = limit);
    else if (resource == RLIMIT_STACK && limit > size_of_stack())
        DIFFERS("setrlimit", "the stack does not grow beyond the size that `--stack-size` gives");
    else if (resource == RLIMIT_CPU)
        DIFFERS("setrlimit", "the limit is noted, but only `--timeout` bounds a run's time");
    else if (resource == RLIMIT_AS || resource == RLIMIT_DATA)
        DIFFERS("setrlimit", "the limit is noted, but only `--memory-size` bounds a program's memory");
    else if (resource == RLIMIT_FSIZE)
        DIFFERS("setrlimit", "the limit is noted, but nothing bounds the size of a file");
}

int setrlimit(int resource, const struct rlimit *wanted) {
    struct rlimit *limit = limit_of(resource);
    if (!limit)
        return -1;
    if (wanted->rlim_cur > wanted->rlim_max)
        return __checked(-EINVAL);
    if (wanted->rlim_max > limit->rlim_max)
        return __checked(-EPERM);
    if (wanted->rlim_cur != limit->rlim_cur)
        apply(resource, wanted->rlim_cur);
    *limit = *wanted;
    return 0;
}

static int check_target(int kind, id_t target) {
    if (kind < PRIO_PROCESS || kind > PRIO_USER)
        return __checked(-EINVAL);
    const struct identity *self = __identity();
    id_t own = kind == PRIO_USER ? self->user : (id_t)(kind == PRIO_PGRP ? self->process_group : self->process);
    return __checked(target == 0 || target == own ? 0 : -ESRCH);
}

/* It is only noted. As for an ordinary user, it can only fall. */
static int set_niceness(long long wanted) {
    if (wanted < niceness)
        return -EACCES;
    niceness = wanted < PRIO_MAX ? wanted : PRIO_MAX - 1;
    return 0;
}

int getpriority(int kind, id_t target) { return check_target(kind, target) < 0 ? -1 : niceness; }

int setpriority(int kind, id_t target, int wanted) {
    return check_target(kind, target) < 0 ? -1 : __checked(set_niceness(wanted));
}

int nice(int change) { return set_niceness((long long)niceness + change) < 0 ? __checked(-EPERM) : niceness; }

int getloadavg(double loads[], int count) {
    enum { KEPT_BY_LINUX = 3 };
    char text[64] = "", *rest = text;
    int fd = __checked(__tandem_open("/proc/loadavg", 0, 0));
    if (fd < 0)
        return -1;
    __tandem_read(fd, text, sizeof text - 1);
    __tandem_close(fd);
    int given = 0;
    for (; given < count && given < KEPT_BY_LINUX; given++)
        loads[given] = strtod(rest, &rest);
    return given;
}
