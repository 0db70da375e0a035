// Internet addresses as text, numeric look-ups, and the macros for messages.
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <netdb.h>
#include <netinet/ip.h>
#include <netinet/tcp.h>
#include <netinet/udp.h>
#include <stdio.h>
#include <sys/un.h>

static void look_up(const char *host, const char *port, struct addrinfo hints) {
    struct addrinfo *list;
    int error = getaddrinfo(host, port, &hints, &list);
    if (error) {
        puts(gai_strerror(error));
        return;
    }
    for (struct addrinfo *a = list; a; a = a->ai_next) {
        char name[64], service[8];
        getnameinfo(a->ai_addr, a->ai_addrlen, name, 64, service, 8, NI_NUMERICHOST | NI_NUMERICSERV);
        printf("%s port %s, type %d, protocol %d\n", name, service, a->ai_socktype, a->ai_protocol);
    }
    freeaddrinfo(list);
}

int main(void) {
    const char *texts[] = {"::", "::1", "1:0:0:2:0:0:0:3", "FE80::A:0", "::ffff:1.2.3.4", "1:2:3:4:5:6:7::", "1::2::3",
                           ":1", "1:", "12345::", "1:2:3:4:5:6:7:8:9"};
    for (int i = 0; i < sizeof texts / sizeof *texts; i++) {
        struct in6_addr address;
        char text[INET6_ADDRSTRLEN];
        if (inet_pton(AF_INET6, texts[i], &address))
            printf("%s %d%d%d\n", inet_ntop(AF_INET6, &address, text, sizeof text), IN6_IS_ADDR_LOOPBACK(&address),
                   IN6_IS_ADDR_LINKLOCAL(&address), IN6_IS_ADDR_V4MAPPED(&address));
        else
            printf("%s is refused\n", texts[i]);
    }
    struct in_addr address;
    printf("%d %d\n", inet_pton(AF_INET, "1.2.3.04", &address), inet_aton("1.2.3.256", &address));
    inet_aton("0x7f.258", &address);
    printf("%s %x %x\n", inet_ntoa(address), (ntohl)(inet_addr("10.1.2.3")), inet_netof(address));

    look_up("192.0.2.1", "80", (struct addrinfo){.ai_flags = AI_NUMERICHOST});
    look_up(NULL, "53", (struct addrinfo){.ai_flags = AI_PASSIVE, .ai_family = AF_INET6, .ai_socktype = SOCK_DGRAM});
    look_up("a.name", "80", (struct addrinfo){.ai_flags = AI_NUMERICHOST});

    int pair[2];
    struct sockaddr_un own;
    socklen_t size = sizeof own;
    socketpair(AF_UNIX, SOCK_STREAM, 0, pair);
    getsockname(pair[0], (struct sockaddr *)&own, &size);
    printf("%d %d\n", own.sun_family == AF_UNIX, (int)size);
    printf("%zu %zu %zu %zu\n", sizeof(struct ip), sizeof(struct iphdr), sizeof(struct tcphdr), sizeof(struct udphdr));

    struct cmsghdr control[2] = {{.cmsg_len = CMSG_LEN(0)}, {.cmsg_len = CMSG_LEN(0)}};
    struct msghdr message = {.msg_control = control, .msg_controllen = sizeof control};
    for (struct cmsghdr *c = CMSG_FIRSTHDR(&message); c; c = CMSG_NXTHDR(&message, c))
        printf("header %d\n", (int)(c - control));
}
