/* Descriptors, files and the process. */
#ifndef _UNISTD_H
#define _UNISTD_H

#include <bits/getopt.h>
#include <bits/posix_options.h>
#include <bits/seek.h>
#include <sys/types.h>

typedef __INTPTR_TYPE__ intptr_t;

#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2

#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4

ssize_t read(int, void *, size_t);
ssize_t write(int, const void *, size_t);
ssize_t pread(int, void *, size_t, off_t);
ssize_t pwrite(int, const void *, size_t, off_t);
off_t lseek(int, off_t, int);
int close(int);
int dup(int);
int dup2(int, int);
int isatty(int);
int fsync(int);
int fdatasync(int);
int ftruncate(int, off_t);

int access(const char *, int);
int truncate(const char *, off_t);
int unlink(const char *);
int rmdir(const char *);
int link(const char *, const char *);
int symlink(const char *, const char *);
ssize_t readlink(const char *, char *, size_t);
int chdir(const char *);
char *getcwd(char *, size_t);
int chown(const char *, uid_t, gid_t);
int fchown(int, uid_t, gid_t);
int lchown(const char *, uid_t, gid_t);

__TANDEM_NORETURN void _exit(int);
pid_t getpid(void);
pid_t getppid(void);
uid_t getuid(void);
uid_t geteuid(void);
gid_t getgid(void);
gid_t getegid(void);
int setuid(uid_t);
int setgid(gid_t);
pid_t setsid(void);
char *getlogin(void);
int gethostname(char *, size_t);
int getpagesize(void);
long sysconf(int);
int getentropy(void *, size_t);
void *sbrk(intptr_t);
unsigned sleep(unsigned);
int usleep(useconds_t);
unsigned alarm(unsigned);
useconds_t ualarm(useconds_t, useconds_t);
int pause(void);
int pipe(int[2]);
int pipe2(int[2], int);
long pathconf(const char *, int);
long fpathconf(int, int);
int getgroups(int, gid_t[]);
pid_t getpgrp(void);
int setpgid(pid_t, pid_t);
char *ttyname(int);
int ttyname_r(int, char *, size_t);
pid_t tcgetpgrp(int);
int tcsetpgrp(int, pid_t);

/* This knows only the numbers in <sys/syscall.h>. */
long syscall(long, ...);

/* The first fails, and says so. The others need --allow-run. */
pid_t fork(void);
pid_t vfork(void);
int execl(const char *, const char *, ...);
int execle(const char *, const char *, ...);
int execlp(const char *, const char *, ...);
int execv(const char *, char *const[]);
int execvp(const char *, char *const[]);
int execve(const char *, char *const[], char *const[]);

#ifdef __TANDEM_POSIX
int faccessat(int, const char *, int, int);
int fchownat(int, const char *, uid_t, gid_t, int);
int linkat(int, const char *, int, const char *, int);
ssize_t readlinkat(int, const char *, char *, size_t);
int symlinkat(const char *, int, const char *);
int unlinkat(int, const char *, int);
int fchdir(int);
int fexecve(int, char *const[], char *const[]);
size_t confstr(int, char *, size_t);
int getlogin_r(char *, size_t);
pid_t getpgid(pid_t);
pid_t getsid(pid_t);
int seteuid(uid_t);
int setegid(gid_t);
#endif

#ifdef __TANDEM_XSI
#include <bits/lockf.h>

typedef unsigned socklen_t;

long gethostid(void);
int nice(int);
int setpgrp(void);
int setreuid(uid_t, uid_t);
int setregid(gid_t, gid_t);
void sync(void);
#endif

#ifdef _XOPEN_SOURCE
void swab(const void *, void *, ssize_t);
#endif

#ifdef _DEFAULT_SOURCE
#define L_SET SEEK_SET
#define L_INCR SEEK_CUR
#define L_XTND SEEK_END

int brk(void *);
int chroot(const char *);
void closefrom(int);
int daemon(int, int);
int getdtablesize(void);
char *getpass(const char *);
#endif

#ifdef _LARGEFILE64_SOURCE
off_t lseek64(int, off_t, int);
ssize_t pread64(int, void *, size_t, off_t);
ssize_t pwrite64(int, const void *, size_t, off_t);
int truncate64(const char *, off_t);
int ftruncate64(int, off_t);
#endif

#ifdef _GNU_SOURCE
#define TEMP_FAILURE_RETRY(expression) \
    __extension__({ \
        long __result; \
        do \
            __result = (long)(expression); \
        while (__result == -1 && errno == EINTR); \
        __result; \
    })

extern char **environ;

int dup3(int, int, int);
int eaccess(const char *, int);
int euidaccess(const char *, int);
int execvpe(const char *, char *const[], char *const[]);
char *get_current_dir_name(void);
int getresuid(uid_t *, uid_t *, uid_t *);
int getresgid(gid_t *, gid_t *, gid_t *);
int setresuid(uid_t, uid_t, uid_t);
int setresgid(gid_t, gid_t, gid_t);
pid_t gettid(void);
int group_member(gid_t);
#endif

#endif
