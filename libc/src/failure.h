/* The bodies of functions that cannot work in tandem. Each tells the user why, and fails as its callers expect. */
#ifndef _TANDEM_FAILURE_H
#define _TANDEM_FAILURE_H

#include <errno.h>

#include "tandem.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

#define FAIL_WITH(result, reason, error) return UNAVAILABLE(__func__, reason), errno = (error), (result)

#endif
