/* Handlers that run at exit, last registered first. */
#include <stdlib.h>

#include "../tandem.h"

enum { HANDLERS_IN_BLOCK = 32 };

struct block {
    struct block *older;
    int count;
    void (*handlers[HANDLERS_IN_BLOCK])(void);
};

static struct block first_at_exit, first_at_quick_exit;
static struct block *at_normal_end = &first_at_exit, *at_quick_end = &first_at_quick_exit;

static int push(struct block **list, void (*handler)(void)) {
    if ((*list)->count == HANDLERS_IN_BLOCK) {
        struct block *block = malloc(sizeof *block);
        if (!block)
            return -1;
        block->older = *list;
        block->count = 0;
        *list = block;
    }
    (*list)->handlers[(*list)->count++] = handler;
    return 0;
}

/* A handler may register another. */
static void run(struct block **list) {
    while ((*list)->count || (*list)->older) {
        if ((*list)->count)
            (*list)->handlers[--(*list)->count]();
        else
            *list = (*list)->older;
    }
}

static void run_exit_handlers(void) {
    run(&at_normal_end);
}

int atexit(void (*handler)(void)) {
    __run_exit_handlers = run_exit_handlers;
    return push(&at_normal_end, handler);
}

int at_quick_exit(void (*handler)(void)) {
    return push(&at_quick_end, handler);
}

void quick_exit(int status) {
    run(&at_quick_end);
    __tandem_exit(status);
}
