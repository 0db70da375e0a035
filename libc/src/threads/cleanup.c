/* The handlers that run when a thread ends early. */
#include "scheduler.h"

void __push_cleanup(struct __cleanup *record, void (*handler)(void *), void *argument) {
    *record = (struct __cleanup){handler, argument, __self->cleanup};
    __self->cleanup = record;
}

void __pop_cleanup(struct __cleanup *record, int runs) {
    __self->cleanup = record->__outer;
    if (runs)
        record->__handler(record->__argument);
}
