/* Old names for the limits of the arithmetic types. */
#ifndef _VALUES_H
#define _VALUES_H

#include <float.h>
#include <limits.h>

#define BITSPERBYTE CHAR_BIT
#define CHARBITS (sizeof(char) * CHAR_BIT)
#define SHORTBITS (sizeof(short) * CHAR_BIT)
#define INTBITS (sizeof(int) * CHAR_BIT)
#define LONGBITS (sizeof(long) * CHAR_BIT)
#define PTRBITS (sizeof(void *) * CHAR_BIT)
#define FLOATBITS (sizeof(float) * CHAR_BIT)
#define DOUBLEBITS (sizeof(double) * CHAR_BIT)
#define MINSHORT SHRT_MIN
#define MAXSHORT SHRT_MAX
#define MININT INT_MIN
#define MAXINT INT_MAX
#define MINLONG LONG_MIN
#define MAXLONG LONG_MAX
#define HIBITS SHRT_MIN
#define HIBITL LONG_MIN
#define MINFLOAT FLT_MIN
#define MINDOUBLE DBL_MIN
#define MAXDOUBLE DBL_MAX
#define FMINEXP FLT_MIN_EXP
#define FMAXEXP FLT_MAX_EXP
#define DMINEXP DBL_MIN_EXP
#define DMAXEXP DBL_MAX_EXP
#undef MAXFLOAT
#define MAXFLOAT FLT_MAX

#endif
