/* Non-local jumps. The compiler translates calls of setjmp and sigsetjmp itself. */
#ifndef _SETJMP_H
#define _SETJMP_H

#include <features.h>

typedef long jmp_buf[8];

int setjmp(jmp_buf);
int _setjmp(jmp_buf);
__TANDEM_NORETURN void longjmp(jmp_buf, int);
#define setjmp setjmp

#ifdef __TANDEM_OLDER_POSIX
typedef jmp_buf sigjmp_buf;

int sigsetjmp(sigjmp_buf, int);
__TANDEM_NORETURN void _longjmp(jmp_buf, int);
__TANDEM_NORETURN void siglongjmp(sigjmp_buf, int);
#endif

#endif
