/* The attributes of posix_spawn. A child starts with the default action for every signal, and the host's scheduling. */
#include <errno.h>
#include <spawn.h>

#define ALL_FLAGS (2 * POSIX_SPAWN_SETSID - 1)

/* The body of a function that reads or sets one. */
#define COPY(to, from) \
    (to) = (from); \
    return 0

int posix_spawnattr_init(posix_spawnattr_t *attributes) { COPY(*attributes, (posix_spawnattr_t){0}); }
int posix_spawnattr_destroy(posix_spawnattr_t *attributes) { return posix_spawnattr_init(attributes); }
int posix_spawnattr_getflags(const posix_spawnattr_t *attributes, short *flags) { COPY(*flags, attributes->__flags); }

int posix_spawnattr_setflags(posix_spawnattr_t *attributes, short flags) {
    if (flags & ~ALL_FLAGS)
        return EINVAL;
    COPY(attributes->__flags, flags);
}

int posix_spawnattr_getpgroup(const posix_spawnattr_t *attributes, pid_t *group) { COPY(*group, attributes->__group); }
int posix_spawnattr_setpgroup(posix_spawnattr_t *attributes, pid_t group) { COPY(attributes->__group, group); }
int posix_spawnattr_getsigmask(const posix_spawnattr_t *attributes, sigset_t *set) { COPY(*set, attributes->__mask); }
int posix_spawnattr_setsigmask(posix_spawnattr_t *attributes, const sigset_t *set) { COPY(attributes->__mask, *set); }

int posix_spawnattr_getsigdefault(const posix_spawnattr_t *attributes, sigset_t *set) {
    COPY(*set, attributes->__defaults);
}

int posix_spawnattr_setsigdefault(posix_spawnattr_t *attributes, const sigset_t *set) {
    COPY(attributes->__defaults, *set);
}

int posix_spawnattr_getschedpolicy(const posix_spawnattr_t *attributes, int *policy) {
    COPY(*policy, attributes->__policy);
}

int posix_spawnattr_setschedpolicy(posix_spawnattr_t *attributes, int policy) { COPY(attributes->__policy, policy); }

int posix_spawnattr_getschedparam(const posix_spawnattr_t *attributes, struct sched_param *parameters) {
    COPY(*parameters, attributes->__parameters);
}

int posix_spawnattr_setschedparam(posix_spawnattr_t *attributes, const struct sched_param *parameters) {
    COPY(attributes->__parameters, *parameters);
}
