#include <stdio.h>

static unsigned long long factorial(unsigned n) { return n ? n * factorial(n - 1) : 1; }
static int gcd(int x, int y) { return y ? gcd(y, x % y) : x; }
static int paths(int x, int y) { return x && y ? paths(x - 1, y) + paths(x, y - 1) : 1; }
static int mixed(int n) { return n < 1 ? 2 : n % 2 ? 3 * mixed(n - 1) : n + mixed(n - 1); }
static int alternating(int n) { return n ? n - alternating(n - 1) : 0; }
static int deep(int n) { return n ? 1 + deep(n - 1) : 0; }

static void moves(int discs, char from, char to, char spare) {
    if (!discs) return;
    moves(discs - 1, from, spare, to);
    printf("%c%c ", from, to);
    moves(discs - 1, spare, to, from);
}

int main(int argc, char **argv) {
    printf("%llu %d %d\n", factorial(19 + argc), gcd(1071, 461 + argc), paths(7 + argc, 9));
    printf("%d %d %d\n", mixed(9 + argc), alternating(8 + argc), deep(100000 * argc));
    moves(2 + argc, 'a', 'b', 'c');
    printf("\n");
}
