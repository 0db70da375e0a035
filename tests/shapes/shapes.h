/* A project for the tests of build systems: a program, a library that it uses, and one that both use. */
#define EXPORTED __attribute__((visibility("default")))

EXPORTED int unit_length(void);
EXPORTED int shapes_area(void);
