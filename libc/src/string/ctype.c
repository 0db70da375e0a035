/* Character classes. Each gives 0 or 1, for any argument. */
#include <ctype.h>

#define BETWEEN(c, first, last) ((unsigned)(c) - (first) <= (unsigned)((last) - (first)))
#define IS_LETTER(c) BETWEEN((c) | 0x20, 'a', 'z')
#define IS_DIGIT(c) BETWEEN(c, '0', '9')

int isalnum(int c) { return IS_LETTER(c) | IS_DIGIT(c); }
int isalpha(int c) { return IS_LETTER(c); }
int isascii(int c) { return BETWEEN(c, 0, 0x7f); }
int isblank(int c) { return (c == ' ') | (c == '\t'); }
int iscntrl(int c) { return BETWEEN(c, 0, 0x1f) | (c == 0x7f); }
int isdigit(int c) { return IS_DIGIT(c); }
int isgraph(int c) { return BETWEEN(c, '!', '~'); }
int islower(int c) { return BETWEEN(c, 'a', 'z'); }
int isprint(int c) { return BETWEEN(c, ' ', '~'); }
int ispunct(int c) { return BETWEEN(c, '!', '~') && !IS_LETTER(c) && !IS_DIGIT(c); }
int isspace(int c) { return (c == ' ') | BETWEEN(c, '\t', '\r'); }
int isupper(int c) { return BETWEEN(c, 'A', 'Z'); }
int isxdigit(int c) { return IS_DIGIT(c) | BETWEEN(c | 0x20, 'a', 'f'); }
int toascii(int c) { return c & 0x7f; }
int tolower(int c) { return BETWEEN(c, 'A', 'Z') ? c + 0x20 : c; }
int toupper(int c) { return BETWEEN(c, 'a', 'z') ? c - 0x20 : c; }
int _tolower(int c) { return tolower(c); }
int _toupper(int c) { return toupper(c); }
