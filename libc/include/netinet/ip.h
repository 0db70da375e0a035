/* The header of IP, version 4. */
#ifndef _NETINET_IP_H
#define _NETINET_IP_H

#include <netinet/in.h>

struct iphdr {
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    unsigned ihl : 4, version : 4;
#else
    unsigned version : 4, ihl : 4;
#endif
    uint8_t tos;
    uint16_t tot_len, id, frag_off;
    uint8_t ttl, protocol;
    uint16_t check;
    uint32_t saddr, daddr;
};

#ifdef _DEFAULT_SOURCE
struct ip {
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    unsigned ip_hl : 4, ip_v : 4;
#else
    unsigned ip_v : 4, ip_hl : 4;
#endif
    uint8_t ip_tos;
    unsigned short ip_len, ip_id, ip_off;
    uint8_t ip_ttl, ip_p;
    unsigned short ip_sum;
    struct in_addr ip_src, ip_dst;
};

#define IP_RF 0x8000
#define IP_DF 0x4000
#define IP_MF 0x2000
#define IP_OFFMASK 0x1fff
#endif

#define IPVERSION 4
#define IP_MAXPACKET 65535
#define IP_MSS 576
#define MAXTTL 255
#define IPDEFTTL 64
#define IPTOS_MINCOST 2
#define IPTOS_RELIABILITY 4
#define IPTOS_THROUGHPUT 8
#define IPTOS_LOWDELAY 0x10
#define IPTOS_TOS_MASK 0x1e
#define IPTOS_ECN_MASK 3
#define IPTOS_DSCP_MASK 0xfc
#define IPTOS_DSCP_EF 0xb8

#endif
