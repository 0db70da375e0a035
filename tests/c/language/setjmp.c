#include <setjmp.h>
#include <stdio.h>

static jmp_buf outer;

static void throw_from(int depth, jmp_buf target, int value) {
    char room[depth + 1];
    room[depth] = value;
    if (depth) throw_from(depth - 1, target, room[depth]);
    longjmp(target, value);
}

/* Each activation has a buffer of its own, and the jump passes over the inner ones. */
static int nested(int level, jmp_buf *second) {
    jmp_buf own;
    if (setjmp(own)) return level;
    if (level == 5) throw_from(3, *second, 1);
    return 10 * nested(level + 1, level == 2 ? &own : second) + level;
}

int main(void) {
    volatile int rounds = 0;
    int kept = 12345;
    double also_kept = 2.5;
    switch (setjmp(outer)) {
    case 0: throw_from(10, outer, 0);
    case 1: rounds++; throw_from(0, outer, 7);
    case 7: if (++rounds < 100000) throw_from(2, outer, 7);
    }
    printf("%d %d %g\n", rounds, kept, also_kept);
    printf("%d\n", nested(1, NULL));
}
