/* The beginning and the end of a program. Every program links this file, so it includes no standard header. */
#include "../tandem.h"

enum { SIGABRT = 6, SIGPIPE = 13, EPIPE = 32, USUAL_ARGUMENTS_SIZE = 512 };

int main(int argc, char **argv, char **environment);
_Noreturn void exit(int status);

#ifdef __TANDEM_BLOCKS__
/* Gives a constructor or a destructor, and null after the last. */
void (*__tandem_hook(int is_destructor, int index))(void);

static void run_hooks(int is_destructor) {
    for (int index = 0; __tandem_hook(is_destructor, index); index++)
        __tandem_hook(is_destructor, index)();
}

#define __tandem_run_constructors() run_hooks(0)
#define __tandem_run_destructors() run_hooks(1)
#else
/* The linker makes these two. */
void __tandem_run_constructors(void);
void __tandem_run_destructors(void);
#endif

/* The linker goes by the definition, so <errno.h> need not say that each thread has its own. */
_Thread_local int __errno;
char *__program_name;
int __locale_is_utf8;
void (*__run_exit_handlers)(int status);
void (*__flush_at_exit)(void);
void (*__deliver_signal)(int signal);

/* Standard functions use this name, so a program may define it only with this meaning. */
char **environ;

void __tandem_start(void) {
    char usual[USUAL_ARGUMENTS_SIZE];
    char *text = usual;
    int size = __tandem_arguments(text, sizeof usual);
    if (size > USUAL_ARGUMENTS_SIZE) {
        text = __builtin_alloca(size);
        __tandem_arguments(text, size);
    }

    int count = 0;
    for (int i = 0; i < size; i++)
        count += text[i] == 0;
    char **strings = __builtin_alloca((count + 2) * sizeof *strings);
    for (int i = 0; i < count; i++) {
        strings[i] = text;
        while (*text++)
            continue;
    }
    strings[count] = strings[count + 1] = 0;

    /* An empty string parts the environment from the arguments. */
    int variables = 0;
    while (variables < count && *strings[variables])
        variables++;
    strings[variables] = 0;
    char **argv = strings + variables + 1;
    environ = strings;
    __program_name = argv[0] ? argv[0] : "";

    __tandem_run_constructors();
    exit(main(variables < count ? count - variables - 1 : 0, argv, environ));
}

void exit(int status) {
    static int destructors_started;
    if (__run_exit_handlers)
        __run_exit_handlers(status);
    if (!destructors_started++)
        __tandem_run_destructors();
    if (__flush_at_exit)
        __flush_at_exit();
    __exit_now(status);
}

void __exit_now(int status) {
    __end_child((status & 0xff) << 8);
    __store_mappings();
    __tandem_exit(status);
}

void __die_of(int signal) {
    __end_child(signal);
    __store_mappings();
    __tandem_kill(signal);
}

void _Exit(int status) {
    __exit_now(status);
}

void _exit(int status) {
    __exit_now(status);
}

void abort(void) {
    if (__deliver_signal)
        __deliver_signal(SIGABRT);
    __die_of(SIGABRT);
}

static int was_ignored_at_start(int signal) {
    int ignored = __tandem_hold_signals(0, 0);
    return ignored > 0 && ignored >> signal & 1;
}

int __checked(int result) {
    if (result >= 0)
        return result;
    if (result == -EPIPE) {
        if (__deliver_signal)
            __deliver_signal(SIGPIPE);
        else if (!was_ignored_at_start(SIGPIPE))
            __die_of(SIGPIPE);
    }
    __errno = -result;
    return -1;
}

long long __checked_wide(long long result) {
    return result >= 0 ? result : __checked((int)result);
}
