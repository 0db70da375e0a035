/* What glob and the parts of wordexp share. */
#ifndef _TANDEM_WORDS_H
#define _TANDEM_WORDS_H

#include <ctype.h>
#include <stddef.h>

/* The length of the variable's name that starts a text. */
static inline size_t name_length(const char *text) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_')
        length++;
    return length;
}

/* Adds a copy of a word to a list that has `reserved` null pointers before its words and one after. Gives 0 or -1. */
int __append_word(char ***list, size_t *count, size_t reserved, const char *word);
void __free_words(char ***list, size_t *count, size_t reserved);

/* The home of the user whose name has `length` bytes, which are none for the program's own. Null if it is unknown. */
const char *__home_of(const char *name, size_t length);

/* Evaluates what a shell has in $((...)), but for assignments. Gives 0 if it is malformed or divides by zero. */
int __evaluate_arithmetic(const char *text, long *value);

#endif
