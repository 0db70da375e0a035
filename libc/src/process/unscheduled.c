/* What stands in for the scheduler in a program that has no threads, pipes, children, timers or signal handlers,
 * and for the care of shared mappings in one that has none.
 * Nearly every program links this file, so it includes no standard header. */
#include "../tandem.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

enum { ENOSYS = 38 };

extern char __tandem_heap_limit[];

WEAK int __read(int fd, void *buffer, unsigned capacity, struct __stream *f) {
    __before_transfer(fd, AT_POSITION, capacity);
    return __tandem_read(fd, buffer, capacity);
}

WEAK int __write(int fd, const void *bytes, unsigned length, struct __stream *f) {
    __before_transfer(fd, AT_POSITION, length);
    return __after_write(fd, AT_POSITION, __tandem_write(fd, bytes, length));
}

WEAK int __await(struct pollfd *list, unsigned count, long long *nanoseconds) { return -ENOSYS; }
WEAK void __stream_claim(struct __stream *f) {}
WEAK void __stream_forget_locks(struct __stream *f) {}
WEAK void __cancellation_point(void) {}
WEAK __UINTPTR_TYPE__ __heap_limit(void) { return (__UINTPTR_TYPE__)__tandem_heap_limit; }
WEAK void __note_jump(const long *jump_buffer) {}
WEAK void __enter_stack_of(const void *jump_buffer) {}
WEAK void __end_child(int status) {}

WEAK void __before_transfer(int fd, long long offset, unsigned length) {}
WEAK int __after_write(int fd, long long offset, int result) { return result; }
WEAK void __agree_with_file(int fd, int expects_changes) {}
WEAK void __store_mappings(void) {}
