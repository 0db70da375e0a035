/* The parts of a path. */
#ifndef _LIBGEN_H
#define _LIBGEN_H

/* Under _GNU_SOURCE, <string.h> declares another function of this name. */
#define basename __xpg_basename

char *__xpg_basename(char *);
char *dirname(char *);

#endif
