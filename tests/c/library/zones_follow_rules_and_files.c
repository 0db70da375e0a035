/* Local time, by rules in TZ and by a zone's file. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static void show(time_t time) {
    char text[64];
    struct tm *tm = localtime(&time);
    strftime(text, sizeof text, "%F %T %z %Z", tm);
    printf("  %s %d\n", text, tm->tm_isdst);
}

static void read_clock(int month, int day, int hour, int is_summer) {
    struct tm tm = {.tm_year = 124, .tm_mon = month - 1, .tm_mday = day, .tm_hour = hour, .tm_min = 30};
    tm.tm_isdst = is_summer;
    long long time = mktime(&tm);
    printf("  %lld %02d:%02d %d\n", time, tm.tm_hour, tm.tm_min, tm.tm_isdst);
}

static void choose(const char *zone) {
    setenv("TZ", zone, 1);
    tzset();
    printf("%s: %s %s %ld %d\n", zone[0] == '/' ? "file" : zone, tzname[0], tzname[1], timezone, daylight);
}

static void put_number(FILE *file, long long number, int size) {
    while (size--)
        fputc(number >> 8 * size, file);
}

/* Two changes, and after them a rule. */
static void write_zone(FILE *file) {
    static const int counts[] = {0, 0, 0, 2, 2, 8};
    for (int size = 4; size <= 8; size += 4) {
        fwrite((char[20]){"TZif2"}, 1, 20, file);
        for (int i = 0; i < 6; i++)
            put_number(file, counts[i], 4);
        put_number(file, -100000, size);
        put_number(file, 100000, size);
        fwrite("\1\0", 1, 2, file);
        put_number(file, -7200, 4);
        fwrite("\0\0", 1, 2, file);
        put_number(file, -3600, 4);
        fwrite("\1\4", 1, 2, file);
        fwrite("WIN\0SUM", 1, 8, file);
    }
    fputs("\nWIN2SUM,M4.1.0,M9.1.0\n", file);
    fclose(file);
}

int main(void) {
    static const char *const rules[] = {
        "", "JST-9", "<+0545>-5:45", "AEST-10AEDT,M10.1.0,M4.1.0/3", "AAA3BBB1,J60/-1,300/26",
        "CET-1CEST,M3.5.0,M10.5.0/3",
    };
    for (int i = 0; i < 6; i++) {
        choose(rules[i]);
        show(1709258400);
        show(1720000000);
    }
    show(1711846799);
    show(1711846800);
    for (int is_summer = -1; is_summer <= 1; is_summer++) {
        read_clock(1, 15, 12, is_summer);
        read_clock(7, 15, 12, is_summer);
        read_clock(3, 31, 2, is_summer);
        read_clock(10, 27, 3, is_summer);
    }
    read_clock(10, 27, 2, 0);
    read_clock(10, 27, 2, 1);

    char path[4200];
    write_zone(fopen("zone", "w"));
    choose(strcat(getcwd(path, 4096), "/zone"));
    show(-200000);
    show(0);
    show(100000);
    show(1720000000);
    return unlink("zone");
}
