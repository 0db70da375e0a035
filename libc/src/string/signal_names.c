/* The customary names and descriptions of signals, which programs print and scripts look for. */
#define _GNU_SOURCE
#include <stdio.h>
#include <string.h>

enum { FIRST_REAL_TIME = 34, LAST_REAL_TIME = 64 };

/* In the order of Linux's numbers, from 1. */
static const struct {
    const char *name, *description;
} signals[] = {
    {"HUP", "Hangup"},
    {"INT", "Interrupt"},
    {"QUIT", "Quit"},
    {"ILL", "Illegal instruction"},
    {"TRAP", "Trace/breakpoint trap"},
    {"ABRT", "Aborted"},
    {"BUS", "Bus error"},
    {"FPE", "Floating point exception"},
    {"KILL", "Killed"},
    {"USR1", "User defined signal 1"},
    {"SEGV", "Segmentation fault"},
    {"USR2", "User defined signal 2"},
    {"PIPE", "Broken pipe"},
    {"ALRM", "Alarm clock"},
    {"TERM", "Terminated"},
    {"STKFLT", "Stack fault"},
    {"CHLD", "Child exited"},
    {"CONT", "Continued"},
    {"STOP", "Stopped (signal)"},
    {"TSTP", "Stopped"},
    {"TTIN", "Stopped (tty input)"},
    {"TTOU", "Stopped (tty output)"},
    {"URG", "Urgent I/O condition"},
    {"XCPU", "CPU time limit exceeded"},
    {"XFSZ", "File size limit exceeded"},
    {"VTALRM", "Virtual timer expired"},
    {"PROF", "Profiling timer expired"},
    {"WINCH", "Window changed"},
    {"POLL", "I/O possible"},
    {"PWR", "Power failure"},
    {"SYS", "Bad system call"},
};

static int is_listed(int number) { return number > 0 && (size_t)number <= sizeof signals / sizeof *signals; }

const char *sigabbrev_np(int number) { return is_listed(number) ? signals[number - 1].name : NULL; }
const char *sigdescr_np(int number) { return is_listed(number) ? signals[number - 1].description : NULL; }

char *strsignal(int number) {
    static char text[32];
    if (is_listed(number))
        return (char *)signals[number - 1].description;
    if (number >= FIRST_REAL_TIME && number <= LAST_REAL_TIME)
        snprintf(text, sizeof text, "Real-time signal %d", number - FIRST_REAL_TIME);
    else
        snprintf(text, sizeof text, "Unknown signal %d", number);
    return text;
}
