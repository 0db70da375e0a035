#cmakedefine HAVE_STRDUP
#cmakedefine HAVE_ABSENT
#cmakedefine HAVE_LIBABSENT
#cmakedefine HAVE_USUAL_FLAG
#cmakedefine HAVE_BOGUS_FLAG
#cmakedefine HAVE_AVX2
#cmakedefine HAVE_CPUID
#define SIZEOF_LONG @SIZEOF_LONG@
