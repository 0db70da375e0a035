/* The floating-point environment, which has one state: rounding to nearest, with no exception supported. */
#include <fenv.h>

const fenv_t __default_fenv = {FE_TONEAREST};

int feclearexcept(int exceptions) { return exceptions != 0; }
int feraiseexcept(int exceptions) { return exceptions != 0; }
int fetestexcept(int exceptions) { return exceptions & FE_ALL_EXCEPT; }
int fegetround(void) { return FE_TONEAREST; }
int fesetround(int rounding) { return rounding != FE_TONEAREST; }
int fesetexceptflag(const fexcept_t *flags, int exceptions) { return feraiseexcept(*flags & exceptions); }
int feholdexcept(fenv_t *environment) { return fegetenv(environment); }
int fesetenv(const fenv_t *environment) { return fesetround(environment->__rounding); }
int feupdateenv(const fenv_t *environment) { return fesetenv(environment); }

int fegetexceptflag(fexcept_t *flags, int exceptions) {
    *flags = fetestexcept(exceptions);
    return 0;
}

int fegetenv(fenv_t *environment) {
    *environment = __default_fenv;
    return 0;
}
