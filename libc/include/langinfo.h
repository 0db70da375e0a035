/* Questions about the locale. */
#ifndef _LANGINFO_H
#define _LANGINFO_H

#include <features.h>
#include <nl_types.h>

#define CODESET 0
#define RADIXCHAR 1
#define THOUSEP 2
#define YESEXPR 3
#define NOEXPR 4
#define D_T_FMT 5
#define D_FMT 6
#define T_FMT 7
#define ABDAY_1 8
#define ABDAY_2 9
#define ABDAY_3 10
#define ABDAY_4 11
#define ABDAY_5 12
#define ABDAY_6 13
#define ABDAY_7 14
#define DAY_1 15
#define DAY_2 16
#define DAY_3 17
#define DAY_4 18
#define DAY_5 19
#define DAY_6 20
#define DAY_7 21
#define ABMON_1 22
#define ABMON_2 23
#define ABMON_3 24
#define ABMON_4 25
#define ABMON_5 26
#define ABMON_6 27
#define ABMON_7 28
#define ABMON_8 29
#define ABMON_9 30
#define ABMON_10 31
#define ABMON_11 32
#define ABMON_12 33
#define MON_1 34
#define MON_2 35
#define MON_3 36
#define MON_4 37
#define MON_5 38
#define MON_6 39
#define MON_7 40
#define MON_8 41
#define MON_9 42
#define MON_10 43
#define MON_11 44
#define MON_12 45
#define AM_STR 46
#define PM_STR 47
#define T_FMT_AMPM 48
#define ERA 49
#define ERA_D_FMT 50
#define ERA_D_T_FMT 51
#define ERA_T_FMT 52
#define ALT_DIGITS 53
#define CRNCYSTR 54
#define _DATE_FMT 55
#define _NL_LOCALE_NAME(category) (0x100 + (category))

#ifdef _GNU_SOURCE
#define YESSTR 56
#define NOSTR 57
#define GROUPING 58
#define INT_CURR_SYMBOL 59
#define CURRENCY_SYMBOL 60
#define MON_DECIMAL_POINT 61
#define MON_THOUSANDS_SEP 62
#define MON_GROUPING 63
#define POSITIVE_SIGN 64
#define NEGATIVE_SIGN 65
#define ERA_YEAR 66
#define INT_FRAC_DIGITS 67
#define FRAC_DIGITS 68
#define P_CS_PRECEDES 69
#define P_SEP_BY_SPACE 70
#define N_CS_PRECEDES 71
#define N_SEP_BY_SPACE 72
#define P_SIGN_POSN 73
#define N_SIGN_POSN 74
#define INT_P_CS_PRECEDES 75
#define INT_P_SEP_BY_SPACE 76
#define INT_N_CS_PRECEDES 77
#define INT_N_SEP_BY_SPACE 78
#define INT_P_SIGN_POSN 79
#define INT_N_SIGN_POSN 80
#define ALTMON_1 MON_1
#define ALTMON_2 MON_2
#define ALTMON_3 MON_3
#define ALTMON_4 MON_4
#define ALTMON_5 MON_5
#define ALTMON_6 MON_6
#define ALTMON_7 MON_7
#define ALTMON_8 MON_8
#define ALTMON_9 MON_9
#define ALTMON_10 MON_10
#define ALTMON_11 MON_11
#define ALTMON_12 MON_12
#define DECIMAL_POINT RADIXCHAR
#define THOUSANDS_SEP THOUSEP
#define NL_LOCALE_NAME(category) _NL_LOCALE_NAME(category)
#endif

char *nl_langinfo(nl_item);

#ifdef __TANDEM_POSIX
#include <bits/locale_t.h>

char *nl_langinfo_l(nl_item, locale_t);
#endif

#endif
