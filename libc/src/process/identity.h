/* What a program learns about itself and its machine. */
#ifndef _TANDEM_IDENTITY_H
#define _TANDEM_IDENTITY_H

enum { OPEN_FILES = 1024, PAGE_SIZE = 4096, TICKS_PER_SECOND = 100 };

struct identity {
    int process, parent, process_group, session;
    unsigned user, group;
    /* Only a trusted program gets the host's numbers. Any other gets the same in every run. */
    _Bool is_real;
};

const struct identity *__identity(void);

/* For the calls in which 0 stands for the caller. */
static inline int is_own_process(int process) {
    return process == 0 || process == __identity()->process;
}

/* The soft limit RLIMIT_NOFILE. */
extern int __descriptor_limit;

#endif
