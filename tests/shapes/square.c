#include <math.h>

int square(int side) { return (int)pow(side, 2); }
