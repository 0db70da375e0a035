/* What a program learns about itself and its machine. It is the same in every run. */
#ifndef _TANDEM_IDENTITY_H
#define _TANDEM_IDENTITY_H

enum { PROCESS_ID = 2, PARENT_ID = 1, USER_ID = 1000, GROUP_ID = 1000 };
enum { OPEN_FILES = 1024, PAGE_SIZE = 4096, TICKS_PER_SECOND = 100 };

#endif
