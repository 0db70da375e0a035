/* posix_spawn. Its file actions are kept as the steps of the event, whose form the runtime describes. */
#include "spawn.h"

#include <stdlib.h>
#include <string.h>

#include "../signals/signals.h"
#include "identity.h"

int __tandem_spawn(const char *command, unsigned command_size, const char *steps, unsigned steps_size);

#define USUAL_PATH "/usr/local/bin:/usr/bin:/bin"

/* A growing list of C strings. After a failure it only keeps the error. */
typedef posix_spawn_file_actions_t text;

static void add_bytes(text *to, const char *bytes, size_t length) {
    if (to->__error || !length)
        return;
    if (length > to->__capacity - to->__length) {
        size_t capacity = 2 * (to->__length + length);
        char *larger = realloc(to->__text, capacity);
        if (!larger) {
            to->__error = ENOMEM;
            return;
        }
        to->__text = larger;
        to->__capacity = capacity;
    }
    memcpy(to->__text + to->__length, bytes, length);
    to->__length += length;
}

static void add_string(text *to, const char *string) {
    add_bytes(to, string, strlen(string) + 1);
}

static void add_number(text *to, unsigned number) {
    char digits[sizeof "4294967295"], *end = digits + sizeof digits, *first = end;
    *--first = ' ';
    do
        *--first = '0' + number % 10;
    while (number /= 10);
    add_bytes(to, first, end - first);
}

static int add_step(text *to, char letter, int count, const unsigned *numbers, const char *rest) {
    add_bytes(to, &letter, 1);
    for (int i = 0; i < count; i++)
        add_number(to, numbers[i]);
    add_string(to, rest);
    return to->__error;
}

static void add_attributes(text *steps, const posix_spawnattr_t *attributes) {
    if (attributes->__flags & POSIX_SPAWN_SETPGROUP)
        add_step(steps, 'g', 1, (unsigned[]){attributes->__group}, "");
    if (attributes->__flags & POSIX_SPAWN_SETSID)
        add_step(steps, 's', 0, NULL, "");
    unsigned ignored = __is_in_child ? __ignored_in_child : __ignored_signals();
    if (attributes->__flags & POSIX_SPAWN_SETSIGDEF)
        ignored &= ~attributes->__defaults.__bits;
    add_step(steps, 'i', 1, &ignored, "");
    unsigned blocked = attributes->__flags & POSIX_SPAWN_SETSIGMASK ? attributes->__mask.__bits : __self->blocked;
    add_step(steps, 'm', 1, &blocked, "");
}

int __may_spawn(const char *function) {
    static _Bool is_allowed;
    if (is_allowed || (is_allowed = __tandem_spawn("", 0, "", 0) == 0))
        return __is_scheduling = 1;
    UNAVAILABLE(function, "a program may start host programs only with `--allow-run`");
    errno = ENOSYS;
    return 0;
}

int __spawn(const char *program, int searches, char *const arguments[], char *const environment[],
            const posix_spawn_file_actions_t *actions, const posix_spawnattr_t *attributes) {
    text command = {0}, steps = {0};
    add_string(&command, program);
    for (; *arguments; arguments++)
        add_string(&command, *arguments);
    for (; environment && *environment; environment++)
        add_step(&steps, 'e', 0, NULL, *environment);
    if (searches)
        add_step(&steps, 'p', 0, NULL, getenv("PATH") ? getenv("PATH") : USUAL_PATH);
    if (actions)
        add_bytes(&steps, actions->__text, actions->__length);
    add_attributes(&steps, attributes ? attributes : &(posix_spawnattr_t){0});

    int result = -ENOMEM;
    __store_mappings();
    if (!command.__error && !steps.__error)
        result = __tandem_spawn(command.__text, command.__length, steps.__text ? steps.__text : "", steps.__length);
    free(command.__text);
    free(steps.__text);
    return result;
}

static int give_process(pid_t *process, int result) {
    if (result < 0)
        return -result;
    if (process)
        *process = result;
    return 0;
}

int posix_spawn(pid_t *process, const char *path, const posix_spawn_file_actions_t *actions,
                const posix_spawnattr_t *attributes, char *const arguments[], char *const environment[]) {
    if (!__may_spawn("posix_spawn"))
        return ENOSYS;
    return give_process(process, __spawn(path, 0, arguments, environment, actions, attributes));
}

int posix_spawnp(pid_t *process, const char *file, const posix_spawn_file_actions_t *actions,
                 const posix_spawnattr_t *attributes, char *const arguments[], char *const environment[]) {
    if (!__may_spawn("posix_spawnp"))
        return ENOSYS;
    return give_process(process, __spawn(file, 1, arguments, environment, actions, attributes));
}

int posix_spawn_file_actions_init(posix_spawn_file_actions_t *actions) {
    *actions = (text){0};
    return 0;
}

int posix_spawn_file_actions_destroy(posix_spawn_file_actions_t *actions) {
    free(actions->__text);
    return posix_spawn_file_actions_init(actions);
}

static int is_descriptor(int fd) {
    return fd >= 0 && fd < OPEN_FILES;
}

int posix_spawn_file_actions_addopen(posix_spawn_file_actions_t *actions, int fd, const char *path, int flags,
                                     mode_t mode) {
    if (!is_descriptor(fd))
        return EBADF;
    return add_step(actions, 'o', 3, (unsigned[]){fd, flags, mode}, path);
}

int posix_spawn_file_actions_addclose(posix_spawn_file_actions_t *actions, int fd) {
    return is_descriptor(fd) ? add_step(actions, 'c', 1, (unsigned[]){fd}, "") : EBADF;
}

int posix_spawn_file_actions_adddup2(posix_spawn_file_actions_t *actions, int fd, int to) {
    return is_descriptor(fd) && is_descriptor(to) ? add_step(actions, 'd', 2, (unsigned[]){fd, to}, "") : EBADF;
}

int posix_spawn_file_actions_addchdir_np(posix_spawn_file_actions_t *actions, const char *path) {
    return add_step(actions, 'w', 0, NULL, path);
}
