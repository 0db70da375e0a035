/* The functions that take a locale, but whose results are the same in all. */
#define _GNU_SOURCE
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <wchar.h>
#include <wctype.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"

int isalnum_l(int c, locale_t locale) { return isalnum(c); }
int isalpha_l(int c, locale_t locale) { return isalpha(c); }
int isblank_l(int c, locale_t locale) { return isblank(c); }
int iscntrl_l(int c, locale_t locale) { return iscntrl(c); }
int isdigit_l(int c, locale_t locale) { return isdigit(c); }
int isgraph_l(int c, locale_t locale) { return isgraph(c); }
int islower_l(int c, locale_t locale) { return islower(c); }
int isprint_l(int c, locale_t locale) { return isprint(c); }
int ispunct_l(int c, locale_t locale) { return ispunct(c); }
int isspace_l(int c, locale_t locale) { return isspace(c); }
int isupper_l(int c, locale_t locale) { return isupper(c); }
int isxdigit_l(int c, locale_t locale) { return isxdigit(c); }
int tolower_l(int c, locale_t locale) { return tolower(c); }
int toupper_l(int c, locale_t locale) { return toupper(c); }

int strcasecmp_l(const char *a, const char *b, locale_t locale) { return strcasecmp(a, b); }
int strncasecmp_l(const char *a, const char *b, size_t n, locale_t locale) { return strncasecmp(a, b, n); }
int strcoll_l(const char *a, const char *b, locale_t locale) { return strcoll(a, b); }
int wcscoll_l(const wchar_t *a, const wchar_t *b, locale_t locale) { return wcscoll(a, b); }
size_t strxfrm_l(char *to, const char *from, size_t n, locale_t locale) { return strxfrm(to, from, n); }
size_t wcsxfrm_l(wchar_t *to, const wchar_t *from, size_t n, locale_t locale) { return wcsxfrm(to, from, n); }
char *strerror_l(int number, locale_t locale) { return strerror(number); }
wctype_t wctype_l(const char *name, locale_t locale) { return wctype(name); }
wctrans_t wctrans_l(const char *name, locale_t locale) { return wctrans(name); }

double strtod_l(const char *text, char **end, locale_t locale) { return strtod(text, end); }
float strtof_l(const char *text, char **end, locale_t locale) { return strtof(text, end); }
long double strtold_l(const char *text, char **end, locale_t locale) { return strtold(text, end); }

long strtol_l(const char *text, char **end, int base, locale_t locale) {
    return strtol(text, end, base);
}

long long strtoll_l(const char *text, char **end, int base, locale_t locale) {
    return strtoll(text, end, base);
}

unsigned long strtoul_l(const char *text, char **end, int base, locale_t locale) {
    return strtoul(text, end, base);
}

unsigned long long strtoull_l(const char *text, char **end, int base, locale_t locale) {
    return strtoull(text, end, base);
}

double wcstod_l(const wchar_t *text, wchar_t **end, locale_t locale) { return wcstod(text, end); }
float wcstof_l(const wchar_t *text, wchar_t **end, locale_t locale) { return wcstof(text, end); }
long double wcstold_l(const wchar_t *text, wchar_t **end, locale_t locale) { return wcstold(text, end); }

long wcstol_l(const wchar_t *text, wchar_t **end, int base, locale_t locale) {
    return wcstol(text, end, base);
}

long long wcstoll_l(const wchar_t *text, wchar_t **end, int base, locale_t locale) {
    return wcstoll(text, end, base);
}

unsigned long wcstoul_l(const wchar_t *text, wchar_t **end, int base, locale_t locale) {
    return wcstoul(text, end, base);
}

unsigned long long wcstoull_l(const wchar_t *text, wchar_t **end, int base, locale_t locale) {
    return wcstoull(text, end, base);
}

size_t strftime_l(char *text, size_t capacity, const char *format, const struct tm *tm, locale_t locale) {
    return strftime(text, capacity, format, tm);
}

size_t wcsftime_l(wchar_t *text, size_t capacity, const wchar_t *format, const struct tm *tm, locale_t locale) {
    return wcsftime(text, capacity, format, tm);
}

char *strptime_l(const char *text, const char *format, struct tm *tm, locale_t locale) {
    return strptime(text, format, tm);
}
