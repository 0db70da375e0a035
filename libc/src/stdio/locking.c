/* Locks on streams. Without the scheduler, they are always free. */
#define _GNU_SOURCE
#include <stdio.h>

#include "../tandem.h"

WEAK void flockfile(FILE *f) { (void)f; }
WEAK void funlockfile(FILE *f) { (void)f; }

WEAK int ftrylockfile(FILE *f) {
    (void)f;
    return 0;
}

int getc_unlocked(FILE *f) { return getc(f); }
int getchar_unlocked(void) { return getchar(); }
int putc_unlocked(int c, FILE *f) { return putc(c, f); }
int putchar_unlocked(int c) { return putchar(c); }
int fputs_unlocked(const char *s, FILE *f) { return fputs(s, f); }
size_t fread_unlocked(void *items, size_t size, size_t count, FILE *f) { return fread(items, size, count, f); }
size_t fwrite_unlocked(const void *items, size_t size, size_t count, FILE *f) { return fwrite(items, size, count, f); }
int fgetc_unlocked(FILE *f) { return fgetc(f); }
int fputc_unlocked(int c, FILE *f) { return fputc(c, f); }
char *fgets_unlocked(char *line, int size, FILE *f) { return fgets(line, size, f); }
int fflush_unlocked(FILE *f) { return fflush(f); }
void clearerr_unlocked(FILE *f) { clearerr(f); }
int feof_unlocked(FILE *f) { return feof(f); }
int ferror_unlocked(FILE *f) { return ferror(f); }
int fileno_unlocked(FILE *f) { return fileno(f); }
