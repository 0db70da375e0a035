#include <stdio.h>

int tentative[2];
static int private = 2;
int *pointer_to_tentative = &tentative[1];
int other_private(void) { return private; }
int second_name(void) __attribute__((alias("other_private")));
const char *chosen(void) { return "strong"; }
int strcoll(const char *left, const char *right) { return 42; }

__attribute__((constructor(101))) static void early(void) { puts("early"); }
