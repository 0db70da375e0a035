#include "shapes.h"

int square(int side);

int helper(void) { return square(unit_length()); }

int shapes_area(void) { return helper(); }
