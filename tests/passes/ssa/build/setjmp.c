// The entry block chooses between a call and a return from `longjmp`.
#include <setjmp.h>

int example(jmp_buf buffer) {
    return setjmp(buffer);
}
