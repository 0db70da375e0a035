/* Choosing a locale. Any name that says UTF-8 gives that encoding; nothing else differs from "C". */
#include <langinfo.h>
#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "encoding.h"

/* A program that is granted no locale variable gets UTF-8, as nearly every user has it. */
static const char *name_from_environment(void) {
    static const char *const variables[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
        const char *name = getenv(variables[i]);
        if (name && *name)
            return name;
    }
    return "C.UTF-8";
}

char *setlocale(int category, const char *name) {
    if (category < LC_CTYPE || category > LC_ALL)
        return NULL;
    int has_encoding = category == LC_CTYPE || category == LC_ALL;
    if (name) {
        if (!*name)
            name = name_from_environment();
        int is_utf8 = strstr(name, ".UTF-8") || strstr(name, ".utf8") || strstr(name, ".utf-8");
        if (!is_utf8 && strcmp(name, "C") != 0 && strcmp(name, "POSIX") != 0)
            return NULL;
        if (has_encoding)
            __locale_is_utf8 = is_utf8;
    }
    return has_encoding && __locale_is_utf8 ? "C.UTF-8" : "C";
}

struct lconv *localeconv(void) {
    static struct lconv conventions = {
        ".", "", "", "", "", "", "", "", "", "",
        CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX,
        CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX,
    };
    return &conventions;
}

char *nl_langinfo(nl_item item) {
    static char *const answers[] = {
        [CODESET] = "ANSI_X3.4-1968", [RADIXCHAR] = ".", [THOUSEP] = "", [YESEXPR] = "^[yY]", [NOEXPR] = "^[nN]",
        [D_T_FMT] = "%a %b %e %H:%M:%S %Y", [D_FMT] = "%m/%d/%y", [T_FMT] = "%H:%M:%S",
    };
    if (item == CODESET && __locale_is_utf8)
        return "UTF-8";
    return (unsigned)item < sizeof answers / sizeof *answers ? answers[item] : "";
}
