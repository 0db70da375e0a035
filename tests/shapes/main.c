#include <stdio.h>

#include "config.h"
#include "shapes.h"

#if defined HAVE_ABSENT || defined HAVE_LIBABSENT || defined HAVE_AVX2 || defined HAVE_BOGUS_FLAG || defined HAVE_CPUID
#error a probe has found what is not there
#endif
#if !defined HAVE_STRDUP || !defined HAVE_USUAL_FLAG
#error a probe has missed what is there
#endif
_Static_assert(SIZEOF_LONG == sizeof(long), "a probe has the wrong size");

int main(void) {
    printf("%d %d %d\n", unit_length(), shapes_area(), SIZEOF_LONG);
}
