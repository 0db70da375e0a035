#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <uchar.h>
#include <wchar.h>
#include <wctype.h>

int main(void) {
    setlocale(LC_ALL, "C.UTF-8");
    wchar_t text[32], *end;
    size_t length = mbstowcs(text, "a\xc3\xa9\xe2\x82\xac\xf0\x9f\x98\x80", 32);
    printf("%zu %x %x %x", length, (unsigned)text[1], (unsigned)text[2], (unsigned)text[3]);
    printf(" [%ls] [%.4ls]\n", text, text);
    printf("%d %d\n", mblen("\xc0\x80", 2), mblen("\xed\xa0\x80", 3));
    printf("%x %x %d %d\n", towupper(0xe9), towlower(0x3a9), !!iswalpha(0x4e2d), !!iswalpha(0x20ac));

    int count = swprintf(text, 32, L"%3ls|%.1s|%d", L"\xe9", "\xc3\xa9x", 42);
    long number = wcstol(wcsrchr(text, L'|') + 1, &end, 10);
    printf("%d %ls %ld %d\n", count, text, number, (int)(end - text));

    mbstate_t state = {0};
    char16_t high, low;
    int first = (int)mbrtoc16(&high, "\xf0\x9f\x98\x80", 4, &state), second = (int)mbrtoc16(&low, "", 0, &state);
    printf("%d %d %x %x\n", first, second, high, low);
}
