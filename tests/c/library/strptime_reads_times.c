#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static void show(const char *text, const char *format) {
    struct tm tm = {0};
    char shown[64];
    const char *rest = strptime(text, format, &tm);
    strftime(shown, sizeof shown, "%a %j %F %T", &tm);
    rest ? printf("%s %ld [%s]\n", shown, tm.tm_gmtoff, rest) : puts("refused");
}

int main(void) {
    setenv("TZ", "UTC0", 1);
    show("2015-03-05T23:51:47Z", "%FT%T%z");
    show("20240229 -0530 more", "%Y%m%d %z");
    show("mon,  1 February 99 12:05 am", "%a, %e %b %y %I:%M %p");
    show("12/31/68 07:08:09 PM", "%D %r");
    show("1700000000%", "%s%%");
    show("2015-13-05", "%F");
    show("2015", "%Y-%m");
}
