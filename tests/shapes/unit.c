#include "shapes.h"

static int starts;

__attribute__((constructor)) static void start(void) { starts++; }

int helper(void) { return 3; }

int unit_length(void) { return starts * helper(); }
