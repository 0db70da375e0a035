AC_INIT([shapes], [1.0])
AM_INIT_AUTOMAKE([foreign])
AC_PROG_CC
LT_INIT
AC_CHECK_SIZEOF([long])
AC_CHECK_FUNCS([strdup absent])
AC_CHECK_LIB([absent], [puts])
AC_SEARCH_LIBS([pow], [m])
AC_DEFUN([TRY_FLAG], [saved=$CFLAGS; CFLAGS="$CFLAGS -Werror $1"
    AC_COMPILE_IFELSE([AC_LANG_PROGRAM()], [AC_DEFINE([$2], [1], [$1])])
    CFLAGS=$saved])
TRY_FLAG([-Wshadow], [HAVE_USUAL_FLAG])
TRY_FLAG([-fbogus], [HAVE_BOGUS_FLAG])
TRY_FLAG([-mavx2], [HAVE_AVX2])
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([], [[__asm__("cpuid");]])], [AC_DEFINE([HAVE_CPUID], [1], [cpuid])])
AC_CONFIG_HEADERS([config.h])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
