/* Stacks are cut from the upper end of the heap's room, and are used again but never given back. */
#include "stacks.h"

#include <stdint.h>
#include <string.h>

#include "../memory/heap.h"
#include "../tandem.h"

/* The engines know the first two. */
enum { MAIN_STACK = 1, MAX_STACKS = 20000, STACK_ALIGN = 16 };
enum { SMALLEST_CLASS = 14, SIZE_CLASSES = 31 };
/* Below each limit. On DLX a function that calls no other takes its frame unchecked. */
enum { SPARE_ROOM = 16 << 10 };
/* A frame's header, which ends the chain of frames. */
enum { LAST_HEADER = 16 };
/* The word of a jmp_buf in which setjmp notes its stack. */
enum { STACK_WORD = 4 };

struct running_stack {
    unsigned number, data_limit, control_limit, main_data_top;
};

#ifdef __TANDEM_BLOCKS__
/* These engines have one stack, and say so when the builtin is reached. */
struct stack *__take_stack(size_t size, void *data) { __builtin_launch(0); }
void __release_stack(struct stack *stack) {}
void __launch(struct stack *stack, void (*entry)(void)) { __builtin_launch(0); }
struct stack *__running_stack(void) { __builtin_launch(0); }
const struct stack *__main_stack(void) { __builtin_launch(0); }
size_t __room_for_stacks(void) { return SIZE_MAX; }
#else

/* The engines read the first three words. The linker fills in the limits of the main stack, and its top. */
volatile struct running_stack __tandem_running_stack = {.number = MAIN_STACK};

extern char __tandem_heap_limit[];

static struct stack main_stack;
/* By number. There is none until a second stack is made. */
static struct stack **stacks;
static unsigned highest_number = MAIN_STACK;
/* By whether they own a data stack, and by size. */
static struct stack *free_stacks[2][SIZE_CLASSES];
static uintptr_t bytes_taken;

uintptr_t __heap_limit(void) {
    return (uintptr_t)__tandem_heap_limit - bytes_taken;
}

size_t __room_for_stacks(void) {
    uintptr_t heap_end = (uintptr_t)__builtin_heap_pointer();
    return __heap_limit() > heap_end ? __heap_limit() - heap_end : 0;
}

/* The first call comes before any other stack has run. */
const struct stack *__main_stack(void) {
    if (!main_stack.is_in_use) {
        main_stack.number = MAIN_STACK;
        main_stack.is_in_use = 1;
        main_stack.control_limit = __tandem_running_stack.control_limit;
        main_stack.data_limit = __tandem_running_stack.data_limit;
        main_stack.data_top = __tandem_running_stack.main_data_top;
    }
    return &main_stack;
}

static struct stack *numbered(unsigned number) {
    return stacks && number <= highest_number ? stacks[number] : NULL;
}

struct stack *__running_stack(void) {
    return numbered(__tandem_running_stack.number);
}

/* The table doubles whenever the next number is a power of two. */
static int make_room_for_number(unsigned number) {
    if (number & (number - 1))
        return 1;
    struct stack **larger = __allocate_zeroed(2 * number * sizeof *larger);
    if (!larger)
        return 0;
    if (stacks) {
        memcpy(larger, stacks, number * sizeof *stacks);
        __release(stacks);
    }
    stacks = larger;
    stacks[MAIN_STACK] = (struct stack *)__main_stack();
    return 1;
}

static void cut(unsigned size, unsigned *limit, unsigned *top) {
    *top = __heap_limit();
    *limit = *top - size;
    bytes_taken += size + SPARE_ROOM;
}

static struct stack *new_stack(int size_class, int owns_data) {
    unsigned number = highest_number + 1, size = 1U << size_class;
    if (number > MAX_STACKS || !make_room_for_number(number))
        return NULL;
    struct stack *stack = __allocate_zeroed(sizeof *stack);
    if (!stack)
        return NULL;
    if (__room_for_stacks() / (1 + owns_data) < size + SPARE_ROOM) {
        __release(stack);
        return NULL;
    }
    *stack = (struct stack){.number = number, .size_class = size_class, .owns_data = owns_data};
    cut(size, &stack->control_limit, &stack->control_top);
    if (owns_data)
        cut(size, &stack->data_limit, &stack->data_top);
    highest_number = number;
    return stacks[number] = stack;
}

struct stack *__take_stack(size_t size, void *data) {
    int size_class = SMALLEST_CLASS;
    while (size_class < SIZE_CLASSES && (size_t)1 << size_class < size)
        size_class++;
    if (size_class == SIZE_CLASSES)
        return NULL;
    struct stack **free_list = &free_stacks[!data][size_class], *stack = *free_list;
    if (stack)
        *free_list = stack->next;
    else if (!(stack = new_stack(size_class, !data)))
        return NULL;
    if (data) {
        stack->data_limit = (uintptr_t)data;
        stack->data_top = ((uintptr_t)data + size) & -STACK_ALIGN;
    }
    stack->is_in_use = 1;
    return stack;
}

void __release_stack(struct stack *stack) {
    struct stack **free_list = &free_stacks[stack->owns_data][stack->size_class];
    stack->is_in_use = 0;
    stack->next = *free_list;
    *free_list = stack;
}

/* Until the jump that follows, the limits are not those of the stack that runs, so nothing more may be called. */
static void enter(const struct stack *stack) {
    __tandem_running_stack.number = stack->number;
    __tandem_running_stack.data_limit = stack->data_limit;
    __tandem_running_stack.control_limit = stack->control_limit;
}

/* If the buffer names no stack that is in use, the engine finds nothing of it on the running one. */
void __enter_stack_of(const void *jump_buffer) {
    const struct stack *stack = numbered(((const unsigned *)jump_buffer)[STACK_WORD]);
    if (stack && stack->is_in_use)
        enter(stack);
}

void __launch(struct stack *stack, void (*entry)(void)) {
    static volatile unsigned start[3];
    unsigned header = stack->control_top - LAST_HEADER;
    memset((void *)(uintptr_t)header, 0, LAST_HEADER);
    start[0] = (uintptr_t)entry;
    start[1] = header;
    start[2] = stack->data_top;
    enter(stack);
    __builtin_launch((void *)start);
}
#endif
