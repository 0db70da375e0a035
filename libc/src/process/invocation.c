/* The program's name, as GNU programs read it. */
#include "../tandem.h"

char *program_invocation_name;
char *program_invocation_short_name;

/* The priorities up to 100 are the library's, so this comes before any constructor of the program. */
#pragma GCC diagnostic ignored "-Wprio-ctor-dtor"

__attribute__((constructor(0))) static void learn_name(void) {
    program_invocation_name = program_invocation_short_name = __program_name;
    for (char *letter = __program_name; *letter; letter++)
        if (*letter == '/')
            program_invocation_short_name = letter + 1;
}
