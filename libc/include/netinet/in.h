/* Internet addresses and byte order. */
#ifndef _NETINET_IN_H
#define _NETINET_IN_H

#include <endian.h>
#include <sys/socket.h>

typedef uint16_t in_port_t;
typedef uint32_t in_addr_t;

struct in_addr {
    in_addr_t s_addr;
};

struct sockaddr_in {
    sa_family_t sin_family;
    in_port_t sin_port;
    struct in_addr sin_addr;
    unsigned char sin_zero[8];
};

#define INADDR_ANY 0U
#define INADDR_LOOPBACK 0x7f000001U
#define IPPROTO_TCP 6
#define IPPROTO_UDP 17

#define htons(x) htobe16(x)
#define htonl(x) htobe32(x)
#define ntohs(x) be16toh(x)
#define ntohl(x) be32toh(x)

#endif
