/* The inside of a locale. Locales differ only in their names and their encoding. */
#ifndef _TANDEM_LOCALES_H
#define _TANDEM_LOCALES_H

#include <locale.h>

#include "encoding.h"

enum { CATEGORIES = LC_IDENTIFICATION + 1, LOCALE_NAME_SIZE = 32 };

struct __locale {
    /* For each category. An empty one stands for "C". */
    char names[CATEGORIES][LOCALE_NAME_SIZE];
    int is_utf8;
};

extern struct __locale __program_locale;
/* What uselocale has chosen, or null. */
extern _Thread_local locale_t __thread_locale;

static inline locale_t resolved(locale_t locale) {
    return !locale || locale == LC_GLOBAL_LOCALE ? &__program_locale : locale;
}

static inline enum encoding encoding_of(locale_t locale) { return resolved(locale)->is_utf8 ? UTF8 : ASCII; }

static inline char *name_of(locale_t locale, int category) {
    return *locale->names[category] ? locale->names[category] : "C";
}

#endif
