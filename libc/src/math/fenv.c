/* The floating-point environment, which has one state: rounding to nearest, with no exception supported. */
#define _GNU_SOURCE
#include <fenv.h>

#include "../tandem.h"

static const char no_exceptions[] = "floating-point operations set no exception flags, and never trap";

const fenv_t __default_fenv = {FE_TONEAREST};

static int refuse_if(int is_refused, const char *function, const char *reason) {
    if (is_refused)
        UNAVAILABLE(function, reason);
    return is_refused;
}

/* Even for FE_ALL_EXCEPT, which is 0, the caller would take the answer to mean that nothing went wrong. */
int fetestexcept(int exceptions) {
    UNAVAILABLE(__func__, no_exceptions);
    return exceptions & FE_ALL_EXCEPT;
}

int feclearexcept(int exceptions) { return refuse_if(exceptions != 0, __func__, no_exceptions); }
int feraiseexcept(int exceptions) { return refuse_if(exceptions != 0, __func__, no_exceptions); }
int feenableexcept(int exceptions) { return (void)exceptions, -refuse_if(1, __func__, no_exceptions); }
int fedisableexcept(int exceptions) { return exceptions & FE_ALL_EXCEPT; }
int fegetexcept(void) { return 0; }
int fegetround(void) { return FE_TONEAREST; }
int fesetround(int mode) { return refuse_if(mode != FE_TONEAREST, __func__, "results always round to nearest"); }
int fesetexceptflag(const fexcept_t *flags, int exceptions) { return feraiseexcept(*flags & exceptions); }
int feholdexcept(fenv_t *environment) { return fegetenv(environment); }
int fesetenv(const fenv_t *environment) { return fesetround(environment->__rounding); }
int feupdateenv(const fenv_t *environment) { return fesetenv(environment); }

int fegetexceptflag(fexcept_t *flags, int exceptions) {
    *flags = exceptions & FE_ALL_EXCEPT;
    return 0;
}

int fegetenv(fenv_t *environment) {
    *environment = __default_fenv;
    return 0;
}
