/* Reading directories. */
#ifndef _DIRENT_H
#define _DIRENT_H

#include <sys/types.h>

typedef struct __directory DIR;

/* Object files hold the places of the first three members. */
struct dirent {
    ino_t d_ino;
    unsigned char d_type;
    char d_name[256];
    unsigned short d_reclen;
    off_t d_off;
};

#define d_fileno d_ino

#define _DIRENT_HAVE_D_TYPE
#define DT_UNKNOWN 0
#define DT_FIFO 1
#define DT_CHR 2
#define DT_DIR 4
#define DT_BLK 6
#define DT_REG 8
#define DT_LNK 10
#define DT_SOCK 12
#define DT_WHT 14

DIR *opendir(const char *);
DIR *fdopendir(int);
struct dirent *readdir(DIR *);
void rewinddir(DIR *);
int closedir(DIR *);
int dirfd(DIR *);
int scandir(const char *, struct dirent ***, int (*)(const struct dirent *),
            int (*)(const struct dirent **, const struct dirent **));
int alphasort(const struct dirent **, const struct dirent **);

#ifdef __TANDEM_POSIX
#include <limits.h>

int readdir_r(DIR *, struct dirent *, struct dirent **);
long telldir(DIR *);
void seekdir(DIR *, long);
#endif

#ifdef _DEFAULT_SOURCE
#define MAXNAMLEN 255
#define IFTODT(mode) (((mode) & 0170000) >> 12)
#define DTTOIF(type) ((type) << 12)
#endif

#ifdef _LARGEFILE64_SOURCE
#define dirent64 dirent

struct dirent *readdir64(DIR *);
#endif

#ifdef _GNU_SOURCE
int versionsort(const struct dirent **, const struct dirent **);
#endif

#endif
