/* Counts the lines, words and bytes of standard input.

       tandem run examples/word_count.c < README.md
*/
#include <ctype.h>
#include <stdio.h>

int main(void) {
    long lines = 0, words = 0, bytes = 0;
    for (int previous = ' ', c; (c = getchar()) != EOF; previous = c) {
        lines += c == '\n';
        words += isspace(previous) && !isspace(c);
        bytes++;
    }
    printf("%ld %ld %ld\n", lines, words, bytes);
}
