/* Questions about the machine and its limits. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/sysinfo.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

#include "../files.h"
#include "../time/durations.h"
#include "identity.h"

#define HOST_NAME "tandem"
#define USUAL_PATH "/bin:/usr/bin"

/* What sysconf and pathconf give for an option that is absent, and for what has no limit. */
enum { NONE = -1 };

int __descriptor_limit = OPEN_FILES;

int getpagesize(void) { return PAGE_SIZE; }
int get_nprocs(void) { return 1; }
int get_nprocs_conf(void) { return 1; }
long gethostid(void) { return 0; }

/* The machine's memory is the program's own. */
#ifdef __TANDEM_BLOCKS__
static long all_pages(void) { return INT_MAX / PAGE_SIZE; }
static long free_pages(void) { return all_pages(); }
#else
static long all_pages(void) { return __heap_limit() / PAGE_SIZE; }
static long free_pages(void) { return (__heap_limit() - (__UINTPTR_TYPE__)__builtin_heap_pointer()) / PAGE_SIZE; }
#endif

long get_phys_pages(void) { return all_pages(); }
long get_avphys_pages(void) { return free_pages(); }

int sysinfo(struct sysinfo *machine) {
    *machine = (struct sysinfo){
        .uptime = __tandem_clock(CLOCK_BOOTTIME) / SECOND,
        .totalram = all_pages(),
        .freeram = free_pages(),
        .procs = 1,
        .mem_unit = PAGE_SIZE,
    };
    return 0;
}

/* Replaces a name by the line in one of the kernel's files. */
static void read_name(const char *path, char *name, size_t size) {
    int fd = __tandem_open(path, O_RDONLY, 0);
    if (fd < 0)
        return;
    int length = __tandem_read(fd, name, size);
    if (length > 0)
        name[length - 1] = 0;
    __tandem_close(fd);
}

static void describe_system(struct utsname *names) {
    *names = (struct utsname){"Linux", HOST_NAME, "0", "0", "dlx"};
    if (__identity()->is_real) {
        read_name("/proc/sys/kernel/hostname", names->nodename, sizeof names->nodename);
        read_name("/proc/sys/kernel/osrelease", names->release, sizeof names->release);
    }
}

int uname(struct utsname *names) {
    describe_system(names);
    return 0;
}

int gethostname(char *name, size_t size) {
    struct utsname names;
    describe_system(&names);
    strncpy(name, names.nodename, size);
    return __checked(strlen(names.nodename) < size ? 0 : -ENAMETOOLONG);
}

size_t confstr(int name, char *text, size_t size) {
    if (name != _CS_PATH) {
        errno = EINVAL;
        return 0;
    }
    if (size) {
        text[0] = 0;
        strncat(text, USUAL_PATH, size - 1);
    }
    return sizeof USUAL_PATH;
}

struct setting {
    int name, value;
};

static const struct setting of_system[] = {
    {_SC_ARG_MAX, 131072},
    {_SC_CLK_TCK, TICKS_PER_SECOND},
    {_SC_NGROUPS_MAX, NGROUPS_MAX},
    {_SC_STREAM_MAX, 16},
    {_SC_PAGESIZE, PAGE_SIZE},
    {_SC_NPROCESSORS_CONF, 1},
    {_SC_NPROCESSORS_ONLN, 1},
    {_SC_LEVEL1_DCACHE_LINESIZE, 64},
    {_SC_ATEXIT_MAX, INT_MAX},
    {_SC_BC_BASE_MAX, BC_BASE_MAX},
    {_SC_BC_DIM_MAX, BC_DIM_MAX},
    {_SC_BC_SCALE_MAX, BC_SCALE_MAX},
    {_SC_BC_STRING_MAX, BC_STRING_MAX},
    {_SC_COLL_WEIGHTS_MAX, COLL_WEIGHTS_MAX},
    {_SC_DELAYTIMER_MAX, DELAYTIMER_MAX},
    {_SC_EXPR_NEST_MAX, EXPR_NEST_MAX},
    {_SC_GETGR_R_SIZE_MAX, 1024},
    {_SC_GETPW_R_SIZE_MAX, 1024},
    {_SC_HOST_NAME_MAX, HOST_NAME_MAX},
    {_SC_IOV_MAX, IOV_MAX},
    {_SC_LINE_MAX, LINE_MAX},
    {_SC_LOGIN_NAME_MAX, LOGIN_NAME_MAX},
    {_SC_RE_DUP_MAX, RE_DUP_MAX},
    {_SC_RTSIG_MAX, 0},
    {_SC_SEM_VALUE_MAX, SEM_VALUE_MAX},
    {_SC_THREAD_DESTRUCTOR_ITERATIONS, PTHREAD_DESTRUCTOR_ITERATIONS},
    {_SC_THREAD_KEYS_MAX, PTHREAD_KEYS_MAX},
    {_SC_THREAD_STACK_MIN, PTHREAD_STACK_MIN},
    {_SC_TTY_NAME_MAX, TTY_NAME_MAX},
    {_SC_JOB_CONTROL, _POSIX_JOB_CONTROL},
    {_SC_REGEXP, _POSIX_REGEXP},
    {_SC_SAVED_IDS, _POSIX_SAVED_IDS},
    {_SC_SHELL, _POSIX_SHELL},
    {_SC_XOPEN_UNIX, _XOPEN_UNIX},
    {_SC_XOPEN_VERSION, _XOPEN_VERSION},
};

/* The options that are as this version of POSIX has them. */
static const short options[] = {
    _SC_VERSION, _SC_2_VERSION, _SC_2_C_BIND, _SC_ADVISORY_INFO, _SC_BARRIERS, _SC_CLOCK_SELECTION, _SC_CPUTIME,
    _SC_FSYNC, _SC_MAPPED_FILES, _SC_MONOTONIC_CLOCK, _SC_READER_WRITER_LOCKS, _SC_SEMAPHORES, _SC_SPAWN,
    _SC_SPIN_LOCKS, _SC_SYNCHRONIZED_IO, _SC_THREADS, _SC_THREAD_ATTR_STACKADDR, _SC_THREAD_ATTR_STACKSIZE,
    _SC_THREAD_CPUTIME, _SC_THREAD_SAFE_FUNCTIONS, _SC_TIMEOUTS, _SC_TIMERS,
};

static const struct setting of_files[] = {
    {_PC_LINK_MAX, 127},
    {_PC_MAX_CANON, MAX_CANON},
    {_PC_MAX_INPUT, MAX_INPUT},
    {_PC_NAME_MAX, NAME_MAX},
    {_PC_PATH_MAX, PATH_MAX},
    {_PC_PIPE_BUF, PIPE_BUF},
    {_PC_CHOWN_RESTRICTED, 1},
    {_PC_NO_TRUNC, 1},
    {_PC_VDISABLE, _POSIX_VDISABLE},
    {_PC_FILESIZEBITS, 64},
    {_PC_REC_MIN_XFER_SIZE, PAGE_SIZE},
    {_PC_REC_XFER_ALIGN, PAGE_SIZE},
    {_PC_ALLOC_SIZE_MIN, PAGE_SIZE},
    {_PC_2_SYMLINKS, 1},
};

#define COUNT(array) (sizeof(array) / sizeof *(array))

static long look_up(const struct setting *settings, size_t count, int name, int last_name) {
    if (name < 0 || name > last_name)
        return __checked(-EINVAL);
    for (size_t i = 0; i < count; i++)
        if (settings[i].name == name)
            return settings[i].value;
    return NONE;
}

long sysconf(int name) {
    if (name == _SC_OPEN_MAX)
        return __descriptor_limit;
    if (name == _SC_PHYS_PAGES || name == _SC_AVPHYS_PAGES)
        return name == _SC_PHYS_PAGES ? all_pages() : free_pages();
    for (size_t i = 0; i < COUNT(options); i++)
        if (options[i] == name)
            return _POSIX_VERSION;
    return look_up(of_system, COUNT(of_system), name, _SC_RAW_SOCKETS);
}

long pathconf(const char *path, int name) {
    return __checked(__tandem_access(path, F_OK)) < 0 ? -1 : look_up(of_files, COUNT(of_files), name, _PC_2_SYMLINKS);
}

long fpathconf(int fd, int name) {
    return __checked(__tandem_get_flags(fd)) < 0 ? -1 : look_up(of_files, COUNT(of_files), name, _PC_2_SYMLINKS);
}

int getdtablesize(void) { return __descriptor_limit; }

void closefrom(int lowest) {
    for (int fd = lowest < 0 ? 0 : lowest; fd < OPEN_FILES; fd++)
        __tandem_close(fd);
}
