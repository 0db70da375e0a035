/* Reading clocks and sleeping. */
#include <errno.h>
#include <sys/resource.h>
#include <sys/timeb.h>
#include <sys/times.h>
#include <time.h>
#include <unistd.h>

#include "../process/identity.h"
#include "../tandem.h"
#include "durations.h"

static int read_clock(clockid_t id, struct timespec *time) {
    long long now = __checked_wide(__tandem_clock(id));
    if (now < 0)
        return -1;
    *time = (struct timespec){now / SECOND, now % SECOND};
    return 0;
}

static struct timeval read_microseconds(clockid_t id) {
    long long now = __tandem_clock(id) / 1000;
    return (struct timeval){now / 1000000, now % 1000000};
}

clock_t clock(void) {
    return (clock_t)(__tandem_clock(CLOCK_PROCESS_CPUTIME_ID) / (SECOND / CLOCKS_PER_SEC));
}

time_t time(time_t *result) {
    time_t now = __tandem_clock(CLOCK_REALTIME) / SECOND;
    if (result)
        *result = now;
    return now;
}

double difftime(time_t end, time_t start) {
    return (double)end - (double)start;
}

int timespec_get(struct timespec *time, int base) {
    return base == TIME_UTC && read_clock(CLOCK_REALTIME, time) == 0 ? base : 0;
}

int clock_gettime(clockid_t id, struct timespec *time) {
    return read_clock(id, time);
}

int clock_getres(clockid_t id, struct timespec *resolution) {
    if (id < CLOCK_REALTIME || id > CLOCK_BOOTTIME)
        return __checked(-EINVAL);
    if (resolution)
        *resolution = (struct timespec){0, 1};
    return 0;
}

int timespec_getres(struct timespec *resolution, int base) {
    return base == TIME_UTC && clock_getres(CLOCK_REALTIME, resolution) == 0 ? base : 0;
}

int clock_getcpuclockid(pid_t process, clockid_t *id) {
    *id = CLOCK_PROCESS_CPUTIME_ID;
    return is_own_process(process) ? 0 : ESRCH;
}

int ftime(struct timeb *time) {
    struct timeval now = read_microseconds(CLOCK_REALTIME);
    *time = (struct timeb){.time = now.tv_sec, .millitm = now.tv_usec / 1000};
    return 0;
}

int gettimeofday(struct timeval *time, void *zone) {
    if (time)
        *time = read_microseconds(CLOCK_REALTIME);
    if (zone)
        *(struct timezone *)zone = (struct timezone){0, 0};
    return 0;
}

void __add_timevals(const struct timeval *a, const struct timeval *b, int sign, struct timeval *result) {
    long microseconds = a->tv_usec + sign * b->tv_usec;
    int carry = (microseconds >= 1000000) - (microseconds < 0);
    *result = (struct timeval){a->tv_sec + sign * b->tv_sec + carry, microseconds - carry * 1000000};
}

clock_t times(struct tms *usage) {
    enum { TICK = SECOND / TICKS_PER_SECOND };
    if (usage)
        *usage = (struct tms){.tms_utime = (clock_t)(__tandem_clock(CLOCK_PROCESS_CPUTIME_ID) / TICK)};
    return (clock_t)(__tandem_clock(CLOCK_MONOTONIC) / TICK);
}

int getrusage(int who, struct rusage *usage) {
    if (who < RUSAGE_CHILDREN || who > RUSAGE_THREAD)
        return __checked(-EINVAL);
    *usage = (struct rusage){0};
    if (who != RUSAGE_CHILDREN)
        usage->ru_utime = read_microseconds(CLOCK_PROCESS_CPUTIME_ID);
    return 0;
}

/* Gives 0, or -EINTR and what is left. */
static int sleep_for(long long *nanoseconds) {
    __cancellation_point();
    int error = __await(NULL, 0, nanoseconds);
    return error == -ENOSYS ? __tandem_sleep(*nanoseconds) : error;
}

static int sleep_on(clockid_t id, int flags, const struct timespec *time, struct timespec *remaining) {
    long long origin = flags & TIMER_ABSTIME ? __tandem_clock(id) : 0;
    if (origin < 0 || !is_duration(time))
        return -EINVAL;
    long long end = to_nanoseconds(time->tv_sec, time->tv_nsec);
    long long left = end > origin ? end - origin : 0;
    int error = sleep_for(&left);
    if (error && remaining && !(flags & TIMER_ABSTIME))
        *remaining = (struct timespec){left / SECOND, left % SECOND};
    return error;
}

int clock_nanosleep(clockid_t id, int flags, const struct timespec *time, struct timespec *remaining) {
    return -sleep_on(id, flags, time, remaining);
}

int nanosleep(const struct timespec *duration, struct timespec *remaining) {
    return __checked(sleep_on(CLOCK_MONOTONIC, 0, duration, remaining));
}

unsigned sleep(unsigned seconds) {
    long long left = to_nanoseconds(seconds, 0);
    return __checked(sleep_for(&left)) ? left / SECOND : 0;
}

int usleep(useconds_t microseconds) {
    long long left = microseconds * 1000LL;
    return __checked(sleep_for(&left));
}
