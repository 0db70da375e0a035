/* The record of who is logged in, which a sandboxed program cannot reach. */
#define _GNU_SOURCE
#include <utmpx.h>

#include "../failure.h"

static const char no_record[] = "a program cannot reach the record of who is logged in";

struct utmpx *getutxent(void) { FAIL_WITH(NULL, no_record, ENOENT); }
struct utmpx *getutxid(const struct utmpx *wanted) { FAIL_WITH(NULL, no_record, ENOENT); }
struct utmpx *getutxline(const struct utmpx *wanted) { FAIL_WITH(NULL, no_record, ENOENT); }
struct utmpx *pututxline(const struct utmpx *entry) { FAIL_WITH(NULL, no_record, EPERM); }
int utmpxname(const char *path) { FAIL_WITH(-1, no_record, ENOSYS); }

/* Nothing is open, so there is nothing to rewind or close. */
void setutxent(void) {}
void endutxent(void) {}
