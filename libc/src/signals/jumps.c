/* The two halves of sigsetjmp, which the compiler puts round a setjmp. A plain setjmp leaves the mask alone. */
#include "signals.h"

/* Elements of a jmp_buf. The engine and the number of the stack take its first 20 bytes. */
enum { HAS_MASK = 6, MASK = 7 };

static const long *last_target;

void __note_jump(const long *buffer) {
    last_target = buffer;
}

void *__tandem_save_signal_mask(void *jump_buffer, int saves_mask) {
    long *buffer = jump_buffer;
    buffer[HAS_MASK] = saves_mask;
    buffer[MASK] = __signal_mask();
    return buffer;
}

/* Takes what the setjmp gave. */
int __tandem_restore_signal_mask(int value) {
    if (value && last_target && last_target[HAS_MASK])
        __change_signal_mask(last_target[MASK]);
    return value;
}
