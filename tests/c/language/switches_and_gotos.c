#include <limits.h>
#include <stdio.h>

static int dense(int x) {
    switch (x) {
    case -2: x += 100;
    case -1: return x;
    case 0: case 1: return 7;
    default: return -7;
    case 2 ... 4: return x * 2;
    case 6: break;
    case 7: return 70;
    case 8: return 80;
    case 1000: return 1;
    case INT_MIN: return 2;
    }
    return 66;
}

static int wide(long long x) {
    switch (x) {
    case -5 ... 5: return 1;
    case 1LL << 32: return 2;
    case (1LL << 32) + 1: return 3;
    case (1LL << 32) + 2: return 4;
    case (1LL << 32) + 3: return 5;
    case (1LL << 32) + 5: return 6;
    }
    return 0;
}

static int unrolled_sum(const int *items, int count) {
    int sum = 0, rounds = (count + 2) / 3;
    switch (count % 3) {
    case 0: do { sum += *items++;
    case 2:      sum += *items++;
    case 1:      sum += *items++;
            } while (--rounds);
    }
    return sum;
}

static int interpret(const char *code) {
    static void *const operations[] = {&&stop, &&add, &&twice};
    int value = 0;
    goto *operations[*code++ - '0'];
add: value++;
    goto *operations[*code++ - '0'];
twice: value *= 2;
    goto *operations[*code++ - '0'];
stop: return value;
}

int main(void) {
    for (int x = -3; x < 10; x++) printf("%d ", dense(x));
    printf("%d %d\n", dense(1000), dense(INT_MIN));
    for (long long x = -6; x < 7; x += 2) printf("%d%d ", wide(x), wide((1LL << 32) + x / 2));
    for (int count = 1; count < 6; count++) printf("%d ", unrolled_sum((int[]){1, 2, 3, 4, 5}, count));
    printf("\n%d\n", interpret("121220"));
    int i = 5;
    goto inside;
    for (i = 0; i < 8; i++) {
        if (i == 6) continue;
    inside:
        printf("%d ", i);
    }
    printf("\n");
}
