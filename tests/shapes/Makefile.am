lib_LTLIBRARIES = libunit.la libshapes.la
noinst_LTLIBRARIES = libsquare.la
bin_PROGRAMS = app
TESTS = app

libunit_la_SOURCES = unit.c
libunit_la_CFLAGS = -Dhelper=unit_helper
libunit_la_LDFLAGS = -version-info 3:1:2 -no-undefined
libsquare_la_SOURCES = square.c
libshapes_la_SOURCES = area.c
libshapes_la_LIBADD = libsquare.la libunit.la
libshapes_la_LDFLAGS = -export-symbols-regex '^shapes_'
app_SOURCES = main.c
app_LDADD = libshapes.la libunit.la
