#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int a, b, c, used;
    long long wide;
    double x;
    float y;
    char word[16], rest[16], letter, *allocated;

    int count = sscanf(" 12 0x1f 017", "%d%i%i%n", &a, &b, &c, &used);
    printf("%d: %d %d %d %d\n", count, a, b, c, used);
    count = sscanf("123456 -9000000000", "%2d%*2d%d %lld", &a, &b, &wide);
    printf("%d: %d %d %lld\n", count, a, b, wide);
    count = sscanf("1.5e2,-inf 7%", "%lf,%f %d%%", &x, &y, &a);
    printf("%d: %g %g %d\n", count, x, y, a);
    count = sscanf("key-1=some value\nz", "%15[a-z0-9-]=%15[^\n] %c", word, rest, &letter);
    printf("%d: %s, %s, %c\n", count, word, rest, letter);
    count = sscanf("one two", "%*s %ms", &allocated);
    printf("%d: %s\n", count, allocated);
    free(allocated);
    printf("%d %d %d\n", sscanf("", "%d", &a), sscanf("x", "%d", &a), sscanf("1", "%d%d", &a, &b));
}
