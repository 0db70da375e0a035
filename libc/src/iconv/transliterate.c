/* ASCII that stands for a character which an encoding lacks. */
#include "../locale/encoding.h"
#include "codecs.h"

enum { FIRST_LETTER = 0xc0, FIRST_ACCENT = 0x300, LAST_ACCENT = 0x36f };

/* The Latin letters without their accents. */
static const char plain_letters[] = "AAAAAA?CEEEEIIIIDNOOOOO?OUUUUY??aaaaaa?ceeeeiiiidnooooo?ouuuuy?y"
                                    "AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIiIiJjKkqLlLlLlL"
                                    "lLlNnNnNn?NnOoOoOo??RrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs";

static const struct {
    unsigned short character;
    char text[6];
} spellings[] = {
    {0x00a0, " "},     {0x00a1, "!"},     {0x00a2, "c"},     {0x00a3, "GBP"},   {0x00a5, "JPY"},   {0x00a6, "|"},
    {0x00a9, "(C)"},   {0x00aa, "a"},     {0x00ab, "<<"},    {0x00ac, "!"},     {0x00ad, "-"},     {0x00ae, "(R)"},
    {0x00b1, "+-"},    {0x00b2, "2"},     {0x00b3, "3"},     {0x00b4, "'"},     {0x00b5, "u"},     {0x00b7, "."},
    {0x00b8, ","},     {0x00b9, "1"},     {0x00ba, "o"},     {0x00bb, ">>"},    {0x00bc, " 1/4 "}, {0x00bd, " 1/2 "},
    {0x00be, " 3/4 "}, {0x00c6, "AE"},    {0x00d7, "x"},     {0x00de, "TH"},    {0x00df, "ss"},    {0x00e6, "ae"},
    {0x00f7, "/"},     {0x00fe, "th"},    {0x0132, "IJ"},    {0x0133, "ij"},    {0x0152, "OE"},    {0x0153, "oe"},
    {0x2002, " "},     {0x2003, " "},     {0x2009, " "},     {0x200b, ""},      {0x2010, "-"},     {0x2011, "-"},
    {0x2012, "-"},     {0x2013, "-"},     {0x2014, "--"},    {0x2015, "-"},     {0x2018, "'"},     {0x2019, "'"},
    {0x201a, ","},     {0x201c, "\""},    {0x201d, "\""},    {0x201e, ",,"},    {0x2020, "+"},     {0x2022, "o"},
    {0x2026, "..."},   {0x202f, " "},     {0x2039, "<"},     {0x203a, ">"},     {0x20ac, "EUR"},   {0x2122, "(TM)"},
    {0x2190, "<-"},    {0x2192, "->"},    {0x2212, "-"},     {0x2264, "<="},    {0x2265, ">="},    {0xfb00, "ff"},
    {0xfb01, "fi"},    {0xfb02, "fl"},    {0xfeff, ""},
};

/* As with glibc, the "C" locale knows nothing of accents. */
const char *__transliterate(unsigned c, char room[2]) {
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++)
        if (spellings[i].character == c)
            return spellings[i].text;
    if (uses_utf8() && c >= FIRST_ACCENT && c <= LAST_ACCENT)
        return "";
    room[0] = uses_utf8() && c - FIRST_LETTER < sizeof plain_letters - 1 ? plain_letters[c - FIRST_LETTER] : '?';
    room[1] = 0;
    return room;
}
