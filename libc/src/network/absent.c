/* What only a network gives: sockets, interfaces, and the lists of hosts, networks, protocols and services. */
#define _GNU_SOURCE
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>
#include <sys/socket.h>

#include "../failure.h"
#include "../files.h"

static const char no_network[] = "a program has no network";

int socket(int domain, int type, int protocol) { FAIL_WITH(-1, no_network, ENOSYS); }

/* A program that could not make its socket has been told so, and gets Linux's error for the descriptor. */
static int refuse(const char *function, int fd) {
    int type = __tandem_socket_option(fd, SO_TYPE, NO_CHANGE);
    if (type >= 0)
        UNAVAILABLE(function, no_network);
    return __checked(type < 0 ? type : -ENOSYS);
}

int bind(int fd, const struct sockaddr *address, socklen_t length) { return refuse(__func__, fd); }
int connect(int fd, const struct sockaddr *address, socklen_t length) { return refuse(__func__, fd); }
int listen(int fd, int backlog) { return refuse(__func__, fd); }
int accept(int fd, struct sockaddr *address, socklen_t *length) { return refuse(__func__, fd); }

unsigned if_nametoindex(const char *name) { FAIL_WITH(0, no_network, ENODEV); }
char *if_indextoname(unsigned index, char *name) { FAIL_WITH(NULL, no_network, ENXIO); }
struct if_nameindex *if_nameindex(void) { FAIL_WITH(NULL, no_network, ENOSYS); }
int getifaddrs(struct ifaddrs **list) { FAIL_WITH(-1, no_network, ENOSYS); }

struct hostent *gethostbyaddr(const void *address, socklen_t size, int family) {
    h_errno = HOST_NOT_FOUND;
    FAIL_WITH(NULL, no_network, ENOENT);
}

struct hostent *gethostent(void) { FAIL_WITH(NULL, no_network, ENOENT); }
struct netent *getnetbyname(const char *name) { FAIL_WITH(NULL, no_network, ENOENT); }
struct netent *getnetbyaddr(uint32_t network, int family) { FAIL_WITH(NULL, no_network, ENOENT); }
struct netent *getnetent(void) { FAIL_WITH(NULL, no_network, ENOENT); }
struct protoent *getprotobyname(const char *name) { FAIL_WITH(NULL, no_network, ENOENT); }
struct protoent *getprotobynumber(int number) { FAIL_WITH(NULL, no_network, ENOENT); }
struct protoent *getprotoent(void) { FAIL_WITH(NULL, no_network, ENOENT); }
struct servent *getservbyname(const char *name, const char *protocol) { FAIL_WITH(NULL, no_network, ENOENT); }
struct servent *getservbyport(int port, const char *protocol) { FAIL_WITH(NULL, no_network, ENOENT); }
struct servent *getservent(void) { FAIL_WITH(NULL, no_network, ENOENT); }

/* The body of a function that has no error, but leaves its `result` null. */
#define FIND_NOTHING return UNAVAILABLE(__func__, no_network), *result = NULL, 0

int gethostbyaddr_r(const void *address, socklen_t length, int family, struct hostent *entry, char *room, size_t size,
                    struct hostent **result, int *error) {
    *error = HOST_NOT_FOUND;
    FIND_NOTHING;
}

int getprotobyname_r(const char *name, struct protoent *entry, char *room, size_t size, struct protoent **result) {
    FIND_NOTHING;
}

int getprotobynumber_r(int number, struct protoent *entry, char *room, size_t size, struct protoent **result) {
    FIND_NOTHING;
}

int getservbyname_r(const char *name, const char *protocol, struct servent *entry, char *room, size_t size,
                    struct servent **result) {
    FIND_NOTHING;
}

int getservbyport_r(int port, const char *protocol, struct servent *entry, char *room, size_t size,
                    struct servent **result) {
    FIND_NOTHING;
}

/* Nothing was found, so there is nothing to rewind, close or free. */
void sethostent(int stays_open) {}
void endhostent(void) {}
void setnetent(int stays_open) {}
void endnetent(void) {}
void setprotoent(int stays_open) {}
void endprotoent(void) {}
void setservent(int stays_open) {}
void endservent(void) {}
void if_freenameindex(struct if_nameindex *list) {}
void freeifaddrs(struct ifaddrs *list) {}
