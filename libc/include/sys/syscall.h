/* System calls by number. There are none, so no `SYS_` name is defined and `syscall` fails. */
#ifndef _SYS_SYSCALL_H
#define _SYS_SYSCALL_H

#include <unistd.h>

#endif
