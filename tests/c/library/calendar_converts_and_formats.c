#include <stdio.h>
#include <time.h>

int main(void) {
    static const time_t times[] = {0, -1, 951782400, 1104537600, 1230508800, 2147483647, -2000000000};
    char text[160];
    for (size_t i = 0; i < sizeof times / sizeof *times; i++) {
        struct tm tm = *gmtime(&times[i]);
        strftime(text, sizeof text, "%c|%F %r|%A %B %-d|%j %U %W %G-%V-%u|%C %y %z %Z %%", &tm);
        printf("%s %d\n", text, timegm(&tm) == times[i]);
    }
    struct tm tm = {.tm_year = 100, .tm_mon = -11, .tm_mday = 31, .tm_hour = 25, .tm_sec = -1};
    timegm(&tm);
    printf("%zu %s", strftime(text, 4, "%Y", &tm), asctime(&tm));
}
