/* Questions about the locale. */
#ifndef _LANGINFO_H
#define _LANGINFO_H

typedef int nl_item;

#define CODESET 0
#define RADIXCHAR 1
#define THOUSEP 2
#define YESEXPR 3
#define NOEXPR 4
#define D_T_FMT 5
#define D_FMT 6
#define T_FMT 7

char *nl_langinfo(nl_item);

#endif
