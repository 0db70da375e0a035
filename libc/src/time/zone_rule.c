/* Zones by POSIX's rules, such as CET-1CEST,M3.5.0,M10.5.0/3. */
#include <stdlib.h>
#include <string.h>

#include "calendar.h"
#include "zone.h"

#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

enum { SHORTEST_NAME = 3, LAST_WEEK = 5, LEAP_DAY = 60, MOST_HOURS_OF_OFFSET = 24, MOST_HOURS_OF_CHANGE = 167 };

/* A zone with a summer but no dates has those of the United States. */
#define USUAL_CHANGES ",M3.2.0,M11.1.0"

const char *__keep_zone_name(const char *name, size_t length) {
    static struct kept {
        struct kept *next;
        char name[];
    } *all;
    struct kept *kept = all;
    while (kept && (strncmp(kept->name, name, length) != 0 || kept->name[length]))
        kept = kept->next;
    if (kept)
        return kept->name;
    if (!(kept = malloc(sizeof *kept + length + 1)))
        return "";
    memcpy(kept->name, name, length);
    kept->name[length] = 0;
    kept->next = all;
    all = kept;
    return kept->name;
}

/* Each of these moves on through the text, and gives whether it has found what it is named for. */

static int take(const char **text, char wanted) {
    if (**text != wanted)
        return 0;
    ++*text;
    return 1;
}

/* A greater number is taken as the limit. */
static int take_number(const char **text, int limit, int *number) {
    const char *start = *text;
    for (*number = 0; **text >= '0' && **text <= '9'; ++*text)
        *number = *number * 10 + (**text - '0') < limit ? *number * 10 + (**text - '0') : limit;
    return *text != start;
}

static int take_name(const char **text, const char **name) {
    int is_quoted = **text == '<';
    const char *start = *text + is_quoted;
    size_t length = strspn(start, is_quoted ? LETTERS "0123456789+-" : LETTERS);
    if (length < SHORTEST_NAME || (is_quoted && start[length] != '>'))
        return 0;
    *name = __keep_zone_name(start, length);
    *text = start + length + is_quoted;
    return 1;
}

static int take_time(const char **text, int most_hours, int *time) {
    int hours, minutes = 0, seconds = 0, is_negative = take(text, '-');
    if (!is_negative)
        take(text, '+');
    if (!take_number(text, most_hours, &hours))
        return 0;
    if (take(text, ':') && take_number(text, 59, &minutes) && take(text, ':'))
        take_number(text, 59, &seconds);
    *time = (is_negative ? -1 : 1) * (hours * SECONDS_IN_HOUR + minutes * 60 + seconds);
    return 1;
}

/* The text counts towards the west. */
static int take_offset(const char **text, int *offset) {
    int west;
    if (!take_time(text, MOST_HOURS_OF_OFFSET, &west))
        return 0;
    *offset = -west;
    return 1;
}

static int take_change(const char **text, struct change *change) {
    *change = (struct change){.time = 2 * SECONDS_IN_HOUR};
    take(text, ',');
    if (take(text, 'M')) {
        change->form = BY_WEEKDAY;
        int has_month = take_number(text, 12, &change->month) && change->month > 0 && take(text, '.');
        int has_week = has_month && take_number(text, LAST_WEEK, &change->week) && change->week > 0 && take(text, '.');
        if (!has_week || !take_number(text, 6, &change->day))
            return 0;
    } else {
        change->form = take(text, 'J') ? WITHOUT_LEAP_DAY : FROM_ZERO;
        if (!take_number(text, 365, &change->day))
            return 0;
    }
    return !take(text, '/') || take_time(text, MOST_HOURS_OF_CHANGE, &change->time);
}

void __parse_rule(const char *text, struct rule *rule) {
    *rule = (struct rule){.standard.name = *text ? "" : "UTC"};
    if (!take_name(&text, &rule->standard.name) || !take_offset(&text, &rule->standard.offset))
        return;
    if (!take_name(&text, &rule->summer.name))
        return;
    rule->summer.is_summer = 1;
    if (!take_offset(&text, &rule->summer.offset))
        rule->summer.offset = rule->standard.offset + SECONDS_IN_HOUR;
    if (!*text || strcmp(text, ",") == 0)
        text = USUAL_CHANGES;
    if (!take_change(&text, &rule->start) || !take_change(&text, &rule->end))
        rule->summer.name = NULL;
}

static long long day_of_change(const struct change *change, long long year) {
    long long new_year = __first_day_of_month(year, 0);
    if (change->form == FROM_ZERO)
        return new_year + change->day;
    if (change->form == WITHOUT_LEAP_DAY)
        return change->day + (change->day < LEAP_DAY ? new_year - 1 : __first_day_of_month(year, 2) - LEAP_DAY);
    long long first = __first_day_of_month(year, change->month - 1);
    long long day = first + (change->day - __weekday(first) + 7) % 7 + 7 * (change->week - 1);
    return day < __first_day_of_month(year, change->month) ? day : day - 7;
}

/* The clocks change by the time that they showed before. */
static time_t time_of_change(const struct change *change, long long year, const struct period *before) {
    return day_of_change(change, year) * SECONDS_IN_DAY + change->time - before->offset;
}

struct period __period_by_rule(const struct rule *rule, time_t time) {
    if (!rule->summer.name)
        return rule->standard;
    long long year = __year_of_day(floor_divide(time, SECONDS_IN_DAY));
    time_t start = time_of_change(&rule->start, year, &rule->standard);
    time_t end = time_of_change(&rule->end, year, &rule->summer);
    int is_summer = start <= end ? time >= start && time < end : time >= start || time < end;
    return is_summer ? rule->summer : rule->standard;
}
