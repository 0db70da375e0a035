/* Error messages in the manner of BSD. */
#ifndef _ERR_H
#define _ERR_H

#include <features.h>
#include <stdarg.h>

void warn(const char *, ...) __TANDEM_PRINTF(1, 2);
void warnx(const char *, ...) __TANDEM_PRINTF(1, 2);
void vwarn(const char *, va_list) __TANDEM_PRINTF(1, 0);
void vwarnx(const char *, va_list) __TANDEM_PRINTF(1, 0);
__TANDEM_NORETURN void err(int, const char *, ...) __TANDEM_PRINTF(2, 3);
__TANDEM_NORETURN void errx(int, const char *, ...) __TANDEM_PRINTF(2, 3);
__TANDEM_NORETURN void verr(int, const char *, va_list) __TANDEM_PRINTF(2, 0);
__TANDEM_NORETURN void verrx(int, const char *, va_list) __TANDEM_PRINTF(2, 0);

#endif
