// The families of random and rand48 in glibc's sequences, and the old conversions of numbers.
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    static int arrays[5][64];
    char *first = NULL;
    for (int i = 0; i < 5; i++) {
        char *earlier = initstate(7, (char *)arrays[i], 16 << i);
        first = first ? first : earlier;
        printf("%ld ", random());
    }
    setstate((char *)arrays[2]);
    printf("%ld ", random());
    setstate(first);
    printf("%ld\n", random());

    struct random_data data = {0};
    int32_t number;
    initstate_r(3, (char *)arrays[0], 128, &data);
    random_r(&data, &number);
    printf("%d\n", number);

    srand48(5);
    unsigned short *earlier = seed48((unsigned short[]){1, 2, 3});
    printf("%x %x %ld\n", earlier[0], earlier[1], lrand48());
    lcong48((unsigned short[]){1, 2, 3, 5, 6, 7, 9});
    printf("%ld\n", mrand48());
    struct drand48_data own;
    double fraction;
    srand48_r(5, &own);
    drand48_r(&own, &fraction);
    printf("%.12f %d\n", fraction, arc4random_uniform(10) < 10);

    int point, is_negative;
    char *digits = ecvt(-12.3456, 4, &point, &is_negative), text[32];
    printf("%s %d %d, ", digits, point, is_negative);
    digits = fcvt(0.00456, 4, &point, &is_negative);
    printf("%s %d %s %s %ld\n", digits, point, gcvt(1234.5, 3, text), l64a(123456789), a64l("JowK5"));

    char options[] = "ro,size=4,odd=1", *rest = options, *value;
    while (*rest) {
        int index = getsubopt(&rest, (char *[]){"size", "ro", NULL}, &value);
        printf("%d %s, ", index, value ? value : "-");
    }
    printf("%d %d %d\n", rpmatch("Yes"), rpmatch("no"), rpmatch("?"));
}
