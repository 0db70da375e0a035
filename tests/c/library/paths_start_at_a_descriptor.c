/* The *at calls, and the ways in which a path can end. */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/sysmacros.h>
#include <sys/time.h>
#include <unistd.h>

#define TRY(call) printf("%s: %s\n", #call, (call) < 0 ? strerror(errno) : "done")

static struct stat status;

static void names(int box) {
    char text[16] = "";
    TRY(close(openat(box, "file", O_CREAT | O_WRONLY, 0600)));
    TRY(mkdirat(box, "inner", 0700));
    TRY(symlinkat("file", box, "link"));
    TRY(linkat(box, "link", box, "inner/second", AT_SYMLINK_FOLLOW));
    TRY(readlinkat(box, "link", text, sizeof text));
    TRY(fstatat(box, "link", &status, 0));
    printf("%s has %d names\n", text, (int)status.st_nlink);
    TRY(fstatat(box, "link", &status, AT_SYMLINK_NOFOLLOW));
    printf("a link: %d\n", S_ISLNK(status.st_mode));
    TRY(openat(box, "link", O_RDONLY | O_NOFOLLOW));
    TRY(faccessat(box, "inner/../file", X_OK, 0));
    TRY(renameat2(box, "file", box, "link", RENAME_NOREPLACE));
    TRY(unlinkat(box, "inner", AT_REMOVEDIR));
    TRY(unlinkat(box, "inner/second", 0));
    TRY(openat(99, "file", O_RDONLY));

    /* The descriptor follows its folder. */
    TRY(rename("box", "moved"));
    TRY(fchdir(box));
    TRY(access("../moved/file", F_OK));
    TRY(chdir(".."));
}

static void endings(int box) {
    TRY(symlinkat("inner", box, "way"));
    TRY(lstat("moved/way/", &status));
    printf("a folder: %d\n", S_ISDIR(status.st_mode));
    TRY(lstat("moved/file/", &status));
    TRY(stat("moved/file/..", &status));
    TRY(stat("moved/absent/../file", &status));
    TRY(open("moved/new/", O_CREAT | O_WRONLY, 0600));
    TRY(rename("moved/file", "moved/new/"));
    TRY(unlink("moved/file/"));
    TRY(rmdir("moved/way/"));
    TRY(rmdir("moved/inner/."));
    TRY(mkdir("moved/made//", 0700));
    TRY(rmdir("moved/made/"));
    TRY(symlinkat("loop", box, "loop"));
    TRY(stat("moved/loop", &status));
}

static void attributes(int box) {
    struct timespec times[2] = {{-5, 7}, {4000000000, 0}}, only_access[2] = {{9, 0}, {0, UTIME_OMIT}};
    int fd = openat(box, "file", O_RDWR);
    if (sizeof(time_t) < 8)
        times[1].tv_sec = 2000000000;
    TRY(utimensat(box, "link", times, 0));
    TRY(fstat(fd, &status));
    printf("%d %d %d\n", (int)status.st_atime, (int)status.st_atim.tv_nsec, status.st_mtime == times[1].tv_sec);
    TRY(futimens(fd, only_access));
    TRY(lutimes("moved/link", (struct timeval[]){{1, 0}, {2, 0}}));
    TRY(fchmodat(box, "link", 0640, 0));
    TRY(fchownat(box, "file", -1, -1, 0));
    TRY(fstat(fd, &status));
    printf("%d %d %o\n", (int)status.st_atime, status.st_mtime == times[1].tv_sec, status.st_mode & 0777);
    TRY(truncate("moved/link", 3));
    TRY(truncate("moved/inner", 3));
    TRY(flock(fd, LOCK_EX));
    TRY(flock(openat(box, "file", O_RDONLY), LOCK_SH | LOCK_NB));
    TRY(lockf(fd, F_TEST, 0));

    struct statvfs system;
    TRY(fstatvfs(fd, &system));
    printf("%d %d\n", system.f_bfree <= system.f_blocks && system.f_frsize >= 512, system.f_namemax >= 14);
    printf("%x %x\n", major(makedev(0x12345, 0x6789a)), minor(makedev(0x12345, 0x6789a)));
}

static void masks(int box) {
    mode_t old = umask(0);
    close(openat(box, "open", O_CREAT | O_WRONLY, 0666));
    mkdirat(box, "public", 0777);
    printf("%o", umask(077));
    mkfifoat(box, "pipe", 0666);
    umask(old);
    const char *made[] = {"open", "public", "pipe"};
    for (int i = 0; i < 3; i++)
        printf(" %o", fstatat(box, made[i], &status, 0) ? 0 : status.st_mode & ~S_ISGID);
    puts("");
}

static void remove_all(int box) {
    DIR *listing = fdopendir(box);
    readdir(listing);
    long place = telldir(listing);
    char second[256];
    strcpy(second, readdir(listing)->d_name);
    readdir(listing);
    seekdir(listing, place);
    printf("back at the second: %d\n", strcmp(readdir(listing)->d_name, second) == 0);
    rewinddir(listing);
    for (struct dirent *entry; (entry = readdir(listing));)
        if (entry->d_name[0] != '.' && unlinkat(box, entry->d_name, 0) < 0)
            unlinkat(box, entry->d_name, AT_REMOVEDIR);
    closedir(listing);
    TRY(rmdir("moved"));
}

int main(void) {
    mkdir("box", 0700);
    int box = open("box", O_RDONLY | O_DIRECTORY);
    names(box);
    endings(box);
    attributes(box);
    masks(box);
    remove_all(box);
}
