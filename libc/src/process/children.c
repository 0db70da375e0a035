/* Waiting for child processes. */
#include <sys/resource.h>
#include <sys/wait.h>

#include "../files.h"
#include "../signals/signals.h"
#include "identity.h"

int __reap(int process, int *status, int options) {
    struct wait wait = {FOR_CHILD, &__children, .is_cancellation_point = 1, .description = "a child process"};
    unsigned char record[8];
    int result, error = 0;
    __cancellation_point();
    /* A child that has ended counts before the handler that has run for it. */
    while ((result = __tandem_reap(process, options, record, sizeof record)) == -WOULD_WAIT) {
        if (error == EINTR)
            return -EINTR;
        error = __block(&wait);
    }
    if (result > 0) {
        __agree_with_file(ALL_FILES, 1);
        __look_for_earlier_signals();
    }
    if (result > 0 && status)
        *status = record_number(record);
    return result;
}

void __describe_child(int process, int status, siginfo_t *info) {
    *info = (siginfo_t){
        .si_signo = SIGCHLD,
        .si_code = WIFEXITED(status) ? CLD_EXITED : WCOREDUMP(status) ? CLD_DUMPED : CLD_KILLED,
        .si_status = WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status),
        .si_pid = process,
        .si_uid = __identity()->user,
    };
}

pid_t waitpid(pid_t process, int *status, int options) { return __checked(__reap(process, status, options)); }
pid_t wait(int *status) { return __checked(__reap(-1, status, 0)); }

/* What a child has used is not known. */
pid_t wait4(pid_t process, int *status, int options, struct rusage *usage) {
    if (usage)
        *usage = (struct rusage){0};
    return __checked(__reap(process, status, options));
}

pid_t wait3(int *status, int options, struct rusage *usage) { return wait4(-1, status, options, usage); }

int waitid(idtype_t type, id_t id, siginfo_t *info, int options) {
    int status = 0, process = options & WEXITED ? __reap(type == P_PID ? (int)id : -1, &status, options) : -EINVAL;
    if (process > 0)
        __describe_child(process, status, info);
    else if (process == 0)
        *info = (siginfo_t){0};
    return __checked(process) < 0 ? -1 : 0;
}
