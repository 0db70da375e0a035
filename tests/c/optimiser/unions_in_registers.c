/* Small unions and structures become variables, and with 64-bit pointers they are passed as words. Each is used
 * through members of different sizes here, in ways that give the same in both byte orders. */
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define OUT_OF_LINE __attribute__((noinline)) static

typedef struct {
    union {
        int32_t integer;
        double real;
        const char *text;
        float halves[2];
        int8_t bytes[8];
    };
    int64_t tag;
} Value;

typedef union {
    int64_t all;
    int16_t quarters[4];
} Word;

struct __attribute__((packed)) Wrapped {
    char pad;
    Value value;
    Word word;
};

static Value integer(int32_t n) { return (Value){.integer = n, .tag = 0}; }
static Value real(double x) { return (Value){.real = x, .tag = 1}; }

OUT_OF_LINE Value add(int bias, Value a, Value b) {
    if (a.tag == 0 && b.tag == 0)
        return integer(a.integer + b.integer + bias);
    return real((a.tag ? a.real : a.integer) + (b.tag ? b.real : b.integer) + bias);
}

OUT_OF_LINE Word reversed(Word word) {
    Word result;
    for (int i = 0; i < 4; i++)
        result.quarters[i] = word.quarters[3 - i];
    return result;
}

OUT_OF_LINE Word word_of(const struct Wrapped *wrapped) { return wrapped->word; }

OUT_OF_LINE double total(Value first, int count, ...) {
    va_list list;
    va_start(list, count);
    while (count--) {
        first = add(va_arg(list, int), first, real(0));
        first = add(0, first, va_arg(list, Value));
    }
    first.real += va_arg(list, Word).quarters[1];
    va_end(list);
    return first.real;
}

OUT_OF_LINE void parts(double start, int8_t byte, float half) {
    Value value = real(start);
    value.halves[1] = half;
    value.bytes[2] = byte;
    value.bytes[0] = byte + 1;
    Value copy = value;
    volatile Value in_memory;
    in_memory.real = start;
    in_memory.halves[1] = half;
    in_memory.bytes[2] = byte;
    in_memory.bytes[0] = byte + 1;
    printf("%d %d %g %d\n", copy.bytes[2], copy.bytes[0], copy.halves[1], copy.real == in_memory.real);
}

OUT_OF_LINE int straddles(uint32_t first, uint32_t second) {
    unsigned char bytes[8], expected[4];
    uint32_t middle;
    memcpy(bytes, &first, 4);
    memcpy(bytes + 4, &second, 4);
    memcpy(&middle, bytes + 2, 4);
    memcpy(expected, (char *)&first + 2, 2);
    memcpy(expected + 2, &second, 2);
    return !memcmp(&middle, expected, 4);
}

int main(void) {
    Value (*volatile indirect)(int, Value, Value) = add;
    printf("%d %g\n", add(1, integer(-5), integer(7)).integer, indirect(-1, integer(2), real(0.5)).real);

    Word word = {.quarters = {1, -2, 3, -32768}};
    Word back = reversed(word);
    printf("%d %d %d\n", back.quarters[0], back.quarters[2], reversed(back).all == word.all);

    struct Wrapped wrapped = {'x', real(1.25), word};
    printf("%g %d\n", add(0, wrapped.value, wrapped.value).real, word_of(&wrapped).quarters[3]);
    printf("%g\n", total(integer(1), 2, 10, real(0.25), 100, wrapped.value, word));

    parts(3.5, -7, 2.75f);
    printf("%d\n", straddles(0x01020304, 0x05060708));
}
