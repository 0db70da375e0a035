/* Handlers that run at exit, last registered first. */
#include <stdlib.h>

#include "../tandem.h"

enum { HANDLERS_IN_BLOCK = 32 };

/* It has one of the two functions. */
struct handler {
    void (*plain)(void);
    void (*informed)(int status, void *argument);
    void *argument;
};

struct block {
    struct block *older;
    int count;
    struct handler handlers[HANDLERS_IN_BLOCK];
};

static struct block first_at_exit, first_at_quick_exit;
static struct block *at_normal_end = &first_at_exit, *at_quick_end = &first_at_quick_exit;

static int push(struct block **list, struct handler handler) {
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
static void run(struct block **list, int status) {
    while ((*list)->count || (*list)->older) {
        if (!(*list)->count) {
            *list = (*list)->older;
            continue;
        }
        struct handler handler = (*list)->handlers[--(*list)->count];
        if (handler.plain)
            handler.plain();
        else
            handler.informed(status, handler.argument);
    }
}

static void run_exit_handlers(int status) {
    run(&at_normal_end, status);
}

int atexit(void (*handler)(void)) {
    __run_exit_handlers = run_exit_handlers;
    return push(&at_normal_end, (struct handler){.plain = handler});
}

int on_exit(void (*handler)(int, void *), void *argument) {
    __run_exit_handlers = run_exit_handlers;
    return push(&at_normal_end, (struct handler){.informed = handler, .argument = argument});
}

int at_quick_exit(void (*handler)(void)) {
    return push(&at_quick_end, (struct handler){.plain = handler});
}

void quick_exit(int status) {
    run(&at_quick_end, status);
    __exit_now(status);
}
