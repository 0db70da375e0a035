/* The runtime's events, and the state that the whole library shares. A negative result is an error number. */
#ifndef _TANDEM_TANDEM_H
#define _TANDEM_TANDEM_H

_Noreturn void __tandem_exit(int status);
_Noreturn void __tandem_kill(int signal);
int __tandem_arguments(char *buffer, unsigned capacity);
long long __tandem_clock(int clock);
int __tandem_sleep(long long nanoseconds);
int __tandem_random(void *buffer, unsigned capacity);

int __tandem_read(int fd, void *buffer, unsigned capacity);
int __tandem_write(int fd, const void *bytes, unsigned length);
int __tandem_pread(int fd, void *buffer, unsigned capacity, long long offset);
int __tandem_pwrite(int fd, const void *bytes, unsigned length, long long offset);
long long __tandem_seek(int fd, long long offset, int whence);
int __tandem_close(int fd);
int __tandem_isatty(int fd);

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
extern unsigned __creation_mask;

/* Hooks, so that a program links only the parts that it uses. Each is null until its part sets it. */
extern void (*__run_exit_handlers)(void);
extern void (*__flush_at_exit)(void);
extern void (*__deliver_signal)(int signal);

/* Returns a result that is not negative. Otherwise sets errno, raises SIGPIPE for EPIPE, and returns -1. */
int __checked(int result);
long long __checked_wide(long long result);

#endif
