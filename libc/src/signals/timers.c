/* Interval timers. The world keeps them, so one whose signal has its default action needs no help from the program. */
#include <sys/time.h>
#include <unistd.h>

#include "../files.h"
#include "../time/durations.h"
#include "signals.h"

int __tandem_timer(int timer, long long value, long long interval, void *record, unsigned capacity);

enum { MILLION = SECOND / MICROSECOND };

static int is_valid(struct timeval time) {
    return time.tv_sec >= 0 && time.tv_usec >= 0 && time.tv_usec < MILLION;
}

static long long from_timeval(struct timeval time) {
    return to_nanoseconds(time.tv_sec, time.tv_usec * MICROSECOND);
}

/* Rounds up, so that a timer which runs never seems to be stopped. */
static struct timeval to_timeval(long long nanoseconds) {
    long long microseconds = (nanoseconds + MICROSECOND - 1) / MICROSECOND;
    return (struct timeval){microseconds / MILLION, microseconds % MILLION};
}

static int exchange(int timer, long long value, long long interval, struct itimerval *old) {
    unsigned char record[2][8];
    if (__checked(__tandem_timer(timer, value, interval, record, sizeof record)) < 0)
        return -1;
    if (value > 0)
        __look_soon();
    if (old) {
        old->it_value = to_timeval(record_number(record[0]));
        old->it_interval = to_timeval(record_number(record[1]));
    }
    return 0;
}

int getitimer(int timer, struct itimerval *setting) { return exchange(timer, NO_CHANGE, 0, setting); }

int setitimer(int timer, const struct itimerval *setting, struct itimerval *old) {
    if (!setting)
        return exchange(timer, 0, 0, old);
    if (!is_valid(setting->it_value) || !is_valid(setting->it_interval))
        return __checked(-EINVAL);
    return exchange(timer, from_timeval(setting->it_value), from_timeval(setting->it_interval), old);
}

/* What was left is rounded to the nearest second, but not to 0. */
unsigned alarm(unsigned seconds) {
    struct itimerval old;
    if (exchange(ITIMER_REAL, to_nanoseconds(seconds, 0), 0, &old) < 0)
        return 0;
    struct timeval left = old.it_value;
    return left.tv_sec + (left.tv_usec >= MILLION / 2 || (!left.tv_sec && left.tv_usec));
}

useconds_t ualarm(useconds_t value, useconds_t interval) {
    struct itimerval old;
    if (exchange(ITIMER_REAL, (long long)value * MICROSECOND, (long long)interval * MICROSECOND, &old) < 0)
        return -1;
    return old.it_value.tv_sec * MILLION + old.it_value.tv_usec;
}
