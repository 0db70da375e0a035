// An address that has been an integer may point into another object, and the access must reach that object.
// Each test has objects of its own, so that one way of making an integer cannot stand in for another.
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define APART __attribute__((noinline))
#define DISTANCE(from, to) hidden((uintptr_t)(to) - (uintptr_t)(from))
// The same without integer arithmetic on `from` where the optimiser could see which object that is.
#define FAR(from, to) (address_of(to) - address_of(from))

static APART uintptr_t hidden(uintptr_t number) {
    static volatile uintptr_t kept;
    kept = number;
    return kept;
}

static APART uintptr_t address_of(const void *pointer) { return (uintptr_t)pointer; }

// Stores 2 through `pointer`, which points to `target`. The result is 2.
#define OVERWRITE(target, pointer) ((target) = 1, *(int *)(pointer) = 2, (target))

static APART int global_to_global(void) {
    static int a, b;
    uintptr_t distance = DISTANCE(&a, &b);
    return OVERWRITE(b, (uintptr_t)&a + distance);
}

static APART int local_to_local(void) {
    int a = 0, b;
    uintptr_t distance = DISTANCE(&a, &b);
    return OVERWRITE(b, distance + (uintptr_t)&a);
}

static APART int local_to_global(void) {
    static int b;
    int a = 0;
    uintptr_t distance = DISTANCE(&a, &b);
    return OVERWRITE(b, (uintptr_t)&a + distance);
}

static APART int load_sees_store(void) {
    static int a, b;
    int *pointer = (int *)((uintptr_t)&a + DISTANCE(&a, &b));
    b = 1;
    int before = *pointer;
    b = 2;
    return 10 * before + *pointer;
}

static APART int from_constant(void) {
    static const int a = 7;
    static int b;
    int *pointer = (int *)((uintptr_t)&a + DISTANCE(&a, &b));
    *pointer = 1;
    b = 2;
    return *pointer;
}

static APART int both_wander(void) {
    static int a, b, c;
    int *first = (int *)((uintptr_t)&a + DISTANCE(&a, &c));
    int *second = (int *)((uintptr_t)&b + DISTANCE(&b, &c));
    return OVERWRITE(*first, second);
}

// The offset is a constant that the program has found to be right.
#define TRY(offset) \
    if (distance == (uintptr_t)(offset)) return OVERWRITE(b, (uintptr_t)&a + (uintptr_t)(offset))
#define TRY_NEIGHBOURS TRY(4); TRY(-4); TRY(8); TRY(-8); return OVERWRITE(b, (uintptr_t)&a + distance)

static APART int constant_offset_global(void) {
    static int a, b;
    uintptr_t distance = DISTANCE(&a, &b);
    TRY_NEIGHBOURS;
}

static APART int constant_offset_local(void) {
    int a = 0, b;
    uintptr_t distance = DISTANCE(&a, &b);
    TRY_NEIGHBOURS;
}

static inline uintptr_t as_integer(void *pointer) { return (uintptr_t)pointer; }
static inline void *moved(void *pointer, uintptr_t distance) { return (void *)(as_integer(pointer) + distance); }
static inline int *identity(int *pointer) { return pointer; }

static APART int in_inlined_function(void) {
    static int a, b;
    uintptr_t distance = FAR(&a, &b);
    return OVERWRITE(b, moved(identity(&a), distance));
}

static inline int *returned_object(void) {
    static int a;
    return &a;
}

static APART int from_result(void) {
    static int b;
    uintptr_t distance = FAR(returned_object(), &b);
    return OVERWRITE(b, (uintptr_t)returned_object() + distance);
}

static APART int through_function_pointer(void) {
    static int a, b;
    void *(*move)(void *, uintptr_t) = moved;
    uintptr_t (*measure)(const void *) = address_of;
    uintptr_t distance = measure(&b) - measure(&a);
    return OVERWRITE(b, move(&a, distance));
}

static APART int through_variable(void) {
    static int a[2], b;
    int *pointer = a + 1;
    uintptr_t distance = DISTANCE(pointer, &b);
    return OVERWRITE(b, (uintptr_t)pointer + distance);
}

static APART uintptr_t variadic_address(int count, ...) {
    va_list list;
    va_start(list, count);
    void *pointer = va_arg(list, void *);
    va_end(list);
    return (uintptr_t)pointer;
}

static APART int through_variable_arguments(void) {
    static int a, b;
    uintptr_t distance = variadic_address(1, &b) - variadic_address(1, &a);
    return OVERWRITE(b, (uintptr_t)&a + distance);
}

static APART int in_initialiser(void) {
    static int a, b;
    static int *const pointers[] = {&a, &b};
    uintptr_t distance = DISTANCE(pointers[0], pointers[1]);
    return OVERWRITE(b, (uintptr_t)pointers[0] + distance);
}

static APART int through_union(void) {
    static int a, b;
    union { int *pointer; uintptr_t number; } from = {&a}, to = {&b};
    from.number += hidden(to.number - from.number);
    return OVERWRITE(b, from.pointer);
}

static APART int through_memcpy(void) {
    static int a, b;
    int *from = &a, *to = &b;
    uintptr_t start, end;
    memcpy(&start, &from, sizeof start);
    memcpy(&end, &to, sizeof end);
    start += hidden(end - start);
    memcpy(&from, &start, sizeof from);
    return OVERWRITE(b, from);
}

static APART int xor_linked(void) {
    static int a, b;
    uintptr_t link = hidden((uintptr_t)&a ^ (uintptr_t)&b);
    return OVERWRITE(b, (uintptr_t)&a ^ link);
}

// The load of `b` can be neither hoisted nor carried past the store.
static APART int in_loops(int rounds) {
    static int a, b;
    int *pointer = (int *)((uintptr_t)&a + DISTANCE(&a, &b));
    int sum = 0;
    for (int i = 0; i < rounds; i++) {
        sum += b;
        *pointer = i;
    }
    for (int i = 0; i < rounds; i++) {
        b += 1;
        *pointer *= 2;
    }
    return 10000 * sum + b;
}

static APART int by_memset(void) {
    static int a, b;
    uintptr_t distance = DISTANCE(&a, &b);
    b = 1;
    memset((void *)((uintptr_t)&a + distance), 0, sizeof b);
    return b;
}

struct point { int x, y; };
static char anchor[4];

// From a global to the stack is more than 2 GiB.
static APART int sum_at(uintptr_t offset) {
    struct point *point = (struct point *)((uintptr_t)anchor + offset);
    point->y *= 10;
    return point->x + point->y;
}

static APART int far_from_global(void) {
    struct point local = {3, 4}, *allocated = malloc(sizeof *allocated);
    *allocated = local;
    int sum = sum_at(FAR(anchor, &local)) + sum_at(FAR(anchor, allocated));
    free(allocated);
    return sum + local.y;
}

static APART int equal_pointers(void) {
    static int a, b;
    return (int *)((uintptr_t)&a + DISTANCE(&a, &b)) == &b;
}

#define SHOW(call) printf("%s = %d\n", #call, call)

int main(void) {
    SHOW(global_to_global());
    SHOW(local_to_local());
    SHOW(local_to_global());
    SHOW(load_sees_store());
    SHOW(from_constant());
    SHOW(both_wander());
    SHOW(constant_offset_global());
    SHOW(constant_offset_local());
    SHOW(in_inlined_function());
    SHOW(from_result());
    SHOW(through_function_pointer());
    SHOW(through_variable());
    SHOW(through_variable_arguments());
    SHOW(in_initialiser());
    SHOW(through_union());
    SHOW(through_memcpy());
    SHOW(xor_linked());
    SHOW(in_loops(hidden(5)));
    SHOW(by_memset());
    SHOW(far_from_global());
    SHOW(equal_pointers());
}
