/* Shared mappings of files, within the library. A result is 0, or an error as a negative number. */
#ifndef _TANDEM_SHARED_MAPPINGS_H
#define _TANDEM_SHARED_MAPPINGS_H

#include <sys/types.h>

/* Ties pages to a file, whose bytes they already hold. */
int __share(char *start, size_t length, int fd, off_t offset, int is_writable);
/* Each of these acts on whatever shared pages lie in a range. The first writes them back, and unties them. */
int __unshare(char *start, size_t length);
int __make_shared_writable(char *start, size_t length);
int __sync_shared(char *start, size_t length, int waits_for_disk);
/* Gives the descriptor that a page is tied to, and its offset and whether it can be written; or else -1. */
int __file_of_page(char *page, off_t *offset, int *is_writable);

#endif
