/* Translated messages. The locales here have no translations, so each message stands for itself. */
#ifndef _LIBINTL_H
#define _LIBINTL_H

#include <locale.h>

char *gettext(const char *) __attribute__((__format_arg__(1)));
char *dgettext(const char *, const char *) __attribute__((__format_arg__(2)));
char *dcgettext(const char *, const char *, int) __attribute__((__format_arg__(2)));
char *ngettext(const char *, const char *, unsigned long) __attribute__((__format_arg__(1)));
char *dngettext(const char *, const char *, const char *, unsigned long) __attribute__((__format_arg__(2)));
char *dcngettext(const char *, const char *, const char *, unsigned long, int) __attribute__((__format_arg__(2)));
char *textdomain(const char *);
char *bindtextdomain(const char *, const char *);
char *bind_textdomain_codeset(const char *, const char *);

#endif
