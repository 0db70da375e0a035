/* The runtime's events, and the state that the whole library shares. A negative result is an error number. */
#ifndef _TANDEM_TANDEM_H
#define _TANDEM_TANDEM_H

_Noreturn void __tandem_exit(int status);
_Noreturn void __tandem_kill(int signal);
int __tandem_arguments(char *buffer, unsigned capacity);
long long __tandem_clock(int clock);
int __tandem_sleep(long long nanoseconds);
int __tandem_hold_signals(unsigned held, unsigned ignored);
int __tandem_random(void *buffer, unsigned capacity);
void __tandem_unavailable(const char *function, const char *reason);
void __tandem_differs(const char *function, const char *how);

int __tandem_read(int fd, void *buffer, unsigned capacity);
int __tandem_write(int fd, const void *bytes, unsigned length);
int __tandem_pread(int fd, void *buffer, unsigned capacity, long long offset);
int __tandem_pwrite(int fd, const void *bytes, unsigned length, long long offset);
long long __tandem_seek(int fd, long long offset, int whence);
int __tandem_close(int fd);
int __tandem_isatty(int fd);

/* The error of an event that would block while the program has something else to do. */
#define WOULD_WAIT 512

/* Tells the user that a function fails only because of tandem. */
#define UNAVAILABLE __tandem_unavailable
/* Tells the user that a function works, but not quite as on Linux. */
#define DIFFERS __tandem_differs

/* A length as an event takes it. Its result must be able to count the bytes. */
static inline unsigned clamped(__SIZE_TYPE__ length) {
    return length < __INT_MAX__ ? (unsigned)length : __INT_MAX__;
}

/* Like memcpy. Over block memory the bytes become plain data on the way, as they do in a file, even if they were
 * padding, were never set, or had a type. */
#ifdef __TANDEM_BLOCKS__
void *__tandem_copy_as_data(void *to, const void *from, __SIZE_TYPE__ length);
#define COPY_AS_DATA __tandem_copy_as_data
#else
#define COPY_AS_DATA memcpy
#endif

extern char *__program_name;
extern int __locale_is_utf8;

/* Hooks, so that a program links only the parts that it uses. Each is null until its part sets it. */
extern void (*__run_exit_handlers)(int status);
extern void (*__flush_at_exit)(void);
extern void (*__deliver_signal)(int signal);

/* Starts a definition that gives way to another of the library's, if the program links that one's file. */
#define WEAK __attribute__((weak))

/* These are weak in unscheduled.c, and the scheduler has its own. */
struct __stream;
struct pollfd;
/* Like the events. If they are for a stream, no other thread uses that while this one waits. */
int __read(int fd, void *buffer, unsigned capacity, struct __stream *);
int __write(int fd, const void *bytes, unsigned length, struct __stream *);
/* Lets other threads and handlers run until a descriptor is ready or so many nanoseconds have passed, and leaves the
 * rest of them. Null is no limit. Gives 0, -EINTR, or -ENOSYS if the caller is to block by itself. */
int __await(struct pollfd *, unsigned count, long long *nanoseconds);
/* Waits until no other thread holds a stream. */
void __stream_claim(struct __stream *);
void __stream_forget_locks(struct __stream *);
/* Ends the thread if it has been cancelled. */
void __cancellation_point(void);
/* The first address that the heap may not reach. */
__UINTPTR_TYPE__ __heap_limit(void);
/* These two are called just before a longjmp, which may lead to a sigsetjmp, and to another stack. */
void __note_jump(const long *jump_buffer);
void __enter_stack_of(const void *jump_buffer);

/* These are weak there too, and shared_mappings.c has its own. They make a file and its shared mappings agree: before
 * and after a transfer at an offset or at the descriptor's position, and as a whole, for one file or for all. */
#define AT_POSITION (-1)
#define ALL_FILES (-1)
void __before_transfer(int fd, long long offset, unsigned length);
int __after_write(int fd, long long offset, int result);
void __agree_with_file(int fd, int expects_changes);
/* Only passes on what the program has stored. */
void __store_mappings(void);

/* Weak again. In the child of a vfork, ends only that, with a status as waitpid gives it. */
void __end_child(int status);

/* As getenv, but says nothing to the user. */
char *__find_variable(const char *name);

/* The two ends of a program. Neither runs a handler or flushes a stream. */
_Noreturn void __exit_now(int status);
_Noreturn void __die_of(int signal);

/* Returns a result that is not negative. Otherwise sets errno, raises SIGPIPE for EPIPE, and returns -1. */
int __checked(int result);
long long __checked_wide(long long result);

#endif
