/* The functions that take a structure or a callback, given no more than they are specified to read. All of it is
 * defined, so the strict engine must report nothing. */
#define _GNU_SOURCE
#include <dirent.h>
#include <fcntl.h>
#include <fenv.h>
#include <fnmatch.h>
#include <getopt.h>
#include <glob.h>
#include <locale.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <regex.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/times.h>
#include <sys/utsname.h>
#include <threads.h>
#include <time.h>
#include <unistd.h>
#include <utime.h>
#include <wchar.h>

static void calendar(void) {
    char text[64];
    wchar_t wide[16];
    struct tm clock, date, parsed, whole;
    clock.tm_hour = 13, clock.tm_min = 5, clock.tm_sec = 9;
    strftime(text, sizeof text, "%H:%M %I%p %T %%", &clock);
    wcsftime(wide, 16, L"%R", &clock);
    printf("%s %ls\n", text, wide);
    date.tm_year = 101, date.tm_mon = 8, date.tm_mday = 9;
    strftime(text, sizeof text, "%F %D %b %C %y", &date);
    puts(text);
    date.tm_hour = date.tm_min = date.tm_sec = date.tm_wday = 0;
    printf("%s%s", asctime(&date), asctime_r(&date, text));
    date.tm_isdst = 0;
    time_t time = timegm(&date);
    printf("%d %d\n", gmtime_r(&time, &whole)->tm_yday, mktime(&date) != -1);
    strptime("May 7", "%b %d", &parsed);
    printf("%d %d\n", parsed.tm_mon, parsed.tm_mday);
}

static void clocks_and_system(void) {
    struct timespec now, step, rest;
    struct timeval moment;
    struct tms ticks;
    struct rusage usage;
    struct rlimit limit;
    struct utsname names;
    double noise[2];
    time_t seconds;
    clock_gettime(CLOCK_MONOTONIC, &now), clock_getres(CLOCK_MONOTONIC, &step), gettimeofday(&moment, NULL);
    times(&ticks), getrusage(RUSAGE_SELF, &usage), getrlimit(RLIMIT_NOFILE, &limit), uname(&names), time(&seconds);
    printf("%d %d %d %d ", now.tv_nsec >= 0, step.tv_nsec > 0, moment.tv_usec >= 0, ticks.tms_cstime == 0);
    printf("%d %d %s %d ", usage.ru_maxrss >= 0, limit.rlim_cur > 2, names.sysname, seconds > 0);
    printf("%d %d ", timespec_get(&now, TIME_UTC), nanosleep(&(struct timespec){0, 1}, &rest));
    printf("%d %d\n", (int)getrandom(noise, sizeof noise, 0), getentropy(noise, sizeof noise));

    fenv_t environment;
    int exponent, quotient, sign;
    double whole;
    float single;
    unsigned state = 1;
    unsigned short triple[3] = {1, 2, 3};
    fegetenv(&environment), fesetenv(&environment);
    frexp(8, &exponent), remquo(7, 2, &quotient), lgamma_r(2, &sign), modf(2.5, &whole), modff(3.5f, &single);
    printf("%d %d %d %g %g ", exponent, quotient, sign, whole, single);
    printf("%d %ld %s\n", rand_r(&state) >= 0, nrand48(triple), localeconv()->decimal_point);
}

static int is_visible(const struct dirent *entry) { return entry->d_name[0] != '.'; }
static int backwards(const struct dirent **a, const struct dirent **b) { return alphasort(b, a); }

static int note_error(const char *path, int error) {
    printf("%.6s %d\n", path, error != 0);
    return 0;
}

static void files(void) {
    char folder[] = "/tmp/recordsXXXXXX", path[4096];
    if (!mkdtemp(folder) || chdir(folder) != 0)
        exit(1);
    close(creat("b", 0600));
    int fd = open("a", O_RDWR | O_CREAT, 0600);
    struct stat status;
    struct utimbuf stamps;
    stamps.actime = stamps.modtime = 77;
    utime("a", &stamps), stat("a", &status), symlink("a", "c");
    printf("%d %.*s ", (int)status.st_mtime, (int)readlink("c", path, sizeof path), path);
    printf("%d %d\n", getcwd(path, sizeof path) != NULL, realpath("a", path) != NULL);

    struct flock lock;
    lock.l_type = F_WRLCK, lock.l_whence = SEEK_SET, lock.l_start = lock.l_len = 0;
    struct pollfd watched;
    watched.fd = fd, watched.events = POLLOUT;
    fd_set writers;
    FD_ZERO(&writers);
    FD_SET(fd, &writers);
    printf("%d %d ", fcntl(fd, F_GETLK, &lock), poll(&watched, 1, 0));
    printf("%d\n", select(fd + 1, NULL, &writers, NULL, &(struct timeval){0, 0}));
    close(fd);

    struct dirent **entries;
    int count = scandir(".", &entries, is_visible, backwards);
    for (int i = 0; i < count; i++) {
        printf("%s ", entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    glob_t found;
    glob("[ab]", 0, note_error, &found);
    glob("absent/*", GLOB_APPEND, note_error, &found);
    printf("%s %s\n", found.gl_pathv[0], found.gl_pathv[1]);
    globfree(&found);
    unlink("a"), unlink("b"), unlink("c"), rmdir(folder);
}

static void patterns_and_options(void) {
    regex_t pattern;
    regmatch_t groups[3];
    char message[8], text[32];
    regcomp(&pattern, "(a+)(x)?", REG_EXTENDED);
    regexec(&pattern, strcpy(text, "baa"), 3, groups, 0);
    regerror(REG_NOMATCH, &pattern, message, sizeof message);
    printf("%d %d %d %d\n", (int)groups[1].rm_eo, (int)groups[2].rm_so, (int)strlen(message), fnmatch("b*", text, 0));
    regfree(&pattern);

    int flag, which;
    char *arguments[] = {"name", "operand", "--flag", "-n5", NULL};
    const struct option options[] = {{"flag", no_argument, &flag, 9}, {0}};
    getopt_long(4, arguments, "n:", options, &which);
    getopt_long(4, arguments, "n:", options, &which);
    static char entry[] = "RECORD=1";
    putenv(entry);
    setenv("OTHER", text, 1);
    printf("%d %s %s %s\n", flag, optarg, getenv("RECORD"), getenv("OTHER"));
}

static sigjmp_buf back;
static volatile sig_atomic_t caught;

static void with_details(int number, siginfo_t *details, void *context) {
    (void)context;
    caught = details->si_signo == number;
    siglongjmp(back, 1);
}

static void once(void) { printf("once "); }
static void at_end(void) { puts("end"); }

static void callbacks(void) {
    struct sigaction action, old;
    action.sa_sigaction = with_details;
    action.sa_flags = SA_SIGINFO;
    sigemptyset(&action.sa_mask);
    sigaction(SIGUSR1, &action, &old);
    if (!sigsetjmp(back, 1))
        raise(SIGUSR1);
    sigset_t set;
    sigprocmask(SIG_BLOCK, NULL, &set), sigpending(&set);
    printf("%d %d %d ", caught, sigaction(SIGUSR1, &old, NULL), sigismember(&set, SIGUSR1));

    static pthread_once_t posix_flag = PTHREAD_ONCE_INIT;
    static once_flag flag = ONCE_FLAG_INIT;
    pthread_once(&posix_flag, once), call_once(&flag, once);
    pthread_mutexattr_t attributes;
    pthread_mutex_t *mutex = malloc(sizeof *mutex);
    pthread_cond_t condition;
    pthread_rwlock_t lock;
    pthread_key_t key;
    pthread_mutexattr_init(&attributes), pthread_mutex_init(mutex, &attributes), pthread_cond_init(&condition, NULL);
    pthread_rwlock_init(&lock, NULL), pthread_key_create(&key, NULL), pthread_setspecific(key, &(double){1.5});
    printf("%d %d %d ", pthread_mutex_trylock(mutex), pthread_cond_signal(&condition), pthread_rwlock_rdlock(&lock));
    printf("%g\n", *(double *)pthread_getspecific(key));
    pthread_mutex_unlock(mutex), free(mutex);
    atexit(at_end);
}

int main(void) {
    calendar();
    clocks_and_system();
    files();
    patterns_and_options();
    callbacks();
}
