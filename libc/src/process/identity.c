/* The numbers of the process and its user, which a program cannot change. */
#define _GNU_SOURCE
#include "identity.h"

#include <errno.h>
#include <unistd.h>

#include "../files.h"

int __tandem_identity(void *record, unsigned capacity);

/* The numbers in its reply. */
enum { PROCESS, PARENT, PROCESS_GROUP, SESSION, USER, GROUP, FIELDS };

static const struct identity usual = {
    .process = 2, .parent = 1, .process_group = 2, .session = 1, .user = 1000, .group = 1000,
};

const struct identity *__identity(void) {
    static struct identity known;
    unsigned char record[FIELDS][8];
    if (known.process)
        return &known;
    if (__tandem_identity(record, sizeof record) <= 0) {
        known = usual;
        return &known;
    }
    known = (struct identity){
        .process = record_number(record[PROCESS]),
        .parent = record_number(record[PARENT]),
        .process_group = record_number(record[PROCESS_GROUP]),
        .session = record_number(record[SESSION]),
        .user = record_number(record[USER]),
        .group = record_number(record[GROUP]),
        .is_real = 1,
    };
    return &known;
}

pid_t getpid(void) { return __identity()->process; }
pid_t getppid(void) { return __identity()->parent; }
pid_t getpgrp(void) { return __identity()->process_group; }
uid_t getuid(void) { return __identity()->user; }
uid_t geteuid(void) { return __identity()->user; }
gid_t getgid(void) { return __identity()->group; }
gid_t getegid(void) { return __identity()->group; }

static int of_self(const char *function, pid_t process, int answer) {
    if (is_own_process(process))
        return answer;
    UNAVAILABLE(function, "a program knows only its own group and session");
    return __checked(-ESRCH);
}

pid_t getpgid(pid_t process) { return of_self(__func__, process, __identity()->process_group); }
pid_t getsid(pid_t process) { return of_self(__func__, process, __identity()->session); }

int getresuid(uid_t *real, uid_t *effective, uid_t *saved) {
    *real = *effective = *saved = __identity()->user;
    return 0;
}

int getresgid(gid_t *real, gid_t *effective, gid_t *saved) {
    *real = *effective = *saved = __identity()->group;
    return 0;
}

/* Any number but the present one, or -1, is refused. Linux would do the same unless the user is root. */
static int keep(const char *function, unsigned present, unsigned real, unsigned effective, unsigned saved) {
    unsigned wanted[] = {real, effective, saved};
    for (int i = 0; i < 3; i++) {
        if (wanted[i] == present || wanted[i] == (unsigned)-1)
            continue;
        if (__identity()->user == 0)
            UNAVAILABLE(function, "a program cannot become another user, or join another group");
        return __checked(-EPERM);
    }
    return 0;
}

int setuid(uid_t user) { return keep(__func__, __identity()->user, user, user, user); }
int seteuid(uid_t user) { return keep(__func__, __identity()->user, -1, user, -1); }
int setreuid(uid_t real, uid_t effective) { return keep(__func__, __identity()->user, real, effective, -1); }
int setgid(gid_t group) { return keep(__func__, __identity()->group, group, group, group); }
int setegid(gid_t group) { return keep(__func__, __identity()->group, -1, group, -1); }
int setregid(gid_t real, gid_t effective) { return keep(__func__, __identity()->group, real, effective, -1); }

int setresuid(uid_t real, uid_t effective, uid_t saved) {
    return keep(__func__, __identity()->user, real, effective, saved);
}

int setresgid(gid_t real, gid_t effective, gid_t saved) {
    return keep(__func__, __identity()->group, real, effective, saved);
}
