/* From the names of hosts and ports to addresses, and back. There are only numbers and `localhost`. */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../tandem.h"

static const char no_network[] = "a program has no network, so the only host with a name is `localhost`";

/* A host's address in either family. */
struct host {
    int family;
    unsigned char bytes[sizeof(struct in6_addr)];
};

static size_t size_of(const struct host *host) {
    return host->family == AF_INET ? sizeof(struct in_addr) : sizeof(struct in6_addr);
}

static struct host own_host(int family, int is_any) {
    struct host host = {family, {0}};
    if (!is_any)
        inet_pton(family, family == AF_INET ? "127.0.0.1" : "::1", host.bytes);
    return host;
}

static int read_number(const char *name, struct host *host) {
    in_addr_t address = inet_addr(name);
    int is_v4 = (address != INADDR_NONE || strcmp(name, "255.255.255.255") == 0) && !strpbrk(name, " \t\n");
    host->family = is_v4 ? AF_INET : AF_INET6;
    memcpy(host->bytes, &address, sizeof address);
    return is_v4 || inet_pton(AF_INET6, name, host->bytes) == 1;
}

static void map_to_v6(struct host *host) {
    enum { PREFIX = 12 };
    memcpy(host->bytes + PREFIX, host->bytes, sizeof(struct in_addr));
    inet_pton(AF_INET, "0.0.255.255", host->bytes + PREFIX - sizeof(struct in_addr));
    memset(host->bytes, 0, PREFIX - sizeof(struct in_addr));
    host->family = AF_INET6;
}

/* Gives 0 or an error of getaddrinfo. */
static int find_host(const char *caller, const char *name, int family, int flags, struct host *host) {
    if (read_number(name, host)) {
        if (host->family == AF_INET && family == AF_INET6 && flags & AI_V4MAPPED)
            map_to_v6(host);
        return family == AF_UNSPEC || family == host->family ? 0 : EAI_ADDRFAMILY;
    }
    if (flags & AI_NUMERICHOST)
        return EAI_NONAME;
    if (strcasecmp(name, "localhost") != 0) {
        UNAVAILABLE(caller, no_network);
        return EAI_NONAME;
    }
    *host = own_host(family == AF_UNSPEC ? AF_INET : family, 0);
    return 0;
}

static int find_port(const char *service, int flags, unsigned *port) {
    *port = service ? strtoul(service, NULL, 10) : 0;
    if (!service || !service[strspn(service, "0123456789")])
        return 0;
    if (flags & AI_NUMERICSERV)
        return EAI_NONAME;
    UNAVAILABLE("getaddrinfo", "there is no list of services, so a port must be a number");
    return EAI_SERVICE;
}

/* One block, so that any tail of a list can be freed. */
struct answer {
    struct addrinfo info;
    union {
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } address;
    char name[];
};

static const struct kind {
    int type, protocol;
} kinds[] = {{SOCK_STREAM, IPPROTO_TCP}, {SOCK_DGRAM, IPPROTO_UDP}, {SOCK_RAW, 0}};

static struct addrinfo *new_answer(const struct host *host, unsigned port, const char *name) {
    struct answer *answer = calloc(1, sizeof *answer + (name ? strlen(name) + 1 : 0));
    if (!answer)
        return NULL;
    struct sockaddr_in v4 = {AF_INET, htons(port), {0}, {0}};
    struct sockaddr_in6 v6 = {AF_INET6, htons(port), 0, IN6ADDR_ANY_INIT, 0};
    int is_v4 = host->family == AF_INET;
    COPY_AS_DATA(is_v4 ? (void *)&v4.sin_addr : &v6.sin6_addr, host->bytes, size_of(host));
    answer->info.ai_family = host->family;
    answer->info.ai_addrlen = is_v4 ? sizeof v4 : sizeof v6;
    answer->info.ai_addr = COPY_AS_DATA(&answer->address, is_v4 ? (void *)&v4 : &v6, answer->info.ai_addrlen);
    answer->info.ai_canonname = name ? strcpy(answer->name, name) : NULL;
    return &answer->info;
}

/* Adds an answer for each kind of socket that fits the hints. Only the first of a list has the host's name. */
static int add_answers(struct addrinfo **list, const struct host *host, unsigned port, const char *name,
                       const struct addrinfo *hints) {
    struct addrinfo **end = list;
    while (*end)
        end = &(*end)->ai_next;
    for (const struct kind *kind = kinds; kind != kinds + sizeof kinds / sizeof *kinds; kind++) {
        int has_protocol = !hints->ai_protocol || !kind->protocol || hints->ai_protocol == kind->protocol;
        if ((hints->ai_socktype && hints->ai_socktype != kind->type) || !has_protocol)
            continue;
        if (!(*end = new_answer(host, port, end == list && hints->ai_flags & AI_CANONNAME ? name : NULL)))
            return EAI_MEMORY;
        (*end)->ai_flags = hints->ai_flags;
        (*end)->ai_socktype = kind->type;
        (*end)->ai_protocol = kind->protocol ? kind->protocol : hints->ai_protocol;
        end = &(*end)->ai_next;
        if (hints->ai_protocol)
            break;
    }
    return *list ? 0 : EAI_SOCKTYPE;
}

int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints, struct addrinfo **result) {
    static const struct addrinfo no_hints;
    if (!hints)
        hints = &no_hints;
    int flags = hints->ai_flags, family = hints->ai_family;
    if (!name && !service)
        return EAI_NONAME;
    if (!name && flags & AI_CANONNAME)
        return EAI_BADFLAGS;
    if (family != AF_UNSPEC && family != AF_INET && family != AF_INET6)
        return EAI_FAMILY;

    struct host hosts[2];
    unsigned port;
    int count = name || family != AF_UNSPEC ? 1 : 2, error = find_port(service, flags, &port);
    if (name && !error)
        error = find_host("getaddrinfo", name, family, flags, hosts);
    for (int i = 0; !name && i < count; i++)
        hosts[i] = own_host(count == 1 ? family : i ? AF_INET6 : AF_INET, flags & AI_PASSIVE);

    struct addrinfo *list = NULL;
    for (int i = 0; i < count && !error; i++)
        error = add_answers(&list, hosts + i, port, name, hints);
    if (error)
        freeaddrinfo(list);
    else
        *result = list;
    return error;
}

void freeaddrinfo(struct addrinfo *list) {
    while (list) {
        struct addrinfo *next = list->ai_next;
        free(list);
        list = next;
    }
}

static int write_host(const struct host *host, char *name, socklen_t size, int flags) {
    struct host own = own_host(host->family, 0);
    if (!(flags & NI_NUMERICHOST) && memcmp(host->bytes, own.bytes, size_of(host)) == 0)
        return (size_t)snprintf(name, size, "localhost") < size ? 0 : EAI_OVERFLOW;
    if (!(flags & NI_NAMEREQD))
        return inet_ntop(host->family, host->bytes, name, size) ? 0 : EAI_OVERFLOW;
    UNAVAILABLE("getnameinfo", no_network);
    return EAI_NONAME;
}

int getnameinfo(const struct sockaddr *address, socklen_t size, char *name, socklen_t name_size, char *service,
                socklen_t service_size, int flags) {
    const struct sockaddr_in *v4 = (const void *)address;
    const struct sockaddr_in6 *v6 = (const void *)address;
    struct host host = {0};
    sa_family_t family = AF_UNSPEC;
    if (address && size >= sizeof *v4)
        memcpy(&family, address, sizeof family);
    if (family != AF_INET && (family != AF_INET6 || size < sizeof *v6))
        return EAI_FAMILY;
    host.family = family;
    memcpy(host.bytes, family == AF_INET ? (const void *)&v4->sin_addr : &v6->sin6_addr, size_of(&host));
    unsigned port = ntohs(family == AF_INET ? v4->sin_port : v6->sin6_port);
    if (service && service_size && (size_t)snprintf(service, service_size, "%u", port) >= service_size)
        return EAI_OVERFLOW;
    return name && name_size ? write_host(&host, name, name_size, flags) : 0;
}

const char *gai_strerror(int error) {
    switch (error) {
    case EAI_ADDRFAMILY: return "Address family for hostname not supported";
    case EAI_AGAIN: return "Temporary failure in name resolution";
    case EAI_BADFLAGS: return "Bad value for ai_flags";
    case EAI_FAIL: return "Non-recoverable failure in name resolution";
    case EAI_FAMILY: return "ai_family not supported";
    case EAI_MEMORY: return "Memory allocation failure";
    case EAI_NODATA: return "No address associated with hostname";
    case EAI_NONAME: return "Name or service not known";
    case EAI_SERVICE: return "Servname not supported for ai_socktype";
    case EAI_SOCKTYPE: return "ai_socktype not supported";
    case EAI_SYSTEM: return "System error";
    default: return "Unknown error";
    }
}

/* What a `struct hostent` points to. */
struct details {
    char *addresses[2], *aliases[1];
    unsigned address[sizeof(struct in6_addr) / sizeof(unsigned)];
    char name[INET6_ADDRSTRLEN];
};

static struct hostent *describe_host(const char *caller, const char *name, int family, struct hostent *entry,
                                     struct details *details, int *error) {
    struct host host;
    if (strlen(name) >= sizeof details->name || find_host(caller, name, family, 0, &host)) {
        *error = HOST_NOT_FOUND;
        return NULL;
    }
    details->addresses[0] = COPY_AS_DATA(details->address, host.bytes, size_of(&host));
    details->addresses[1] = details->aliases[0] = NULL;
    strcpy(details->name, name);
    *entry = (struct hostent){details->name, details->aliases, family, size_of(&host), details->addresses};
    return entry;
}

static struct hostent *describe_shared(const char *caller, const char *name, int family) {
    static struct hostent entry;
    static struct details details;
    return describe_host(caller, name, family, &entry, &details, &h_errno);
}

struct hostent *gethostbyname(const char *name) { return describe_shared(__func__, name, AF_INET); }
struct hostent *gethostbyname2(const char *name, int family) { return describe_shared(__func__, name, family); }

int gethostbyname2_r(const char *name, int family, struct hostent *entry, char *room, size_t size,
                     struct hostent **result, int *error) {
    size_t skipped = -(size_t)room % _Alignof(struct details);
    *result = NULL;
    if (size < skipped + sizeof(struct details)) {
        *error = NETDB_INTERNAL;
        return errno = ERANGE;
    }
    *result = describe_host("gethostbyname_r", name, family, entry, (struct details *)(room + skipped), error);
    return 0;
}

int gethostbyname_r(const char *name, struct hostent *entry, char *room, size_t size, struct hostent **result,
                    int *error) {
    return gethostbyname2_r(name, AF_INET, entry, room, size, result, error);
}

int *__h_errno_location(void) {
    static _Thread_local int error;
    return &error;
}

const char *hstrerror(int error) {
    switch (error) {
    case NETDB_INTERNAL: return "Resolver internal error";
    case NETDB_SUCCESS: return "Resolver Error 0 (no error)";
    case HOST_NOT_FOUND: return "Unknown host";
    case TRY_AGAIN: return "Host name lookup failure";
    case NO_RECOVERY: return "Unknown server error";
    case NO_DATA: return "No address associated with name";
    default: return "Unknown resolver error";
    }
}

void herror(const char *prefix) {
    fprintf(stderr, "%s%s%s\n", prefix ? prefix : "", prefix && *prefix ? ": " : "", hstrerror(h_errno));
}
