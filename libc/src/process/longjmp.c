/* Non-local jumps. */
#include <setjmp.h>

void longjmp(jmp_buf buffer, int value) {
    __builtin_longjmp(buffer, value ? value : 1);
}

void _longjmp(jmp_buf buffer, int value) {
    longjmp(buffer, value);
}

void siglongjmp(sigjmp_buf buffer, int value) {
    longjmp(buffer, value);
}
