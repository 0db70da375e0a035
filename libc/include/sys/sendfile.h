/* Copying from one descriptor to another. */
#ifndef _SYS_SENDFILE_H
#define _SYS_SENDFILE_H

#include <sys/types.h>

ssize_t sendfile(int, int, off_t *, size_t);

#endif
