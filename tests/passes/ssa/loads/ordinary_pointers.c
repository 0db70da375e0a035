// Passing an array to functions, `scanf` among them, and subtracting pointers into it do not expose it: `count` is
// known to be 1 after the store.
#include <stdio.h>
#include <string.h>

int numbers[8], count, *pointer;

__attribute__((noinline)) static int *find(int *p) {
    while (*p)
        p++;
    return p;
}

int example(int i) {
    memset(numbers, 1, i);
    scanf("%d", &numbers[i]);
    int length = find(numbers) - numbers;
    pointer = &count;
    count = 1;
    numbers[length] = 0;
    return count;
}
