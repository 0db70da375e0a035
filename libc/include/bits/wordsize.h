/* The bits in a pointer, under the name that programs for Linux test. */
#ifndef _BITS_WORDSIZE_H
#define _BITS_WORDSIZE_H

#if __SIZEOF_POINTER__ == 8
#define __WORDSIZE 64
#else
#define __WORDSIZE 32
#endif

#endif
