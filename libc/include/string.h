/* Strings and blocks of memory. */
#ifndef _STRING_H
#define _STRING_H

#include <bits/base.h>

void *memcpy(void *, const void *, size_t);
void *memmove(void *, const void *, size_t);
void *memset(void *, int, size_t);
int memcmp(const void *, const void *, size_t);
void *memchr(const void *, int, size_t);
size_t strlen(const char *);
char *strcpy(char *, const char *);
char *strncpy(char *, const char *, size_t);
char *strcat(char *, const char *);
char *strncat(char *, const char *, size_t);
int strcmp(const char *, const char *);
int strncmp(const char *, const char *, size_t);
int strcoll(const char *, const char *);
size_t strxfrm(char *, const char *, size_t);
char *strchr(const char *, int);
char *strrchr(const char *, int);
size_t strspn(const char *, const char *);
size_t strcspn(const char *, const char *);
char *strpbrk(const char *, const char *);
char *strstr(const char *, const char *);
char *strtok(char *, const char *);
char *strerror(int);

#if defined __TANDEM_POSIX || __STDC_VERSION__ >= 202311L
char *strdup(const char *);
char *strndup(const char *, size_t);
void *memccpy(void *, const void *, int, size_t);
#endif

#ifdef __TANDEM_OLDER_POSIX
char *strtok_r(char *, const char *, char **);
#endif

#ifdef __TANDEM_POSIX
#include <bits/locale_t.h>
#include <strings.h>

size_t strnlen(const char *, size_t);
char *stpcpy(char *, const char *);
char *stpncpy(char *, const char *, size_t);
char *strsep(char **, const char *);
char *strsignal(int);
void explicit_bzero(void *, size_t);
int strcoll_l(const char *, const char *, locale_t);
size_t strxfrm_l(char *, const char *, size_t, locale_t);
char *strerror_l(int, locale_t);
#endif

#ifdef _GNU_SOURCE
void *memmem(const void *, size_t, const void *, size_t);
void *mempcpy(void *, const void *, size_t);
void *memrchr(const void *, int, size_t);
void *rawmemchr(const void *, int);
void *memfrob(void *, size_t);
char *strchrnul(const char *, int);
char *strcasestr(const char *, const char *);
int strverscmp(const char *, const char *);
size_t strlcpy(char *, const char *, size_t);
size_t strlcat(char *, const char *, size_t);
const char *strerrordesc_np(int);
const char *strerrorname_np(int);
const char *sigabbrev_np(int);
const char *sigdescr_np(int);
char *strerror_r(int, char *, size_t) __asm__("__gnu_strerror_r");

/* <libgen.h> has another, which changes its argument. */
#ifndef basename
char *basename(const char *) __asm__("__gnu_basename");
#endif

#define strdupa(s) strndupa(s, (size_t)-1)
#define strndupa(s, limit) \
    (__extension__({ \
        const char *__text = (s); \
        size_t __length = strnlen(__text, limit); \
        char *__copy = __builtin_alloca(__length + 1); \
        __copy[__length] = 0; \
        (char *)memcpy(__copy, __text, __length); \
    }))
#elif defined __TANDEM_POSIX
int strerror_r(int, char *, size_t);
#endif

#endif
