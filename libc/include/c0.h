/* What the language C0 has beyond C: `new(T)` gives a pointer to a fresh object of type T, which is zero and is
   never freed. */
#pragma once

#include <stdbool.h>

void *__tandem_new(__SIZE_TYPE__ size);

#define new(T) ((T *)__tandem_new(sizeof(T)))
#define null ((void *)0)
