/* Questions about the process and the machine. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "identity.h"

pid_t getpid(void) { return PROCESS_ID; }
pid_t getppid(void) { return PARENT_ID; }
uid_t getuid(void) { return USER_ID; }
uid_t geteuid(void) { return USER_ID; }
gid_t getgid(void) { return GROUP_ID; }
gid_t getegid(void) { return GROUP_ID; }
int getpagesize(void) { return PAGE_SIZE; }

int gethostname(char *name, size_t size) {
    static const char host[] = "tandem";
    if (size < sizeof host) {
        errno = ENAMETOOLONG;
        return -1;
    }
    strcpy(name, host);
    return 0;
}

long sysconf(int name) {
    switch (name) {
    case _SC_CLK_TCK:
        return TICKS_PER_SECOND;
    case _SC_OPEN_MAX:
        return 1024;
    case _SC_PAGESIZE:
        return PAGE_SIZE;
    case _SC_NPROCESSORS_CONF:
    case _SC_NPROCESSORS_ONLN:
        return 1;
    default:
        errno = EINVAL;
        return -1;
    }
}
