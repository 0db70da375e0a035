// newlocale and uselocale, the names of categories, and wide text that counts characters.
#define _GNU_SOURCE
#include <ctype.h>
#include <errno.h>
#include <langinfo.h>
#include <libintl.h>
#include <locale.h>
#include <monetary.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

int main(void) {
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), plain = duplocale(LC_GLOBAL_LOCALE);
    printf("%s %s\n", nl_langinfo_l(CODESET, utf8), nl_langinfo_l(CODESET, plain));
    printf("%s %s\n", nl_langinfo_l(NL_LOCALE_NAME(LC_CTYPE), utf8), nl_langinfo_l(NL_LOCALE_NAME(LC_TIME), utf8));
    printf("%x %x %c\n", towupper_l(0xe9, utf8), towupper_l(0xe9, plain), toupper_l('q', utf8));
    printf("%g %s %s\n", strtod_l("2.5", NULL, plain), nl_langinfo(MON_9), nl_langinfo(ABDAY_3));
    locale_t missing = newlocale(LC_ALL_MASK, "fr_FR.UTF-8", NULL);
    printf("%d %d\n", !missing, errno == ENOENT);

    printf("%d\n", uselocale(utf8) == LC_GLOBAL_LOCALE);
    printf("%d %s %ls\n", MB_CUR_MAX > 1, setlocale(LC_ALL, NULL), L"caf\xe9");
    wchar_t word[8] = L"", rest[8] = L"";
    char bytes[16] = "";
    int count, fields = swscanf(L"\x20ac\x20ac\x20ac\x3b1\x3b2! 1", L"%2ls\x20ac%l[\x3b1-\x3c9]%n", word, rest, &count);
    printf("%d %ls %ls %d\n", fields, word, rest, count);
    swprintf(word, 8, L"\xe9\xe9%n", &count);
    const char *from = "a\xc3\xa9z";
    size_t taken = mbsnrtowcs(rest, &from, 3, 8, NULL);
    const wchar_t *wide = L"\xe9\xe9z";
    printf("%d %zu %s %zu\n", count, taken, from, wcsnrtombs(bytes, &wide, 2, sizeof bytes, NULL));

    wchar_t *text;
    size_t length;
    FILE *f = open_wmemstream(&text, &length);
    fwprintf(f, L"%d \x20ac", 5);
    fputwc(L'\xe9', f);
    printf("%ld ", ftell(f));
    fclose(f);
    printf("%zu %ls\n", length, text);
    free(text);
    uselocale(LC_GLOBAL_LOCALE);
    freelocale(utf8);
    freelocale(plain);

    setlocale(LC_CTYPE, "C.UTF-8");
    char *mixed = strdup(setlocale(LC_ALL, NULL));
    printf("%.40s %s\n", mixed, setlocale(LC_ALL, "POSIX"));
    setlocale(LC_ALL, mixed);
    printf("%s %s\n", setlocale(LC_CTYPE, NULL), setlocale(LC_NUMERIC, NULL));
    free(mixed);

    char money[64];
    strfmon(money, sizeof money, "[%n] [%(#5n] [%=*#4.1i] [%-8n] %%", 12.345, -6.5, 7.25, -1.0);
    printf("%s %s %s %s\n", money, gettext("as it is"), ngettext("one", "many", 2), textdomain(NULL));
}
