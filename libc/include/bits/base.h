/* What most standard headers define. */
#ifndef _BITS_BASE_H
#define _BITS_BASE_H

#include <features.h>

typedef __SIZE_TYPE__ size_t;

#undef NULL
#define NULL ((void *)0)

#endif
