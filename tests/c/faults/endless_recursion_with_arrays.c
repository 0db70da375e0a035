// status: 139
// outcome: stack overflow
static int deeper(volatile char *above) { volatile char here[1000]; here[0] = *above; return deeper(here) + here[0]; } // stops here

int main(void) { return deeper(&(char){1}); }
