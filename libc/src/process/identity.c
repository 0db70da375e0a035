/* Questions about the process and the machine. */
#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "../tandem.h"
#include "identity.h"

#define HOST_NAME "tandem"

pid_t getpid(void) { return PROCESS_ID; }
pid_t getppid(void) { return PARENT_ID; }
uid_t getuid(void) { return USER_ID; }
uid_t geteuid(void) { return USER_ID; }
gid_t getgid(void) { return GROUP_ID; }
gid_t getegid(void) { return GROUP_ID; }
int getpagesize(void) { return PAGE_SIZE; }

int gethostname(char *name, size_t size) {
    static const char host[] = HOST_NAME;
    if (size < sizeof host) {
        errno = ENAMETOOLONG;
        return -1;
    }
    strcpy(name, host);
    return 0;
}

int uname(struct utsname *names) {
    *names = (struct utsname){"Linux", HOST_NAME, "0", "0", "dlx"};
    return 0;
}

/* The bounds on memory are the address map's, which no resource limit describes. */
int getrlimit(int resource, struct rlimit *limit) {
    limit->rlim_cur = limit->rlim_max = resource == RLIMIT_NOFILE ? OPEN_FILES : RLIM_INFINITY;
    return 0;
}

int setrlimit(int resource, const struct rlimit *limit) {
    struct rlimit fixed;
    getrlimit(resource, &fixed);
    if (limit->rlim_cur == fixed.rlim_cur && limit->rlim_max == fixed.rlim_max)
        return 0;
    UNAVAILABLE("setrlimit", "a program's limits are tandem's options");
    return __checked(-EPERM);
}

long sysconf(int name) {
    switch (name) {
    case _SC_CLK_TCK:
        return TICKS_PER_SECOND;
    case _SC_OPEN_MAX:
        return OPEN_FILES;
    case _SC_PAGESIZE:
        return PAGE_SIZE;
    case _SC_NPROCESSORS_CONF:
    case _SC_NPROCESSORS_ONLN:
        return 1;
#ifdef _SC_THREAD_STACK_MIN
    case _SC_THREAD_STACK_MIN:
        return PTHREAD_STACK_MIN;
#endif
    default:
        errno = EINVAL;
        return -1;
    }
}
