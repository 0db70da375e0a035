// status: 142
// outcome: killed by SIGALRM
// The default action needs no scheduling point.
#include <stdio.h>
#include <sys/time.h>

int main(void) {
    puts("started");
    fflush(stdout);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 20000}}, NULL);
    for (;;)
        continue;
}
