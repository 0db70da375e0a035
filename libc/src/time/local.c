/* Local time, in the zone that TZ names, or else the host's. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "../tandem.h"
#include "calendar.h"
#include "zone.h"

int __tandem_zone(const char *name, void *buffer, unsigned capacity);

/* No year that fits in an int lies further from 1970, in seconds. */
#define MOST_DISTANT (1LL << 56)

char *tzname[2] = {"UTC", "UTC"};
long timezone;
int daylight;

static struct {
    /* The value of TZ that it was made for, or null if there was none. */
    char *setting;
    _Bool is_loaded, has_file;
    unsigned char *bytes;
    struct zone_file file;
    struct rule rule;
} zone;

/* Gives the world's answer with a zero byte after it, or null. An empty name asks for the host's zone. */
static unsigned char *ask_world(const char *name, size_t *size) {
    unsigned char none;
    int expected = __tandem_zone(name, &none, 0);
    unsigned char *bytes = expected > 0 ? calloc(expected + 1, 1) : NULL;
    if (bytes && __tandem_zone(name, bytes, expected) == expected) {
        *size = expected;
        return bytes;
    }
    free(bytes);
    return NULL;
}

/* The variables describe the zone's latest standard time, and its latest summer. */
static void describe_zone(void) {
    struct period standard = zone.rule.standard, summer = zone.rule.summer;
    for (unsigned changes = 0; zone.has_file && changes <= zone.file.time_count; changes++) {
        struct period period = __period_after(&zone.file, changes);
        *(period.is_summer ? &summer : &standard) = period;
    }
    tzname[0] = (char *)standard.name;
    tzname[1] = (char *)(summer.name ? summer.name : standard.name);
    timezone = -standard.offset;
    daylight = summer.name != NULL;
}

static void load_zone(const char *setting) {
    const char *name = setting ? setting + (*setting == ':') : "";
    size_t size = 0;
    free(zone.bytes);
    zone.bytes = !setting || *name ? ask_world(name, &size) : NULL;
    zone.has_file = zone.bytes && __parse_zone_file(zone.bytes, size, &zone.file);
    if (zone.has_file)
        __parse_rule(zone.file.rule ? zone.file.rule : "", &zone.rule);
    else
        __parse_rule(zone.bytes && !setting ? (const char *)zone.bytes : name, &zone.rule);
    describe_zone();
}

static void update_zone(void) {
    const char *setting = __find_variable("TZ");
    if (zone.is_loaded && (setting && zone.setting ? strcmp(setting, zone.setting) == 0 : !setting && !zone.setting))
        return;
    int saved = errno;
    free(zone.setting);
    zone.setting = setting ? malloc(strlen(setting) + 1) : NULL;
    if (zone.setting)
        strcpy(zone.setting, setting);
    zone.is_loaded = zone.setting || !setting;
    load_zone(setting);
    errno = saved;
}

void tzset(void) {
    update_zone();
}

static struct period period_at(time_t time) {
    unsigned changes = zone.has_file ? __changes_until(&zone.file, time) : 0;
    if (zone.has_file && (changes < zone.file.time_count || !zone.file.rule))
        return __period_after(&zone.file, changes);
    return __period_by_rule(&zone.rule, time);
}

static struct tm *to_local(time_t time, struct tm *result) {
    if (time < -MOST_DISTANT || time > MOST_DISTANT) {
        errno = EOVERFLOW;
        return NULL;
    }
    struct period period = period_at(time);
    if (!__break_down(time + period.offset, result, period.name))
        return NULL;
    result->tm_isdst = period.is_summer;
    result->tm_gmtoff = period.offset;
    return result;
}

struct tm *localtime_r(const time_t *time, struct tm *result) {
    update_zone();
    return to_local(*time, result);
}

struct tm *localtime(const time_t *time) {
    update_zone();
    return to_local(*time, &__shared_tm);
}

/* The offset of the nearest period that is or is not a summer. If none is near, a summer is an hour ahead. */
static int nearest_offset(time_t time, _Bool is_summer) {
    /* No period has been shorter than about a week. glibc gives up after some seven years too. */
    enum { STEP = 6 * SECONDS_IN_DAY, FARTHEST = 2650 * SECONDS_IN_DAY };
    for (int distance = STEP; distance < FARTHEST; distance += STEP) {
        for (int direction = -1; direction <= 1; direction += 2) {
            struct period period = period_at(time + direction * distance);
            if (period.is_summer == is_summer)
                return period.offset;
        }
    }
    return period_at(time).offset + (is_summer ? SECONDS_IN_HOUR : -SECONDS_IN_HOUR);
}

/* The offset by which to read what a clock shows. Round a change it shows some times twice, and others never. */
static int offset_of_clock(time_t shown, int is_summer) {
    struct period before = period_at(shown - SECONDS_IN_DAY), after = period_at(shown + SECONDS_IN_DAY);
    struct period early = period_at(shown - before.offset), late = period_at(shown - after.offset);
    int is_early_right = period_at(shown - early.offset).offset == early.offset;
    int is_late_right = period_at(shown - late.offset).offset == late.offset;
    struct period chosen = is_early_right ? early : is_late_right ? late : before;
    if (is_summer < 0 || chosen.is_summer == (is_summer > 0))
        return chosen.offset;
    struct period other = is_late_right ? late : after;
    return other.is_summer == (is_summer > 0) ? other.offset : nearest_offset(shown - chosen.offset, is_summer > 0);
}

/* Seconds outside the minute are time that passes, whatever the clocks do meanwhile. */
static time_t from_local(struct tm *tm) {
    update_zone();
    time_t shown = __seconds_of(tm);
    long long excess = tm->tm_sec < 0 ? tm->tm_sec : tm->tm_sec > 59 ? tm->tm_sec - 59 : 0;
    time_t time = shown - offset_of_clock(shown - excess, tm->tm_isdst);
    return to_local(time, tm) ? time : -1;
}

time_t mktime(struct tm *tm) { return from_local(tm); }
time_t timelocal(struct tm *tm) { return from_local(tm); }
