/* Waiting until descriptors are ready, by sets. */
#ifndef _SYS_SELECT_H
#define _SYS_SELECT_H

#include <bits/select.h>
#include <sys/time.h>

#endif
