#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

struct __attribute__((packed)) tight { char tag; int value; long long wide; short pair[2]; unsigned a : 3, b : 22; };

#pragma pack(push, 2)
struct even { char tag; int value; };
#pragma pack(pop)

struct spaced { char tag; int value __attribute__((aligned(32))); };

typedef unsigned byte __attribute__((mode(QI)));

static struct tight records[2] = {[1] = {'t', 70000, 1LL << 40, {1, 2}, 5, 3000000}};
static struct spaced spaced = {'s', 11};

int original(int n) { return n + 1; }
int other_name(int) __attribute__((alias("original")));
void absent(void) __attribute__((weak));

static void release(int *resource) { printf("cleanup: %d\n", *resource); }

__attribute__((constructor(200))) static void second(void) { puts("constructor 200"); }
__attribute__((constructor(101))) static void first(void) { puts("constructor 101"); }
__attribute__((destructor)) static void last(void) { puts("destructor"); }

static void change(struct tight *record, int index) {
    record->value++;
    record->wide += 2;
    record->pair[index] = 9;
    record->b -= record->a;
}

int main(void) {
    struct tight *record = &records[1];
    change(record, 1);
    printf("packed: %d %d %lld %d %d\n", (int)sizeof *record, record->value, record->wide, record->pair[1], record->b);
    struct even even = {'e', 123456};
    printf("pragma pack: %d %d\n", (int)offsetof(struct even, value), even.value);
    printf("aligned: %d %d %d\n", (int)sizeof spaced, (int)((uintptr_t)&spaced.value % 32), spaced.value);
    printf("mode: %d\n", (byte)257);
    printf("alias and weak: %d %d\n", other_name(1), absent == NULL);
    for (int i = 0; i < 3; i++) {
        int resource __attribute__((cleanup(release))) = i;
        if (i == 1)
            break;
    }
}
