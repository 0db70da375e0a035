/* The functions on memory and strings, with objects of many types, arrays that have no terminator and bytes that were
 * never set. All of it is defined, so the strict engine must report nothing. */
#define _GNU_SOURCE
#include <inttypes.h>
#include <libgen.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <uchar.h>
#include <wchar.h>

struct record { char tag; double weight; const char *name; short unset; };

static void copy_objects(void) {
    struct record from, to[3], *heap = malloc(2 * sizeof *heap);
    from.tag = 'r', from.weight = 2.5, from.name = "name";
    memcpy(&to[0], &from, sizeof from);
    memmove(&to[1], &to[0], sizeof from);
    bcopy(to, to + 1, 2 * sizeof from);
    mempcpy(mempcpy(heap, &to[2], sizeof from), &from, sizeof from);
    heap = reallocarray(heap, 40, sizeof *heap);
    printf("%c %g %s\n", heap[0].tag, heap[1].weight, heap[0].name);
    explicit_bzero(heap, sizeof *heap);
    bzero(&to[0], sizeof to[0]);
    printf("%d %g %d\n", heap->tag, to[0].weight, bcmp(heap, to, sizeof from));
    free(heap);

    float real = 1;
    uint32_t bits;
    memcpy(&bits, &real, sizeof bits);
    void *block;
    posix_memalign(&block, 32, 2 * sizeof(double));
    *(double *)block = 1;
    memset(block, 0, 2 * sizeof(double));
    printf("%" PRIx32 " %d\n", bits, *(int *)block);
    free(block);

    short shorts[] = {0x101, 0x202, 0x303}, part[3];
    printf("%d ", (int)((short *)memchr(shorts, 2, sizeof shorts) - shorts));
    printf("%d ", (int)((char *)memrchr(shorts, 2, sizeof shorts) - (char *)shorts));
    printf("%d ", (int)((short *)memmem(shorts, sizeof shorts, &shorts[2], sizeof *shorts) - shorts));
    printf("%d ", (int)((char *)memccpy(part, shorts, 2, sizeof shorts) - (char *)part));
    printf("%d\n", memcmp(part, shorts, sizeof *part));
}

static void read_unterminated(void) {
    struct { char code[3], after; } item;
    char out[16];
    memcpy(item.code, "abc", 3);
    printf("%.3s %.*s %d ", item.code, 2, item.code, (int)strnlen(item.code, 3));
    printf("%d %d ", strncmp(item.code, "abc", 3), strncasecmp(item.code, "ABC", 3));
    printf("%d ", (int)((char *)memchr(item.code, 'b', 100) - item.code));
    *stpncpy(out, item.code, 3) = 0;
    strncat(out, item.code, 3);
    strncpy(out + 6, item.code, 2)[2] = 0;
    char *copy = strndup(item.code, 3);
    printf("%s %s %d\n", out, copy, mblen(item.code, 1));
    free(copy);

    wchar_t letters[2] = {L'x', L'y'}, wide[8];
    wcsncpy(wide, letters, 2)[2] = 0;
    wcsncat(wide, letters, 2);
    printf("%.2ls %ls %d %d ", letters, wide, (int)wcsnlen(letters, 2), wcsncmp(letters, L"xy", 2));
    printf("%d %d\n", (int)(wmemchr(letters, L'y', 2) - letters), wcswidth(letters, 2));
}

/* Only the start of each array is ever set. */
static void read_partly_set(void) {
    char text[64], out[64], *rest, *end;
    stpcpy(strcpy(text, "12.5,") + 5, "ab;cd");
    printf("%g ", strtod(text, &end));
    printf("%s %g %Lg %g %d %lld ", end, strtof(text, NULL), strtold(text, NULL), atof(text), atoi(text), atoll(text));
    printf("%ld %llu %jd\n", strtol(text, &end, 0), strtoull(text, &end, 16), strtoimax(text, &end, 8));
    printf("%s %s %s %s ", strchr(text, ';'), strrchr(text, '.'), strstr(text, "ab"), strcasestr(text, "CD"));
    printf("%s %s %s %s ", strpbrk(text, "ba"), index(text, 'c'), rindex(text, 'b'), strchrnul(text, '!'));
    printf("%d %d %d ", (int)strspn(text, "12"), (int)strcspn(text, ";"), (int)strxfrm(out, text, sizeof out));
    printf("%d %d %d\n", strcmp(out, text), strcoll(out, text), strcasecmp(out, text));
    printf("%s ", strtok_r(strcat(out, ";e"), ",", &rest));
    printf("%s ", strsep(&rest, ";"));
    printf("%s ", strtok(rest, ";"));
    printf("%s ", basename(strcpy(out, "a/b/")));
    printf("%s ", dirname(strcpy(out, "a/b")));
    printf("%s\n", strerror_r(2, out, sizeof out));

    wchar_t wide[32], other[32], *wide_rest;
    wcscat(wcscpy(wide, L"7.5 "), L"ab cd");
    printf("%g %ld ", wcstod(wide, &wide_rest), wcstol(wide, NULL, 10));
    printf("%ls %ls ", wcschr(wide, L'a'), wcsrchr(wide, L' '));
    printf("%ls %ls %d ", wcsstr(wide, L"cd"), wcspbrk(wide, L"b"), (int)(wcsspn(wide, L"7.") + wcscspn(wide, L"c")));
    wcsxfrm(other, wide, 32);
    printf("%d %d %d ", wcscmp(wide, other), wcscoll(wide, other), wcscasecmp(wide, other));
    wmemmove(wmemcpy(other, wide, 32) + 1, other, 31);
    wchar_t *copy = wcsdup(wmemset(other, L'-', 1));
    printf("%ls %d ", copy, wmemcmp(copy + 1, wide, 3));
    printf("%ls\n", wcstok(wide, L" ", &wide_rest));
    free(copy);
}

static void convert_characters(void) {
    setlocale(LC_CTYPE, "C.UTF-8");
    char bytes[16];
    wchar_t wide[16], one;
    char16_t half;
    char32_t whole;
    mbstate_t state = {0};
    const char *from = "\xC3\xA9!";
    const wchar_t *wide_from = wide;
    printf("%d %d ", mbtowc(&one, from, 16), (int)mbrlen(from, 16, &state));
    printf("%d %d ", (int)mbrtoc16(&half, from, 16, &state), (int)mbrtoc32(&whole, from, 16, &state));
    printf("%d %d ", wctomb(bytes, one), (int)wcrtomb(bytes, one, &state));
    printf("%d %d ", (int)c16rtomb(bytes, half, &state), (int)c32rtomb(bytes, whole, &state));
    printf("%d %d ", (int)mbrtowc(&one, bytes, 2, &state), (int)mbstowcs(wide, from, 16));
    printf("%d ", (int)wcstombs(bytes, wide, 16));
    printf("%d ", (int)mbsrtowcs(wide, &from, 16, &state));
    printf("%d %d\n", (int)wcsrtombs(bytes, &wide_from, 16, &state), mbsinit(&state) != 0);
}

int main(void) {
    copy_objects();
    read_unterminated();
    read_partly_set();
    convert_characters();
}
