// with: several_units_other.c
#include <stdio.h>
#include <string.h>

int tentative[2];
static int private = 1;
extern int *pointer_to_tentative;
int other_private(void);
int absent(void) __attribute__((weak));
__attribute__((weak)) const char *chosen(void) { return "weak"; }
int second_name(void);

__attribute__((constructor(200))) static void late(void) { puts("late"); }
__attribute__((destructor)) static void last(void) { puts("last"); }

int main(void) {
    *pointer_to_tentative = 5;
    printf("%d %d %d\n", tentative[1], private, other_private());
    printf("%d %s %d\n", absent ? absent() : -1, chosen(), second_name());
    int (*volatile compare)(const char *, const char *) = strcoll;
    printf("%d\n", compare("a", "b"));
}
