/* The message of a failed assertion. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "../tandem.h"

void __assert_fail(const char *condition, const char *file, unsigned line, const char *function) {
    fprintf(stderr, "%s: %s:%u: %s: Assertion `%s' failed.\n", __program_name, file, line, function, condition);
    abort();
}
