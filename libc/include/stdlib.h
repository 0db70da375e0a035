/* General utilities. */
#ifndef _STDLIB_H
#define _STDLIB_H

#include <bits/base.h>

typedef __WCHAR_TYPE__ wchar_t;
typedef struct {
    int quot, rem;
} div_t;
typedef struct {
    long quot, rem;
} ldiv_t;
typedef struct {
    long long quot, rem;
} lldiv_t;
typedef int (*__compar_fn_t)(const void *, const void *);

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 2147483647
#define MB_CUR_MAX (__longest_character())

size_t __longest_character(void);

double atof(const char *);
int atoi(const char *);
long atol(const char *);
long long atoll(const char *);
double strtod(const char *, char **);
float strtof(const char *, char **);
long double strtold(const char *, char **);
long strtol(const char *, char **, int);
long long strtoll(const char *, char **, int);
unsigned long strtoul(const char *, char **, int);
unsigned long long strtoull(const char *, char **, int);

int rand(void);
void srand(unsigned);

void *malloc(size_t);
void *calloc(size_t, size_t);
void *realloc(void *, size_t);
void *aligned_alloc(size_t, size_t);
void free(void *);

__TANDEM_NORETURN void abort(void);
__TANDEM_NORETURN void exit(int);
__TANDEM_NORETURN void _Exit(int);
__TANDEM_NORETURN void quick_exit(int);
int atexit(void (*)(void));
int at_quick_exit(void (*)(void));
char *getenv(const char *);
int system(const char *);

void *bsearch(const void *, const void *, size_t, size_t, int (*)(const void *, const void *));
void qsort(void *, size_t, size_t, int (*)(const void *, const void *));

int abs(int);
long labs(long);
long long llabs(long long);
div_t div(int, int);
ldiv_t ldiv(long, long);
lldiv_t lldiv(long long, long long);

int mblen(const char *, size_t);
int mbtowc(wchar_t *, const char *, size_t);
int wctomb(char *, wchar_t);
size_t mbstowcs(wchar_t *, const char *, size_t);
size_t wcstombs(char *, const wchar_t *, size_t);

#ifdef __TANDEM_OLDER_POSIX
int rand_r(unsigned *);
#endif

#ifdef __TANDEM_POSIX
#include <alloca.h>
#include <bits/wait_status.h>
#include <sys/types.h>

int posix_memalign(void **, size_t, size_t);
void *reallocarray(void *, size_t, size_t);
void *valloc(size_t);
int setenv(const char *, const char *, int);
int unsetenv(const char *);
int putenv(char *);
int clearenv(void);
int mkstemp(char *);
char *mkdtemp(char *);
char *realpath(const char *, char *);
long random(void);
void srandom(unsigned);
double drand48(void);
double erand48(unsigned short[3]);
long lrand48(void);
long nrand48(unsigned short[3]);
long mrand48(void);
long jrand48(unsigned short[3]);
void srand48(long);
int getsubopt(char **, char *const *, char **);
#endif

#ifdef __TANDEM_XSI
char *initstate(unsigned, char *, size_t);
char *setstate(char *);
unsigned short *seed48(unsigned short[3]);
void lcong48(unsigned short[7]);
long a64l(const char *);
char *l64a(long);
#endif

#ifdef _XOPEN_SOURCE
int posix_openpt(int);
int grantpt(int);
int unlockpt(int);
char *ptsname(int);
#endif

#if defined _DEFAULT_SOURCE || (defined _XOPEN_SOURCE && _XOPEN_SOURCE - 0 < 700)
char *ecvt(double, int, int *, int *);
char *fcvt(double, int, int *, int *);
char *gcvt(double, int, char *);
#endif

#ifdef _DEFAULT_SOURCE
struct random_data {
    /* The caller's array, which gets the words whenever another takes its place. */
    void *state;
    int __degree, __older, __newer;
    unsigned __words[63];
};

struct drand48_data {
    unsigned short __words[3], __addend, __has_own_rule;
    unsigned long long __factor;
};

int initstate_r(unsigned, char *, size_t, struct random_data *);
int setstate_r(char *, struct random_data *);
int srandom_r(unsigned, struct random_data *);
int random_r(struct random_data *, int32_t *);
int drand48_r(struct drand48_data *, double *);
int erand48_r(unsigned short[3], struct drand48_data *, double *);
int lrand48_r(struct drand48_data *, long *);
int nrand48_r(unsigned short[3], struct drand48_data *, long *);
int mrand48_r(struct drand48_data *, long *);
int jrand48_r(unsigned short[3], struct drand48_data *, long *);
int srand48_r(long, struct drand48_data *);
int seed48_r(unsigned short[3], struct drand48_data *);
int lcong48_r(unsigned short[7], struct drand48_data *);
unsigned arc4random(void);
unsigned arc4random_uniform(unsigned);
void arc4random_buf(void *, size_t);

int ecvt_r(double, int, int *, int *, char *, size_t);
int fcvt_r(double, int, int *, int *, char *, size_t);
long long strtoq(const char *, char **, int);
unsigned long long strtouq(const char *, char **, int);
int rpmatch(const char *);

int on_exit(void (*)(int, void *), void *);
int getloadavg(double[], int);
char *mktemp(char *);
int mkstemps(char *, int);
#endif

#if defined _GNU_SOURCE || __STDC_VERSION__ >= 202311L
int strfromd(char *, size_t, const char *, double);
int strfromf(char *, size_t, const char *, float);
int strfroml(char *, size_t, const char *, long double);
#endif

#ifdef _GNU_SOURCE
#include <bits/locale_t.h>

typedef int (*comparison_fn_t)(const void *, const void *);

double strtod_l(const char *, char **, locale_t);
float strtof_l(const char *, char **, locale_t);
long double strtold_l(const char *, char **, locale_t);
long strtol_l(const char *, char **, int, locale_t);
long long strtoll_l(const char *, char **, int, locale_t);
unsigned long strtoul_l(const char *, char **, int, locale_t);
unsigned long long strtoull_l(const char *, char **, int, locale_t);
void qsort_r(void *, size_t, size_t, int (*)(const void *, const void *, void *), void *);
char *secure_getenv(const char *);
char *canonicalize_file_name(const char *);
int mkostemp(char *, int);
int mkostemps(char *, int, int);
int mkstemp64(char *);
int ptsname_r(int, char *, size_t);
#endif

#endif
