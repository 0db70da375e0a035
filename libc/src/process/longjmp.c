/* Non-local jumps. */
#include <setjmp.h>

#include "../tandem.h"

void longjmp(jmp_buf buffer, int value) {
    __note_jump(buffer);
    __enter_stack_of(buffer);
    __builtin_longjmp(buffer, value ? value : 1);
}

void _longjmp(jmp_buf buffer, int value) {
    longjmp(buffer, value);
}

void siglongjmp(sigjmp_buf buffer, int value) {
    longjmp(buffer, value);
}
