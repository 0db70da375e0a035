/* Starting host programs, within the library. */
#ifndef _TANDEM_SPAWN_H
#define _TANDEM_SPAWN_H

#include <spawn.h>

/* Whether the user allows it. If not, this says that `function` fails, and sets errno. */
int __may_spawn(const char *function);
/* Gives the process, or an error as a negative number. The last two may be null. */
int __spawn(const char *program, int searches, char *const arguments[], char *const environment[],
            const posix_spawn_file_actions_t *, const posix_spawnattr_t *);

#endif
