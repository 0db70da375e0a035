/* Semaphores. */
#include <fcntl.h>
#include <limits.h>
#include <semaphore.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "scheduler.h"

struct named {
    /* It comes first, so a pointer to it is one to the whole. */
    sem_t semaphore;
    struct named *next;
    /* Its name counts as one, until it is unlinked. */
    int users;
    char name[];
};

static struct named *all_named;

int sem_init(sem_t *semaphore, int is_shared, unsigned value) {
    (void)is_shared;
    if (value > SEM_VALUE_MAX)
        return __checked(-EINVAL);
    semaphore->__value = value;
    return 0;
}

int sem_destroy(sem_t *semaphore) {
    (void)semaphore;
    return 0;
}

int sem_post(sem_t *semaphore) {
    if (semaphore->__value == SEM_VALUE_MAX)
        return __checked(-EOVERFLOW);
    semaphore->__value++;
    __wake_one(semaphore);
    __tick();
    return 0;
}

static int take(sem_t *semaphore, clockid_t clock, const struct timespec *time) {
    struct wait wait = {FOR_POST, semaphore, .is_cancellation_point = 1, .description = "a semaphore"};
    __cancellation_point();
    while (!semaphore->__value) {
        int error = time && !wait.deadline ? __deadline_at(clock, time, &wait.deadline) : 0;
        if (!error)
            error = __block(&wait);
        if (error == RESTART)
            error = time ? EINTR : 0;
        if (error)
            return __checked(-error);
    }
    semaphore->__value--;
    return 0;
}

int sem_wait(sem_t *semaphore) { return take(semaphore, CLOCK_REALTIME, NULL); }
int sem_timedwait(sem_t *semaphore, const struct timespec *time) { return take(semaphore, CLOCK_REALTIME, time); }
int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *time) {
    return take(semaphore, clock, time);
}

int sem_trywait(sem_t *semaphore) {
    __tick();
    if (!semaphore->__value)
        return __checked(-EAGAIN);
    semaphore->__value--;
    return 0;
}

int sem_getvalue(sem_t *semaphore, int *value) {
    __tick();
    *value = semaphore->__value;
    return 0;
}

static const char *without_slashes(const char *name) {
    return name + strspn(name, "/");
}

static struct named **link_to(const char *name) {
    struct named **link = &all_named;
    while (*link && strcmp((*link)->name, without_slashes(name)) != 0)
        link = &(*link)->next;
    return link;
}

static sem_t *fail_to_open(int error) {
    errno = error;
    return SEM_FAILED;
}

static sem_t *create(const char *name, unsigned value) {
    if (value > SEM_VALUE_MAX)
        return fail_to_open(EINVAL);
    struct named *named = malloc(sizeof *named + strlen(name) + 1);
    if (!named)
        return SEM_FAILED;
    named->semaphore.__value = value;
    named->next = all_named;
    named->users = 2;
    strcpy(named->name, name);
    all_named = named;
    return &named->semaphore;
}

sem_t *sem_open(const char *name, int flags, ...) {
    name = without_slashes(name);
    if (!*name || strchr(name, '/'))
        return fail_to_open(EINVAL);
    struct named *named = *link_to(name);
    if (named && flags & O_CREAT && flags & O_EXCL)
        return fail_to_open(EEXIST);
    if (named) {
        named->users++;
        return &named->semaphore;
    }
    if (!(flags & O_CREAT))
        return fail_to_open(ENOENT);
    va_list list;
    va_start(list, flags);
    (void)va_arg(list, mode_t);
    unsigned value = va_arg(list, unsigned);
    va_end(list);
    return create(name, value);
}

int sem_close(sem_t *semaphore) {
    struct named *named = (struct named *)semaphore;
    if (--named->users == 0)
        free(named);
    return 0;
}

int sem_unlink(const char *name) {
    struct named **link = link_to(name), *named = *link;
    if (!named)
        return __checked(-ENOENT);
    *link = named->next;
    return sem_close(&named->semaphore);
}
