// status: 139
// outcome: stack overflow
static int deeper(int n) { return deeper(n + 1) + 1; } // stops here

int main(void) { return deeper(0); }
