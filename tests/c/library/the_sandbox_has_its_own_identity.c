#include <errno.h>
#include <langinfo.h>
#include <locale.h>
#include <pwd.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/utsname.h>
#include <termios.h>
#include <unistd.h>

int main(void) {
    struct utsname names;
    struct rlimit files;
    struct termios settings;
    uname(&names);
    getrlimit(RLIMIT_NOFILE, &files);
    printf("%s %s %d\n", names.nodename, names.machine, (int)files.rlim_cur);
    printf("no other users: %d\n", !getpwuid(0) && !getpwnam("root"));
    printf("no change of user: %d\n", setuid(getuid()) == 0 && setuid(0) < 0 && errno == EPERM);
    printf("no terminal: %d\n", tcgetattr(0, &settings) < 0 && errno == ENOTTY);
    setlocale(LC_ALL, "");
    printf("%s\n", nl_langinfo(CODESET));
}
