#include <stdio.h>

typedef struct { char tag; double weight; short parts[5]; } Item;
typedef struct { char text[3]; } Odd;
typedef struct { int cells[100]; } Large;
typedef union { float number; unsigned bits; } Pun;

static Item heavier(Item item, double by) { item.weight += by, item.parts[4]++; return item; }
static Odd reversed(Odd odd) { return (Odd){{odd.text[2], odd.text[1], odd.text[0]}}; }
static Large shifted(Large large) { for (int i = 0; i < 100; i++) large.cells[i] += i; return large; }
static Pun negated(Pun pun) { pun.bits ^= 1u << 31; return pun; }

static Item shared = {'s', 1, {1, 2, 3, 4, 5}};
static Item after_change(Item copy) { shared.weight = 99; return copy; }

int main(void) {
    Item item = {'a', 1.5, {[4] = 7}};
    Item (*through)(Item, double) = heavier;
    Item other = through(heavier(item, 1), 2);
    printf("%c %g %d, %g %d\n", other.tag, other.weight, other.parts[4], item.weight, item.parts[4]);
    Odd odd = {"abc"};
    odd = reversed(odd);
    printf("%.3s %c\n", odd.text, reversed(odd).text[0]);
    Large large = {{5}};
    printf("%d %d\n", shifted(shifted(large)).cells[99], large.cells[99]);
    printf("%g\n", negated((Pun){2.5f}).number);
    printf("%g\n", after_change(shared).weight);
    item = other = item.tag == 'a' ? shared : other;
    printf("%c %d\n", item.tag, item.parts[2]);
}
