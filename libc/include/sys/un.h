/* The addresses of local sockets. */
#ifndef _SYS_UN_H
#define _SYS_UN_H

#include <sys/socket.h>

struct sockaddr_un {
    sa_family_t sun_family;
    char sun_path[108];
};

#ifdef _DEFAULT_SOURCE
#include <string.h>

#define SUN_LEN(address) (sizeof(sa_family_t) + strlen((address)->sun_path))
#endif

#endif
