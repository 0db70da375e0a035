/* The answers to questions about a locale. */
#define _GNU_SOURCE
#include <langinfo.h>
#include <limits.h>

#include "locales.h"

static char *const answers[] = {
    [RADIXCHAR] = ".",
    [YESEXPR] = "^[yY]",
    [NOEXPR] = "^[nN]",
    [D_T_FMT] = "%a %b %e %H:%M:%S %Y",
    [D_FMT] = "%m/%d/%y",
    [T_FMT] = "%H:%M:%S",
    [ABDAY_1] = "Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat",
    [DAY_1] = "Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday",
    [ABMON_1] = "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
    [MON_1] = "January", "February", "March", "April", "May", "June",
    [MON_7] = "July", "August", "September", "October", "November", "December",
    [AM_STR] = "AM",
    [PM_STR] = "PM",
    [T_FMT_AMPM] = "%I:%M:%S %p",
    [CRNCYSTR] = "-",
    [_DATE_FMT] = "%a %b %e %H:%M:%S %Z %Y",
};

/* The library's own questions come here, since a program may replace nl_langinfo with one that calls strftime. */
char *__locale_text(nl_item item) {
    return (unsigned)item < sizeof answers / sizeof *answers && answers[item] ? answers[item] : "";
}

static char *answer(nl_item item, locale_t locale) {
    static char no_number[] = {CHAR_MAX, 0};
    if (item == CODESET)
        return locale->is_utf8 ? "UTF-8" : "ANSI_X3.4-1968";
    if (item >= _NL_LOCALE_NAME(0) && item < _NL_LOCALE_NAME(CATEGORIES))
        return name_of(locale, item - _NL_LOCALE_NAME(0));
    return item >= INT_FRAC_DIGITS && item <= INT_N_SIGN_POSN ? no_number : __locale_text(item);
}

char *nl_langinfo(nl_item item) { return answer(item, resolved(__thread_locale)); }
char *nl_langinfo_l(nl_item item, locale_t locale) { return answer(item, resolved(locale)); }
