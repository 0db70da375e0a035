/* Limits, the process's own name and user, and the system calls that have numbers. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <limits.h>
#include <mntent.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/sendfile.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

static void farewell(int status, void *word) {
    printf("%s %d\n", (char *)word, status);
}

static void limit_files(void) {
    struct rlimit limit;
    getrlimit(RLIMIT_NOFILE, &limit);
    limit.rlim_cur = 32;
    printf("%d", setrlimit(RLIMIT_NOFILE, &limit));
    printf(" %ld %d", sysconf(_SC_OPEN_MAX), fcntl(1, F_DUPFD, 31));
    printf(" %s,", fcntl(1, F_DUPFD, 31) < 0 ? strerror(errno) : "done");
    printf(" %s\n", dup2(1, 32) < 0 ? strerror(errno) : "done");
    closefrom(31);
    printf("%d\n", fcntl(31, F_GETFD));
}

static void copy_table(void) {
    char name[] = "tableXXXXXX.txt", line[] = "# none\n/dev/a /my\\040disk ext4 ro,mode=7 1 2\n";
    int fd = mkostemps(name, 4, O_CLOEXEC);
    syscall(SYS_write, fd, line, strlen(line));
    FILE *table = setmntent(name, "r");
    struct mntent *entry = getmntent(table);
    printf("%s|%s|%d|%d\n", entry->mnt_dir, hasmntopt(entry, "mode"), !hasmntopt(entry, "r"), entry->mnt_passno);
    endmntent(table);
    fflush(stdout);
    off_t offset = 2;
    sendfile(1, fd, &offset, 5);
    printf("%d %d\n", (int)offset, fcntl(fd, F_GETFD));
    static struct iovec parts[IOV_MAX + 1];
    printf("%d", (int)preadv(fd, parts, IOV_MAX, 0));
    printf(" %s,", preadv(fd, parts, IOV_MAX + 1, 0) < 0 ? strerror(errno) : "done");
    printf(" %s\n", pwritev(fd, parts, IOV_MAX + 1, 0) < 0 ? strerror(errno) : "done");
    unlink(name);
}

int main(int argc, char **argv) {
    on_exit(farewell, "bye");
    printf("%d", argc && strcmp(program_invocation_name, argv[0]) == 0);
    printf(" %d\n", !strchr(program_invocation_short_name, '/'));
    limit_files();
    copy_table();
    printf("%d", setpriority(PRIO_PROCESS, 0, 19));
    printf(" %d\n", nice(1));
    printf("%ld %ld %ld\n", sysconf(_SC_VERSION), pathconf(".", _PC_PATH_MAX), sysconf(-1));
    printf("%d %d\n", syscall(SYS_gettid) == getpid(), getpgid(0) == getpgrp());

    char small[4];
    struct passwd entry, *found;
    printf("%d", getpwnam(getpwuid(getuid())->pw_name)->pw_uid == getuid() && getgrgid(getgid())->gr_gid == getgid());
    printf(" %d", getpwuid_r(getuid(), &entry, small, sizeof small, &found) == ERANGE);
    printf(" %d\n", !getpwnam("nobody at all"));
}
