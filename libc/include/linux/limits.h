/* The kernel's limits, which programs for Linux take from here. */
#ifndef _LINUX_LIMITS_H
#define _LINUX_LIMITS_H

#define ARG_MAX 131072
#define NAME_MAX 255
#define PATH_MAX 4096
#define PIPE_BUF 4096
#define NGROUPS_MAX 65536
#define MAX_CANON 255
#define MAX_INPUT 255

#endif
