/* Common definitions. */
#ifndef _STDDEF_H
#define _STDDEF_H

#include <bits/base.h>

typedef __PTRDIFF_TYPE__ ptrdiff_t;
typedef __WCHAR_TYPE__ wchar_t;
typedef struct {
    long long __integer __attribute__((__aligned__(2 * sizeof(void *))));
    long double __floating __attribute__((__aligned__(2 * sizeof(void *))));
} max_align_t;

#define offsetof(type, member) __builtin_offsetof(type, member)

#if __STDC_VERSION__ >= 202311L
typedef __typeof__(nullptr) nullptr_t;
#define unreachable() __builtin_unreachable()
#endif

#endif
