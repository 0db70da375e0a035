/* The classes and cases of wide characters, in a locale that the caller gives. */
#define _GNU_SOURCE
#include <wchar.h>
#include <wctype.h>

#include "../locale/locales.h"

/* The value of a call that is made in a locale's encoding. */
#define IN(locale, call) \
    ({ \
        enum encoding earlier = use_encoding(encoding_of(locale)); \
        __auto_type result = call; \
        use_encoding(earlier); \
        result; \
    })

int iswalnum_l(wint_t c, locale_t locale) { return IN(locale, iswalnum(c)); }
int iswalpha_l(wint_t c, locale_t locale) { return IN(locale, iswalpha(c)); }
int iswblank_l(wint_t c, locale_t locale) { return IN(locale, iswblank(c)); }
int iswcntrl_l(wint_t c, locale_t locale) { return IN(locale, iswcntrl(c)); }
int iswdigit_l(wint_t c, locale_t locale) { return IN(locale, iswdigit(c)); }
int iswgraph_l(wint_t c, locale_t locale) { return IN(locale, iswgraph(c)); }
int iswlower_l(wint_t c, locale_t locale) { return IN(locale, iswlower(c)); }
int iswprint_l(wint_t c, locale_t locale) { return IN(locale, iswprint(c)); }
int iswpunct_l(wint_t c, locale_t locale) { return IN(locale, iswpunct(c)); }
int iswspace_l(wint_t c, locale_t locale) { return IN(locale, iswspace(c)); }
int iswupper_l(wint_t c, locale_t locale) { return IN(locale, iswupper(c)); }
int iswxdigit_l(wint_t c, locale_t locale) { return IN(locale, iswxdigit(c)); }
int iswctype_l(wint_t c, wctype_t class, locale_t locale) { return IN(locale, iswctype(c, class)); }
wint_t towlower_l(wint_t c, locale_t locale) { return IN(locale, towlower(c)); }
wint_t towupper_l(wint_t c, locale_t locale) { return IN(locale, towupper(c)); }
wint_t towctrans_l(wint_t c, wctrans_t mapping, locale_t locale) { return IN(locale, towctrans(c, mapping)); }
int wcscasecmp_l(const wchar_t *a, const wchar_t *b, locale_t locale) { return IN(locale, wcscasecmp(a, b)); }

int wcsncasecmp_l(const wchar_t *a, const wchar_t *b, size_t n, locale_t locale) {
    return IN(locale, wcsncasecmp(a, b, n));
}
