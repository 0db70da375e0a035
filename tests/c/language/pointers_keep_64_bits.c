// model: lp64
/* Programs keep tags in the high bits of pointers. The output is that of gcc for x86-64. */
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define TAG ((uintptr_t)0xABCD << 48)

struct node {
    char kind;
    struct node *next;
    long weight;
    short depth;
};

struct odd {
    char bytes[7];
};

static struct odd odds[9];
static struct node last = {'z', NULL, 1L << 40, 2};
static struct node *const nodes[] = {&last, NULL, &last + 1};
static long *const weight = &last.weight;
static uintptr_t tagged_constant = (uintptr_t)&last + TAG;

__attribute__((noinline)) static void *tag(void *pointer) { return (void *)((uintptr_t)pointer | TAG); }
__attribute__((noinline)) static void *untag(void *pointer) { return (void *)((uintptr_t)pointer & ~TAG); }

static int answer(void) { return 42; }

int main(void) {
    printf("layout: %zu %zu %zu %zu %zu\n", sizeof(struct node), _Alignof(struct node), offsetof(struct node, next),
           offsetof(struct node, depth), _Alignof(max_align_t));
    printf("initial: %ld %d %d %lx\n", *weight, nodes[0]->depth, nodes[2] - nodes[0] == 1, tagged_constant >> 48);

    void *volatile stored = tag(&last);
    printf("tagged: %lx %d %c\n", (uintptr_t)stored >> 48, stored == &last, ((struct node *)untag(stored))->kind);
    int (*function)(void) = untag(tag(answer));
    printf("function: %d\n", function());

    void *volatile only_high = (void *)(1UL << 32);
    printf("not null: %d %d %d %d %p\n", !only_high, only_high != NULL, only_high ? 1 : 0, (_Bool)only_high, only_high);
    void *volatile minus_one = (void *)-1;
    volatile int negative = -2;
    printf("extended: %p %p\n", minus_one, (void *)(intptr_t)negative);

    struct odd *volatile end = odds + 9;
    printf("distance: %td %td\n", end - odds, odds - end);

    for (size_t size = 1; size < 2000; size *= 3) {
        void *block = malloc(size);
        if ((uintptr_t)block % 16)
            printf("a block of %zu bytes is misaligned\n", size);
        free(block);
    }
}
