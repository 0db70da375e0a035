/* The operations of <stdatomic.h> that are functions as well as macros. */
#include <stdatomic.h>

#undef atomic_thread_fence
#undef atomic_signal_fence
#undef atomic_flag_test_and_set
#undef atomic_flag_test_and_set_explicit
#undef atomic_flag_clear
#undef atomic_flag_clear_explicit

#pragma GCC diagnostic ignored "-Wunused-parameter"

/* One thread runs at a time, so every order is sequential. */
void atomic_thread_fence(memory_order order) {}
void atomic_signal_fence(memory_order order) {}
_Bool atomic_flag_test_and_set(volatile atomic_flag *flag) { return atomic_exchange(&flag->__set, 1); }
void atomic_flag_clear(volatile atomic_flag *flag) { atomic_store(&flag->__set, 0); }
void atomic_flag_clear_explicit(volatile atomic_flag *flag, memory_order order) { atomic_flag_clear(flag); }

_Bool atomic_flag_test_and_set_explicit(volatile atomic_flag *flag, memory_order order) {
    return atomic_flag_test_and_set(flag);
}
