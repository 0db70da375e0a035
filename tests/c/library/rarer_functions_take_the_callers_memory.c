/* The less common functions that take the caller's memory or a va_list, each in an ordinary use. All of it is defined,
 * so the strict engine must report nothing. */
#define _GNU_SOURCE
#include <dirent.h>
#include <err.h>
#include <fenv.h>
#include <getopt.h>
#include <inttypes.h>
#include <malloc.h>
#include <math.h>
#include <pthread.h>
#include <pwd.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <threads.h>
#include <time.h>
#include <unistd.h>
#include <wchar.h>
#include <wctype.h>

/* Defines `name(first, ...)`, which makes `call` with `list` started. */
#define WITH_LIST(name, type, call) \
    static int name(type first, ...) { \
        va_list list; \
        va_start(list, first); \
        int result = call; \
        va_end(list); \
        return result; \
    }

static wchar_t wide[32];

WITH_LIST(to_output, const char *, vprintf(first, list))
WITH_LIST(to_stream, FILE *, vfprintf(first, "%d %s\n", list))
WITH_LIST(to_descriptor, int, vdprintf(first, "%g\n", list))
WITH_LIST(to_errors, const char *, (vwarnx(first, list), 0))
WITH_LIST(from_input, const char *, vscanf(first, list))
WITH_LIST(from_stream, FILE *, vfscanf(first, "%d %7s", list))
WITH_LIST(to_wide, const wchar_t *, vswprintf(wide, 32, first, list))
WITH_LIST(from_wide, const wchar_t *, vswscanf(wide, first, list))
WITH_LIST(to_wide_stream, FILE *, vfwprintf(first, L"%ls\n", list))
WITH_LIST(from_wide_stream, FILE *, vfwscanf(first, L"%ls", list))

static void narrow_streams(void) {
    static char buffer[BUFSIZ];
    char name[] = "/tmp/rarerXXXXXX", word[8], *made;
    int number;
    double reals[2];
    struct stat status;
    int fd = mkstemp(name);
    to_descriptor(fd, 0.5), dprintf(fd, "%g\n", 1.5);
    FILE *f = fdopen(fd, "r+");
    setbuf(f, buffer), flockfile(f);
    putc('4', f), putc_unlocked('2', f), fputs_unlocked(" ", f), to_stream(f, 7, "seven");
    funlockfile(f), fflush(f), fstat(fd, &status), fseeko(f, 11, SEEK_SET);
    from_stream(f, &number, word);
    to_output("%d %s %d %d ", number, word, (int)status.st_size, (int)ftello(f));
    fclose(f);
    chmod(name, 0600), truncate(name, 10), utimes(name, (struct timeval[]){{1, 0}, {2, 0}});
    freopen(name, "r", stdin);
    scanf("%lf", &reals[0]), from_input("%lf ", &reals[1]);
    asprintf(&made, "%g %c", reals[0] + reals[1], getc_unlocked(stdin));
    sprintf(word, "%.7s", made);
    puts(word);
    to_errors("%s", word), warn("%d", number), warnx("%s", made), perror(word);
    free(made), unlink(name);
}

static void wide_streams(void) {
    wchar_t line[8], word[8], *end;
    int number;
    FILE *f = tmpfile();
    fwide(f, 1), fputwc(L'a', f), putwc(L'b', f), fputws(L"c\n", f), fwprintf(f, L"%d ", 12), to_wide_stream(f, L"end");
    rewind(f);
    ungetwc(fgetwc(f), f), getwc(f), fgetws(line, 8, f), fwscanf(f, L"%d", &number), from_wide_stream(f, word);
    printf("%ls%d %ls ", line, number, word);
    fclose(f);
    to_wide(L"%d.5", 17), from_wide(L"%d", &number);
    printf("%d %g %Lg %lld ", number, wcstof(wide, &end), wcstold(wide, &end), wcstoll(wide, &end, 10));
    printf("%lu %llu %jd ", wcstoul(wide, &end, 8), wcstoull(wide, &end, 16), wcstoimax(wide, &end, 0));
    printf("%ju %lc\n", wcstoumax(wide, &end, 0), towctrans(L'a', wctrans("toupper")));
}

static void numbers_and_times(void) {
    char text[32], *end;
    int exponents[2], quotients[2];
    long double whole;
    double sine, cosine;
    float sines[2];
    unsigned short state[3] = {1, 2, 3};
    fexcept_t flags;
    fenv_t environment;
    frexpf(4, &exponents[0]), frexpl(16, &exponents[1]), remquof(6, 2, &quotients[0]), remquol(4, 2, &quotients[1]);
    modfl(7.5, &whole), sincos(0, &sine, &cosine), sincosf(0, &sines[0], &sines[1]), erand48(state);
    fegetexceptflag(&flags, 0), fesetexceptflag(&flags, 0), feholdexcept(&environment), feupdateenv(&environment);
    printf("%d %d %Lg %g ", exponents[0] + exponents[1], quotients[0] + quotients[1], whole, sine + cosine + sines[1]);
    printf("%ld %ld %ju %d ", jrand48(state), atol("5"), strtoumax("6", &end, 10), isnan(nanf("")) != 0);

    time_t moment = 200 * 86400;
    struct tm parts;
    printf("%d %d ", localtime(&moment)->tm_year, localtime_r(&moment, &parts)->tm_mon);
    printf("%.4s %.4s\n", ctime(&moment) + 20, ctime_r(&moment, text) + 20);
    struct timespec instant = {0, 1}, rest;
    clock_nanosleep(CLOCK_MONOTONIC, 0, &instant, &rest), thrd_sleep(&instant, &rest);
}

static void system_and_memory(void) {
    char text[256], name[L_tmpnam];
    struct passwd user, *found;
    struct rlimit limit;
    gethostname(text, sizeof text), getpwuid_r(54321, &user, text, sizeof text, &found);
    getpwnam_r("nobody at all", &user, text, sizeof text, &found);
    getrlimit(RLIMIT_NOFILE, &limit), unsetenv("ABSENT");
    printf("%d %d %d %d ", !found, setrlimit(RLIMIT_NOFILE, &limit), !secure_getenv("ABSENT"), tmpnam(name) == name);

    DIR *folder = opendir("/tmp");
    readdir(folder), rewinddir(folder);
    printf("%d ", readdir(folder)->d_name[0] != 0 && dirfd(folder) > 2);
    closedir(folder);

    int *pages = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    pages[1] = 9;
    pages = mremap(pages, 4096, 8192, MREMAP_MAYMOVE);
    mprotect(pages, 4096, PROT_READ), madvise(pages, 4096, MADV_NORMAL);
    double *block = malloc(3 * sizeof *block);
    printf("%d %d ", pages[1] + pages[2000], malloc_usable_size(block) >= 3 * sizeof *block);
    munmap(pages, 8192), free(block);

    int which;
    char *arguments[] = {"name", "-size", "3", NULL};
    const struct option options[] = {{"size", required_argument, NULL, 's'}, {0}};
    printf("%c\n", getopt_long_only(3, arguments, "", options, &which));
}

static void at_quick_end(void) {
    puts("end");
    fflush(stdout);
}

static void control(void) {
    sigset_t set, old;
    jmp_buf back;
    sigfillset(&set), sigdelset(&set, SIGINT), pthread_sigmask(SIG_BLOCK, &set, &old);
    if (!_setjmp(back))
        _longjmp(back, 1);

    pthread_attr_t thread;
    pthread_condattr_t timing;
    pthread_mutexattr_t kind;
    pthread_cond_t condition;
    size_t stack;
    int type;
    pthread_attr_init(&thread), pthread_attr_setstacksize(&thread, 1 << 20), pthread_attr_getstacksize(&thread, &stack);
    pthread_attr_setdetachstate(&thread, PTHREAD_CREATE_DETACHED), pthread_attr_destroy(&thread);
    pthread_condattr_init(&timing), pthread_condattr_setclock(&timing, CLOCK_MONOTONIC);
    pthread_cond_init(&condition, &timing), pthread_cond_broadcast(&condition), pthread_cond_destroy(&condition);
    pthread_mutexattr_init(&kind), pthread_mutexattr_gettype(&kind, &type), pthread_mutexattr_destroy(&kind);
    printf("%d %d ", (int)stack, type == PTHREAD_MUTEX_DEFAULT);

    mtx_t mutex;
    cnd_t signal;
    tss_t key;
    mtx_init(&mutex, mtx_plain), cnd_init(&signal), mtx_lock(&mutex), cnd_signal(&signal), cnd_broadcast(&signal);
    printf("%d ", cnd_timedwait(&signal, &mutex, &(struct timespec){1, 0}) == thrd_timedout);
    mtx_unlock(&mutex), mtx_destroy(&mutex), cnd_destroy(&signal);
    tss_create(&key, NULL), tss_set(key, &type);
    printf("%d\n", tss_get(key) == &type);
    at_quick_exit(at_quick_end);
    quick_exit(0);
}

int main(void) {
    narrow_streams();
    wide_streams();
    numbers_and_times();
    system_and_memory();
    control();
}
