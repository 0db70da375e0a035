/* The encoding of a thread that has a locale of its own. Whatever prints links this, so it stands alone. */
#include "encoding.h"

_Thread_local enum encoding __thread_encoding;
