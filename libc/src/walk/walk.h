/* fts_open, fts_read, fts_children and fts_close under names that a program cannot replace. Many bring their own. */
#ifndef _TANDEM_WALK_H
#define _TANDEM_WALK_H

#include <fts.h>

FTS *__open_walk(char *const *paths, int options, int (*compare)(const FTSENT **, const FTSENT **));
FTSENT *__step_walk(FTS *);
FTSENT *__children_in_walk(FTS *);
int __close_walk(FTS *);

#endif
