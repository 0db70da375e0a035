/* Time zones, within the library. */
#ifndef _TANDEM_ZONE_H
#define _TANDEM_ZONE_H

#include <time.h>

/* What the clocks of a zone show for a while. */
struct period {
    /* In seconds east of Greenwich. */
    int offset;
    _Bool is_summer;
    /* Its abbreviation, which lasts as long as the program. */
    const char *name;
};

/* A day of each year, and the local time on it, at which the clocks change. */
struct change {
    enum { FROM_ZERO, WITHOUT_LEAP_DAY, BY_WEEKDAY } form;
    int day, week, month, time;
};

/* A zone as the variable TZ spells it. It has no summer if that has no name. */
struct rule {
    struct period standard, summer;
    struct change start, end;
};

/* zone_rule.c */

/* What cannot be read is UTC, as with glibc. */
void __parse_rule(const char *text, struct rule *);
struct period __period_by_rule(const struct rule *, time_t);
const char *__keep_zone_name(const char *name, size_t length);

/* A zone's file, in the form of RFC 8536. */
struct zone_file {
    const unsigned char *times, *kinds_of_times, *kinds, *names;
    unsigned time_count, kind_count, names_size, time_size;
    /* For the times after its last change, or null. */
    const char *rule;
};

/* zone_file.c */

/* Gives whether the bytes are such a file. They end in a further zero byte, and must be kept. */
int __parse_zone_file(unsigned char *bytes, size_t size, struct zone_file *);
/* The number of changes up to a time. */
unsigned __changes_until(const struct zone_file *, time_t);
struct period __period_after(const struct zone_file *, unsigned changes);

#endif
