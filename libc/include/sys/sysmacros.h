/* The two parts of a device's number. */
#ifndef _SYS_SYSMACROS_H
#define _SYS_SYSMACROS_H

#include <sys/types.h>

#define major(device) gnu_dev_major(device)
#define minor(device) gnu_dev_minor(device)
#define makedev(major, minor) gnu_dev_makedev(major, minor)

unsigned gnu_dev_major(dev_t);
unsigned gnu_dev_minor(dev_t);
dev_t gnu_dev_makedev(unsigned, unsigned);

#endif
