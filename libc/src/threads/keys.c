/* Thread-specific values. */
#include <limits.h>
#include <string.h>

#include "../memory/heap.h"
#include "scheduler.h"

/* A value counts only while its key is the one that it was set for. */
struct specific {
    void *value;
    unsigned generation;
};

/* A key's generation is odd while it is in use. */
static struct key {
    unsigned generation;
    void (*destructor)(void *);
} keys[PTHREAD_KEYS_MAX];

static int is_key(pthread_key_t key) {
    return key < PTHREAD_KEYS_MAX && keys[key].generation % 2;
}

int pthread_key_create(pthread_key_t *key, void (*destructor)(void *)) {
    for (pthread_key_t candidate = 0; candidate < PTHREAD_KEYS_MAX; candidate++) {
        if (!is_key(candidate)) {
            keys[candidate].generation++;
            keys[candidate].destructor = destructor;
            *key = candidate;
            return 0;
        }
    }
    return EAGAIN;
}

int pthread_key_delete(pthread_key_t key) {
    if (!is_key(key))
        return EINVAL;
    keys[key].generation++;
    return 0;
}

void *pthread_getspecific(pthread_key_t key) {
    if (key >= __self->specific_count)
        return NULL;
    const struct specific *specific = &__self->specifics[key];
    return specific->generation == keys[key].generation ? specific->value : NULL;
}

static void replace_specifics(struct thread *thread, struct specific *specifics, unsigned count) {
    if (thread->specifics)
        __release(thread->specifics);
    thread->specifics = specifics;
    thread->specific_count = count;
}

int pthread_setspecific(pthread_key_t key, const void *value) {
    struct thread *self = __self;
    if (!is_key(key))
        return EINVAL;
    if (key >= self->specific_count) {
        unsigned count = key < PTHREAD_KEYS_MAX / 2 ? 2 * key + 1 : PTHREAD_KEYS_MAX;
        struct specific *larger = __allocate_zeroed(count * sizeof *larger);
        if (!larger)
            return ENOMEM;
        if (self->specifics)
            memcpy(larger, self->specifics, self->specific_count * sizeof *larger);
        replace_specifics(self, larger, count);
    }
    self->specifics[key] = (struct specific){(void *)value, keys[key].generation};
    return 0;
}

/* A destructor may set values again. */
void __run_key_destructors(void) {
    struct thread *self = __self;
    for (int round = 0; round < PTHREAD_DESTRUCTOR_ITERATIONS; round++) {
        for (pthread_key_t key = 0; key < self->specific_count; key++) {
            void *value = pthread_getspecific(key);
            self->specifics[key].value = NULL;
            if (value && keys[key].destructor)
                keys[key].destructor(value);
        }
    }
    replace_specifics(self, NULL, 0);
}
