// GNU's flags and POSIX's widths, the zone that a time carries, and dates that strptime works out.
#define _GNU_SOURCE
#include <stdio.h>
#include <time.h>

static void parse(const char *text, const char *format) {
    struct tm t = {0};
    const char *rest = strptime(text, format, &t);
    printf("%s: %d-%d-%d, day %d of the week and %d of the year\n", rest ? "read" : "refused", t.tm_year, t.tm_mon,
           t.tm_mday, t.tm_wday, t.tm_yday);
}

int main(void) {
    struct tm t = {5, 7, 9, 4, 6, 99, 0, 184, 1, -12600, "Ndt"};
    const char *formats[] = {
        "%06Y|%04C|%012F", "%-d|%_m|%0e|%5j|%_5S|%-5M", "%^a|%#b|%#p|%P|%10B|%010A|%^c",
        "%z|%Z|%#Z|%^Z",   "%Ey|%Od|%EY|%Ea|%OY|%q|%", "%12T|%3%|%k|%l|%G|%V",
    };
    char text[100];
    for (int i = 0; i < sizeof formats / sizeof *formats; i++)
        printf("%zu %s\n", strftime(text, sizeof text, formats[i], &t), text);
    printf("%zu %zu\n", strftime(text, 8, "%8Y", &t), strftime(text, 9, "%8Y", &t));
    parse("2024 065", "%Y %j");
    parse("2023 10 3", "%Y %U %w");
    parse("2023 00 Sun", "%Y %W %a");
    parse("1900-03-01 +5", "%F %z");
}
