/* The settings and the statistics of GNU's allocator, which this one does not have. */
#include <malloc.h>

#include "../failure.h"
#include "../process/identity.h"

static const char no_statistics[] = "the allocator keeps no statistics";

void *pvalloc(size_t size) {
    size_t rounded = size + -size % PAGE_SIZE;
    return aligned_alloc(PAGE_SIZE, rounded < size ? size : rounded);
}

int mallopt(int setting, int value) { return 0; }
int malloc_trim(size_t spare) { return 0; }
struct mallinfo mallinfo(void) { FAIL_WITH((struct mallinfo){0}, no_statistics, ENOSYS); }
struct mallinfo2 mallinfo2(void) { FAIL_WITH((struct mallinfo2){0}, no_statistics, ENOSYS); }
void malloc_stats(void) { UNAVAILABLE(__func__, no_statistics); }
int malloc_info(int options, FILE *f) { FAIL_WITH(-1, no_statistics, ENOSYS); }
