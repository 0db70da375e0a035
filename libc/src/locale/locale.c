/* Choosing a locale, for the program or as a value. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "../process/identity.h"
#include "../tandem.h"
#include "locales.h"

struct __locale __program_locale;
_Thread_local locale_t __thread_locale;

static const char *const category_names[CATEGORIES] = {
    "LC_CTYPE", "LC_NUMERIC", "LC_TIME",    "LC_COLLATE",   "LC_MONETARY",    "LC_MESSAGES",       "LC_ALL",
    "LC_PAPER", "LC_NAME",    "LC_ADDRESS", "LC_TELEPHONE", "LC_MEASUREMENT", "LC_IDENTIFICATION",
};

static int starts_with(const char *text, const char *start) { return strncmp(text, start, strlen(start)) == 0; }

static int says_utf8(const char *name) {
    const char *dot = strchr(name, '.');
    size_t length = dot ? strcspn(dot, "@") : 0;
    return length >= strlen(".utf8") && (!strncasecmp(dot, ".utf8", length) || !strncasecmp(dot, ".utf-8", length));
}

static int is_plain(const char *name) {
    return strcmp(name, "C") == 0 || strcmp(name, "POSIX") == 0 || (starts_with(name, "C.") && says_utf8(name));
}

/* A country's locale is there for its encoding. Many programs count on en_US, whose conventions are the nearest. */
static int exists(const char *name, int category) {
    if (is_plain(name) || !says_utf8(name) || category == LC_CTYPE)
        return is_plain(name) || says_utf8(name);
    if (!starts_with(name, "en_US."))
        return 0;
    DIFFERS("setlocale", "en_US gives UTF-8, but the order of strings and the forms of numbers and dates are C's");
    return 1;
}

/* Whoever asks for UTF-8 gets it, and so does a program from which the sandbox hides the variables. */
static const char *name_from_environment(int category) {
    const char *const variables[] = {"LC_ALL", category_names[category], "LANG"};
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
        const char *name = getenv(variables[i]);
        if (name && *name)
            return says_utf8(name) && !is_plain(name) ? "C.UTF-8" : name;
    }
    return __identity()->is_real ? "C" : "C.UTF-8";
}

/* A category's part of a name such as "LC_CTYPE=C.UTF-8;LC_NUMERIC=C;...", up to the end of the whole. */
static const char *part_for(const char *name, int category) {
    size_t length = strlen(category_names[category]);
    while (!starts_with(name, category_names[category]) || name[length] != '=') {
        if (!(name = strchr(name, ';')))
            return "";
        name++;
    }
    return name + length + 1;
}

static int choose_one(locale_t locale, int category, const char *name) {
    if (!*name)
        name = name_from_environment(category);
    else if (strchr(name, '='))
        name = part_for(name, category);
    size_t length = strcspn(name, ";");
    if (length >= LOCALE_NAME_SIZE)
        return 0;
    char *kept = memcpy(locale->names[category], name, length);
    kept[length] = 0;
    if (!exists(kept, category))
        return 0;
    if (!says_utf8(kept))
        *kept = 0;
    if (category == LC_CTYPE)
        locale->is_utf8 = *kept != 0;
    return 1;
}

/* Changes the categories of a mask, or none of them if one has no such locale. */
static int choose(locale_t locale, int mask, const char *name) {
    struct __locale changed = *locale;
    for (int category = 0; category < CATEGORIES; category++) {
        if (mask & LC_ALL_MASK & 1 << category && !choose_one(&changed, category, name)) {
            errno = ENOENT;
            return 0;
        }
    }
    *locale = changed;
    return 1;
}

static char *whole_name(locale_t locale) {
    static char joined[CATEGORIES * 2 * LOCALE_NAME_SIZE];
    int is_uniform = 1;
    *joined = 0;
    for (int category = 0; category < CATEGORIES; category++) {
        if (category == LC_ALL)
            continue;
        is_uniform &= strcmp(locale->names[category], locale->names[LC_CTYPE]) == 0;
        strcat(joined, category ? ";" : "");
        strcat(joined, category_names[category]);
        strcat(joined, "=");
        strcat(joined, name_of(locale, category));
    }
    return is_uniform ? name_of(locale, LC_CTYPE) : joined;
}

char *setlocale(int category, const char *name) {
    if (category < 0 || category >= CATEGORIES) {
        errno = EINVAL;
        return NULL;
    }
    if (name) {
        if (!choose(&__program_locale, category == LC_ALL ? LC_ALL_MASK : 1 << category, name))
            return NULL;
        __locale_is_utf8 = __program_locale.is_utf8;
    }
    return category == LC_ALL ? whole_name(&__program_locale) : name_of(&__program_locale, category);
}

static locale_t copy_of(const struct __locale *locale) {
    locale_t copy = malloc(sizeof *copy);
    if (copy)
        *copy = *locale;
    return copy;
}

locale_t newlocale(int mask, const char *name, locale_t base) {
    if (mask == 1 << LC_ALL)
        mask = LC_ALL_MASK;
    if (!name || mask & ~LC_ALL_MASK) {
        errno = EINVAL;
        return NULL;
    }
    if (base)
        return choose(base, mask, name) ? base : NULL;
    struct __locale fresh = {0};
    return choose(&fresh, mask, name) ? copy_of(&fresh) : NULL;
}

locale_t duplocale(locale_t locale) { return copy_of(resolved(locale)); }
void freelocale(locale_t locale) { free(locale); }

locale_t uselocale(locale_t locale) {
    locale_t earlier = __thread_locale ? __thread_locale : LC_GLOBAL_LOCALE;
    if (locale) {
        __thread_locale = locale == LC_GLOBAL_LOCALE ? NULL : locale;
        use_encoding(__thread_locale ? encoding_of(locale) : OF_THE_PROGRAM);
    }
    return earlier;
}

struct lconv *localeconv(void) {
    static struct lconv conventions = {
        ".", "", "", "", "", "", "", "", "", "",
        CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX,
        CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX,
    };
    return &conventions;
}
