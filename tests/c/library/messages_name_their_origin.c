// error, fmtmsg and syslog's copy, with standard error led to standard output.
#include <errno.h>
#include <error.h>
#include <fmtmsg.h>
#include <stdio.h>
#include <syslog.h>
#include <unistd.h>

static void introduce(void) { fputs("tool:", stderr); }

int main(void) {
    dup2(1, 2);
    error_print_progname = introduce;
    printf("pending ");
    error(0, ENOENT, "cannot open %s", "a");
    error_one_per_line = 1;
    for (int i = 0; i < 3; i++)
        error_at_line(0, 0, "input", 1 + i / 2, "mistake %d", i);
    fprintf(stderr, "%u messages\n", error_message_count);
    fmtmsg(MM_PRINT, "tool:part", MM_ERROR, "it broke", "mend it", "tool:001");
    fmtmsg(MM_PRINT, MM_NULLLBL, MM_NOSEV, "only text", MM_NULLACT, MM_NULLTAG);
    openlog("tool", LOG_PERROR, LOG_USER);
    setlogmask(LOG_UPTO(LOG_ERR));
    syslog(LOG_INFO, "hidden");
    errno = EIO;
    syslog(LOG_ERR, "failed: %m");
}
