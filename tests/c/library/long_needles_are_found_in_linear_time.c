// Searches that pass from the plain method to the two-way one, against a search that is obviously right.
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

enum { LENGTH = 160, LONG_RUN = 2000 };

static int plainly(const char *text, const char *wanted) {
    for (const char *p = text; *p; p++)
        if (*p == *wanted && strncmp(p, wanted, strlen(wanted)) == 0)
            return p - text;
    return -1;
}

static int place(const char *text, const char *found) { return found ? found - text : -1; }

int main(void) {
    int wrong = 0, found = 0;
    for (int round = 0; round < 24; round++) {
        char text[LENGTH + 1] = "", wanted[LENGTH] = "";
        for (int i = 0; i < LENGTH; i++)
            text[i] = i % (round % 4 + 1) == 1 || rand() % 50 == 0 ? 'b' : 'a';
        memcpy(wanted, text + 100, 20 + round);
        wanted[rand() % 20] ^= round % 3 ? 0 : 3;
        int expected = plainly(text, wanted);
        found += expected >= 0;
        wrong += place(text, strstr(text, wanted)) != expected;
        wrong += place(text, strcasestr(text, wanted)) != expected;
        wrong += place(text, memmem(text, LENGTH, wanted, strlen(wanted))) != expected;
    }
    printf("%d found, %d wrong\n", found, wrong);

    static char run[2 * LONG_RUN + 2];
    memset(run, 'x', 2 * LONG_RUN);
    run[2 * LONG_RUN] = 'y';
    printf("%d %d\n", place(run, strstr(run, run + LONG_RUN)), place(run, strstr(run + 1, run)));
    printf("%s|%ls\n", strcasestr("a Needle here", "nEEDLE"), wcsstr(L"abababc!", L"ababc"));

    const char *versions[] = {"000", "00", "01", "010", "09", "0", "1", "9", "10", "a9b", "a10a", "a10b"};
    for (int i = 0; i + 1 < sizeof versions / sizeof *versions; i++)
        printf("%d%d ", strverscmp(versions[i], versions[i + 1]) < 0, strverscmp(versions[i + 1], versions[i]) > 0);
    printf("\n[%s] [%s] %s\n", basename("/usr/lib"), basename("/usr/"), strndupa("on the stack", 6));

#undef strerror_r
    char room[32];
    printf("%s, %s, %s\n", strerror_r(2, room, 1), strerror_r(-5, room, sizeof room), strerrorname_np(133));
    printf("%s, %s, %s\n", strsignal(30), strsignal(35), sigabbrev_np(9));
}
