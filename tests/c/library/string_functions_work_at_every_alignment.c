#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    unsigned hash = 0;
    for (int from = 0; from < 9; from++) {
        for (int to = 0; to < 9; to++) {
            for (int length = 0; length < 40; length += 3) {
                char text[64];
                for (int i = 0; i < 64; i++)
                    text[i] = (char)(i * 5 + 1);
                memmove(text + to, text + from, length);
                memset(text + 44 + from, 0x81, to);
                text[to + length] = 0;
                for (int i = 0; i < 64; i++)
                    hash = hash * 31 + (unsigned char)text[i];
                hash += strlen(text + to) + (strcmp(text, text + to) < 0);
                hash += (memcmp(text + from, text + to, length) > 0);
            }
        }
    }
    printf("%08x\n", hash);

    const char *text = "abcabd, efg";
    printf("%s|%s|%s|%s\n", strstr(text, "abd"), strrchr(text, 'a'), strpbrk(text, " ,"), strcasestr(text, "EF"));
    printf("%zu %zu ", strspn(text, "cba"), strcspn(text, "z"));
    printf("%d %d\n", !strstr(text, "efgh"), strncasecmp(text, "ABC", 3));
    char *copy = strdup(",a,,b c,");
    for (char *token = strtok(copy, ", "); token; token = strtok(NULL, ", "))
        printf("<%s>", token);
    printf(" %s\n", strerror(2));
    free(copy);
}
