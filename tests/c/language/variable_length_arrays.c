#include <alloca.h>
#include <stdint.h>
#include <stdio.h>

static int trace(int n, int matrix[n][n]) {
    int sum = 0;
    for (int i = 0; i < n; i++) sum += matrix[i][i];
    return sum;
}

int main(void) {
    long total = 0;
    /* The stack would run out if a round kept its array. */
    for (int round = 0; round < 20000; round++) {
        char line[10000 + round % 7];
        line[round % 100] = round % 3;
        if (line[round % 100]) continue;
        total += sizeof line;
    }
    int n = 4, matrix[n][n], (*row)[n] = matrix;
    for (int i = 0; i < n; i++, row++)
        for (int j = 0; j < n; j++) (*row)[j] = i * j;
    printf("%ld %d %zu %d\n", total, trace(n, matrix), sizeof matrix, (int)(row - matrix));

    int *blocks[3];
    for (int i = 0; i < 3; i++) *(blocks[i] = alloca(5)) = i;
    _Alignas(128) char aligned[3];
    printf("%d %d %d %d\n", *blocks[0], *blocks[1], *blocks[2], (int)((uintptr_t)aligned % 128));
}
