/* The list of groups: the host's for a trusted program, and otherwise only its own. */
#ifndef _GRP_H
#define _GRP_H

#include <sys/types.h>

struct group {
    char *gr_name, *gr_passwd;
    gid_t gr_gid;
    char **gr_mem;
};

struct group *getgrgid(gid_t);
struct group *getgrnam(const char *);
int getgrgid_r(gid_t, struct group *, char *, size_t, struct group **);
int getgrnam_r(const char *, struct group *, char *, size_t, struct group **);
int setgroups(size_t, const gid_t *);

#ifdef __TANDEM_XSI
void setgrent(void);
struct group *getgrent(void);
void endgrent(void);
#endif

#ifdef _DEFAULT_SOURCE
int getgrouplist(const char *, gid_t, gid_t *, int *);
int initgroups(const char *, gid_t);
#endif

#endif
