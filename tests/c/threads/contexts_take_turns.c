// needs: threads
// Coroutines: with arguments and a successor, abandoned, resumed twice, entered by longjmp, and on a shared stack.
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <ucontext.h>

static ucontext_t caller, coroutine;
static char stack[1 << 16];
static int yielded;

static void make(ucontext_t *context) {
    getcontext(context);
    context->uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    context->uc_link = &caller;
}

static void count(int from, int step, int end) {
    for (int number = from; number > end; number += step) {
        yielded = number;
        swapcontext(&coroutine, &caller);
    }
    yielded = 0;
}

static void show_mask(void) {
    sigset_t mask;
    sigprocmask(SIG_BLOCK, NULL, &mask);
    printf("blocked: %d\n", sigismember(&mask, SIGUSR1));
}

static jmp_buf inside, outside;

static void be_jumped_to(void) {
    if (!_setjmp(inside))
        swapcontext(&coroutine, &caller);
    puts("entered by longjmp");
    _longjmp(outside, 1);
}

static ucontext_t sharers[2];
static char copies[2][sizeof stack];

static void share(int index) {
    volatile int own = 10 * index;
    for (;;) {
        printf("%d ", own++);
        swapcontext(&sharers[index], &caller);
    }
}

int main(void) {
    make(&coroutine);
    makecontext(&coroutine, (void (*)(void))count, 3, 9, -3, 0);
    while (swapcontext(&caller, &coroutine) == 0 && printf("%d ", yielded) && yielded)
        continue;
    printf("ended: %d\n", yielded);

    /* More than there can be stacks at once. */
    volatile int sum = 0;
    for (volatile int i = 0; i < 20100; i++) {
        make(&coroutine);
        makecontext(&coroutine, (void (*)(void))count, 3, 1, 1, 0);
        swapcontext(&caller, &coroutine);
        sum += yielded;
    }
    printf("abandoned: %d\n", sum);

    volatile int visits = 0;
    getcontext(&caller);
    if (++visits < 3)
        setcontext(&caller);
    printf("visits: %d\n", visits);

    make(&coroutine);
    sigaddset(&coroutine.uc_sigmask, SIGUSR1);
    makecontext(&coroutine, show_mask, 0);
    swapcontext(&caller, &coroutine);
    show_mask();

    make(&coroutine);
    makecontext(&coroutine, be_jumped_to, 0);
    swapcontext(&caller, &coroutine);
    if (!_setjmp(outside))
        _longjmp(inside, 1);

    for (volatile int turn = 0; turn < 6; turn++) {
        int index = turn % 2;
        if (turn < 2) {
            make(&sharers[index]);
            makecontext(&sharers[index], (void (*)(void))share, 1, index);
        } else {
            memcpy(stack, copies[index], sizeof stack);
        }
        swapcontext(&caller, &sharers[index]);
        memcpy(copies[turn % 2], stack, sizeof stack);
    }
    puts("shared");
}
