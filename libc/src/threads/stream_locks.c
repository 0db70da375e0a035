/* Locks on streams, which a thread holds after flockfile and while it waits for a stream's device.
 *
 * While other threads run, a held stream seems to have no input and no room. They so take its slow paths, and wait. */
#include "../memory/heap.h"
#include "../stdio/stream.h"
#include "scheduler.h"

struct lock {
    struct lock *next;
    FILE *stream;
    struct thread *holder;
    int depth;
    /* What the stream's members really are, while it is hidden. */
    unsigned char *read_end;
    size_t write_room;
};

static struct lock *locks;

static struct lock **link_to_lock(FILE *f) {
    struct lock **link = &locks;
    while (*link && (*link)->stream != f)
        link = &(*link)->next;
    return link;
}

static struct thread *other_holder(FILE *f) {
    struct lock *lock = *link_to_lock(f);
    return lock && lock->holder != __self ? lock->holder : NULL;
}

static void wait_for_stream(FILE *f) {
    for (struct thread *holder; (holder = other_holder(f));) {
        int id = holder->id;
        __block(&(struct wait){FOR_THREAD, f, .description = "a stream that thread % holds", .other = &id});
    }
}

void __stream_claim(FILE *f) {
    if (locks)
        wait_for_stream(f);
}

/* Without memory for the lock, the stream stays open to all. */
void __hold_stream(FILE *f) {
    struct lock **link = link_to_lock(f);
    if (*link) {
        (*link)->depth++;
    } else if ((*link = __allocate_zeroed(sizeof **link))) {
        **link = (struct lock){.stream = f, .holder = __self, .depth = 1};
        __self->held_streams++;
    }
}

static void release(struct lock **link) {
    struct lock *lock = *link;
    *link = lock->next;
    lock->holder->held_streams--;
    __wake_all(lock->stream);
    __release(lock);
}

void flockfile(FILE *f) {
    __stream_claim(f);
    __hold_stream(f);
}

int ftrylockfile(FILE *f) {
    __tick();
    if (other_holder(f))
        return EBUSY;
    __hold_stream(f);
    return 0;
}

void __let_go_of_stream(FILE *f) {
    struct lock **link = link_to_lock(f);
    if (*link && (*link)->holder == __self && --(*link)->depth == 0)
        release(link);
}

void funlockfile(FILE *f) {
    __let_go_of_stream(f);
}

void __stream_forget_locks(FILE *f) {
    struct lock **link = link_to_lock(f);
    if (*link)
        release(link);
}

void __release_held_streams(void) {
    for (struct lock **link = &locks; __self->held_streams;) {
        if ((*link)->holder == __self)
            release(link);
        else
            link = &(*link)->next;
    }
}

void __hide_held_streams(void) {
    for (struct lock *lock = locks; lock; lock = lock->next) {
        if (lock->holder != __self)
            continue;
        FILE *f = lock->stream;
        lock->read_end = f->read_end;
        lock->write_room = f->write_room;
        f->read_end = f->read_next;
        f->write_room = 0;
    }
}

void __show_held_streams(void) {
    for (struct lock *lock = locks; lock; lock = lock->next) {
        if (lock->holder != __self)
            continue;
        lock->stream->read_end = lock->read_end;
        lock->stream->write_room = lock->write_room;
    }
}
