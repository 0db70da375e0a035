/* Error messages in the manner of BSD. */
#ifndef _ERR_H
#define _ERR_H

#include <features.h>
#include <stdarg.h>

void warn(const char *, ...);
void warnx(const char *, ...);
void vwarn(const char *, va_list);
void vwarnx(const char *, va_list);
__TANDEM_NORETURN void err(int, const char *, ...);
__TANDEM_NORETURN void errx(int, const char *, ...);

#endif
