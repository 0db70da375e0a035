/* What pipes and sockets share. */
#ifndef _TANDEM_CHANNELS_H
#define _TANDEM_CHANNELS_H

#include <sys/uio.h>

/* Takes the result and the record of an event that makes two descriptors. */
int __take_pair(int result, const unsigned char record[2][8], int fds[2]);

/* A block from malloc with room for the parts, and their bytes if it `copies`. A failure sets errno, and is null. */
char *__join_parts(const struct iovec *, long count, int copies, size_t *size);
void __spread_over_parts(const struct iovec *, const char *bytes, size_t size);

#endif
