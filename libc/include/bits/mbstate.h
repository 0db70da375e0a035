/* The state of a conversion between bytes and wide characters. */
#ifndef _BITS_MBSTATE_H
#define _BITS_MBSTATE_H

typedef struct {
    unsigned __value;
    unsigned char __missing, __length;
} mbstate_t;

#endif
