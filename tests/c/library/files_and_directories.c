#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

int main(void) {
    char folder[] = "/tmp/filesXXXXXX", text[8] = "";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return 1;
    int fd = open("a", O_RDWR | O_CREAT | O_EXCL, 0600);
    write(fd, "abcdef", 6);
    pwrite(fd, "X", 1, 2);
    ftruncate(fd, 5);
    pread(fd, text, 7, 1);
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = 1, .l_len = 2};
    printf("%s %d %d\n", text, (int)lseek(fd, 0, SEEK_END), fcntl(fd, F_SETLK, &lock));
    close(fd);
    printf("%d\n", close(fd) == -1 && errno == EBADF);

    mkdir("sub", 0700);
    rename("a", "b");
    symlink("b", "link");
    struct dirent **entries;
    int count = scandir(".", &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        struct stat status;
        lstat(name, &status);
        printf("%s %o %d\n", name, name[0] == '.' ? 0 : status.st_mode, S_ISDIR(status.st_mode) ? 0 : (int)status.st_size);
        if (*name != '.')
            remove(name);
        free(entries[i]);
    }
    free(entries);
    printf("%d\n", !fopen("b", "r") && errno == ENOENT);
    return rmdir(folder);
}
