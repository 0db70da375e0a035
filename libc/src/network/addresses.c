/* Internet addresses, as numbers and as text. */
#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../tandem.h"

#undef htons
#undef htonl
#undef ntohs
#undef ntohl

enum { V4_BYTES = 4, V6_BYTES = 16, V6_GROUPS = 8 };

const struct in6_addr in6addr_any = IN6ADDR_ANY_INIT;
const struct in6_addr in6addr_loopback = IN6ADDR_LOOPBACK_INIT;

uint16_t htons(uint16_t x) { return htobe16(x); }
uint32_t htonl(uint32_t x) { return htobe32(x); }
uint16_t ntohs(uint16_t x) { return be16toh(x); }
uint32_t ntohl(uint32_t x) { return be32toh(x); }

/* Reads up to four numbers in C's notation, with dots between. Gives their count, or 0. */
static int read_parts(const char *text, in_addr_t parts[V4_BYTES]) {
    for (int count = 0; count < V4_BYTES && isdigit((unsigned char)*text); text++) {
        char *end;
        int saved = errno;
        unsigned long long part = strtoull(text, &end, 0);
        errno = saved;
        if (part > UINT32_MAX)
            return 0;
        parts[count++] = part;
        text = end;
        if (*text != '.')
            return !*text || isspace((unsigned char)*text) ? count : 0;
    }
    return 0;
}

/* The last part fills all the bytes that are left. */
static int read_loosely(const char *text, struct in_addr *address) {
    in_addr_t parts[V4_BYTES];
    int count = read_parts(text, parts);
    if (!count || parts[count - 1] > UINT32_MAX >> 8 * (count - 1))
        return 0;
    in_addr_t whole = parts[count - 1];
    for (int i = 0; i < count - 1; i++) {
        if (parts[i] > UINT8_MAX)
            return 0;
        whole |= parts[i] << 8 * (V4_BYTES - 1 - i);
    }
    if (address)
        address->s_addr = htobe32(whole);
    return 1;
}

int inet_aton(const char *text, struct in_addr *address) { return read_loosely(text, address); }

in_addr_t inet_addr(const char *text) {
    struct in_addr address;
    return read_loosely(text, &address) ? address.s_addr : INADDR_NONE;
}

in_addr_t inet_network(const char *text) {
    in_addr_t parts[V4_BYTES], whole = 0;
    int count = read_parts(text, parts);
    for (int i = 0; i < count; i++) {
        if (parts[i] > UINT8_MAX)
            return INADDR_NONE;
        whole = whole << 8 | parts[i];
    }
    return count ? whole : INADDR_NONE;
}

static int host_bits(struct in_addr address) {
    in_addr_t whole = be32toh(address.s_addr);
    return IN_CLASSA(whole) ? IN_CLASSA_NSHIFT : IN_CLASSB(whole) ? IN_CLASSB_NSHIFT : IN_CLASSC_NSHIFT;
}

in_addr_t inet_netof(struct in_addr address) { return be32toh(address.s_addr) >> host_bits(address); }
in_addr_t inet_lnaof(struct in_addr address) { return be32toh(address.s_addr) & ((1U << host_bits(address)) - 1); }

struct in_addr inet_makeaddr(in_addr_t network, in_addr_t host) {
    int bits = network < 1 << 7 ? 24 : network < 1 << 16 ? 16 : network < 1 << 24 ? 8 : 0;
    return (struct in_addr){htobe32(network << bits | (bits ? host & ((1U << bits) - 1) : host))};
}

static int read_v4(const char *text, unsigned char bytes[V4_BYTES]) {
    for (int i = 0; i < V4_BYTES; i++) {
        size_t digits = strspn(text, "0123456789");
        if (!digits || digits > 3 || (digits > 1 && *text == '0') || atoi(text) > UINT8_MAX)
            return 0;
        bytes[i] = atoi(text);
        text += digits;
        if (*text++ != (i == V4_BYTES - 1 ? 0 : '.'))
            return 0;
    }
    return 1;
}

static int read_v6(const char *text, unsigned char bytes[V6_BYTES]) {
    /* The index at which `::` stands. */
    int gap = -1, count = 0;
    if (strncmp(text, "::", 2) == 0) {
        gap = 0;
        text += 2;
    }
    while (*text) {
        size_t digits = strspn(text, "0123456789abcdefABCDEF");
        if (text[digits] == '.') {
            if (count > V6_BYTES - V4_BYTES || !read_v4(text, bytes + count))
                return 0;
            count += V4_BYTES;
            break;
        }
        if (!digits || digits > 4 || count == V6_BYTES || (text[digits] && text[digits] != ':'))
            return 0;
        unsigned group = strtoul(text, NULL, 16);
        bytes[count++] = group >> 8;
        bytes[count++] = group;
        text += digits;
        if (*text && !*++text)
            return 0;
        if (*text == ':' && gap < 0) {
            gap = count;
            text++;
        }
    }
    if (gap < 0 || count == V6_BYTES)
        return gap < 0 && count == V6_BYTES;
    memmove(bytes + V6_BYTES - (count - gap), bytes + gap, count - gap);
    memset(bytes + gap, 0, V6_BYTES - count);
    return 1;
}

int inet_pton(int family, const char *text, void *address) {
    unsigned char bytes[V6_BYTES];
    if (family != AF_INET && family != AF_INET6)
        return __checked(-EAFNOSUPPORT);
    int is_valid = family == AF_INET ? read_v4(text, bytes) : read_v6(text, bytes);
    if (is_valid)
        COPY_AS_DATA(address, bytes, family == AF_INET ? V4_BYTES : V6_BYTES);
    return is_valid;
}

static char *write_v4(char *text, const unsigned char bytes[]) {
    sprintf(text, "%d.%d.%d.%d", bytes[0], bytes[1], bytes[2], bytes[3]);
    return text;
}

static unsigned group_at(const unsigned char bytes[], int i) { return bytes[2 * i] << 8 | bytes[2 * i + 1]; }

/* The first of the longest runs of zeros becomes `::`, if it has two groups or more. */
static void write_v6(char *text, const unsigned char bytes[]) {
    int gap = V6_GROUPS, gap_length = 1;
    for (int i = 0, run = 0; i < V6_GROUPS; i++) {
        run = group_at(bytes, i) ? 0 : run + 1;
        if (run > gap_length) {
            gap = i + 1 - run;
            gap_length = run;
        }
    }
    int is_mapped = IN6_IS_ADDR_V4MAPPED(bytes);
    if (is_mapped || (gap == 0 && gap_length == 6)) {
        write_v4(text + sprintf(text, is_mapped ? "::ffff:" : "::"), bytes + V6_BYTES - V4_BYTES);
        return;
    }
    for (int i = 0; i < V6_GROUPS; i += i == gap ? gap_length : 1) {
        if (i == gap)
            text += sprintf(text, "::");
        else
            text += sprintf(text, "%s%x", i && i != gap + gap_length ? ":" : "", group_at(bytes, i));
    }
}

const char *inet_ntop(int family, const void *address, char *result, socklen_t size) {
    char text[INET6_ADDRSTRLEN];
    if (family != AF_INET && family != AF_INET6) {
        errno = EAFNOSUPPORT;
        return NULL;
    }
    if (family == AF_INET)
        write_v4(text, address);
    else
        write_v6(text, address);
    if (strlen(text) < size)
        return strcpy(result, text);
    errno = ENOSPC;
    return NULL;
}

char *inet_ntoa(struct in_addr address) {
    static char text[INET_ADDRSTRLEN];
    return write_v4(text, (const unsigned char *)&address);
}
