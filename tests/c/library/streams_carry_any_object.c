/* Objects with padding, pointers and bytes that were never set, through every kind of stream and descriptor; and
 * formatted input to every type. All of it is defined, so the strict engine must report nothing. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/uio.h>
#include <unistd.h>
#include <wchar.h>

struct record { char tag; int number; const char *name; short unset; };

static void fill(struct record *record) {
    record->tag = 't';
    record->number = 0x1234;
    record->name = "name";
}

static void show(const char *how, const struct record *record) {
    printf("%s: %c %x %s\n", how, record->tag, record->number, record->name);
}

static void round_trip(const char *how, FILE *f, int buffering) {
    struct record out, *in = malloc(sizeof *in);
    float one = 1;
    uint32_t *bits = malloc(sizeof *bits);
    fpos_t start;
    fill(&out);
    setvbuf(f, NULL, buffering, BUFSIZ);
    fgetpos(f, &start);
    fwrite(&out, sizeof out, 1, f);
    fwrite_unlocked(&one, sizeof one, 1, f);
    fsetpos(f, &start);
    fread(in, sizeof *in, 1, f);
    /* What is read from a stream has no type of its own. */
    fread_unlocked(bits, sizeof *bits, 1, f);
    show(how, in);
    rewind(f);
    int count = 0;
    while (count < 8 && getc(f) != EOF)
        count++;
    printf("%x %d\n", (unsigned)*bits, count);
    free(in), free(bits), fclose(f);
}

static void through_descriptors(void) {
    FILE *f = tmpfile();
    int fd = fileno(f);
    struct record out, in[3];
    double reals[2];
    fill(&out);
    write(fd, &out, sizeof out);
    writev(fd, (struct iovec[]){{&out, sizeof out}, {&(double){0.5}, sizeof(double)}}, 2);
    pwrite(fd, &out, sizeof out, 0);
    lseek(fd, 0, SEEK_SET);
    read(fd, &in[0], sizeof *in);
    readv(fd, (struct iovec[]){{&in[1], sizeof *in}, {reals, sizeof reals}}, 2);
    pread(fd, &in[2], sizeof *in, 0);
    show("read", &in[0]), show("readv", &in[1]), show("pread", &in[2]);
    struct record *mapped = mmap(NULL, sizeof out, PROT_READ, MAP_PRIVATE, fd, 0);
    show("mmap", mapped);
    printf("%g %d\n", reals[0], munmap(mapped, sizeof out));
    fclose(f);
}

static void through_lines(void) {
    char *bytes, *line = NULL, text[32];
    size_t length, capacity = 0;
    struct record out;
    fill(&out);
    FILE *f = open_memstream(&bytes, &length);
    fputs("one\ntwo,three\n", f);
    fwrite(&out, sizeof out, 1, f);
    fclose(f);
    f = fmemopen(bytes, length, "r");
    printf("%s", fgets(text, sizeof text, f));
    getdelim(&line, &capacity, ',', f);
    printf("%s ", line);
    getline(&line, &capacity, f);
    printf("%s%c\n", line, fgetc(f));
    fclose(f), free(line), free(bytes);
}

/* Measures with a copy of the list, and then prints with the list. */
static void print_twice(const char *format, ...) {
    va_list list, copy;
    char text[32], *made;
    va_start(list, format);
    va_copy(copy, list);
    int length = vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    vsprintf(text, format, list);
    va_end(list);
    va_start(list, format);
    vasprintf(&made, format, list);
    va_end(list);
    printf("%d %s %s\n", length, text, made);
    free(made);
}

static int scan(const char *text, const char *format, ...) {
    va_list list;
    va_start(list, format);
    int count = vsscanf(text, format, list);
    va_end(list);
    return count;
}

static void formatted(void) {
    struct {
        signed char tiny;
        short small;
        long large;
        long long huge;
        size_t size;
        ptrdiff_t distance;
        intmax_t greatest;
        char letters[2], word[8];
        wchar_t wide[4];
        void *pointer;
        int used;
    } *to = malloc(sizeof *to);
    union { float single; double real; long double extended; } number = {0};
    char text[48];
    scan("1 2 3 4 5 6 7", "%hhd %hd %ld %lld %zu %td %jd", &to->tiny, &to->small, &to->large, &to->huge, &to->size,
         &to->distance, &to->greatest);
    printf("%hhd %hd %ld %lld %zu %td %jd\n", to->tiny, to->small, to->large, to->huge, to->size, to->distance,
           to->greatest);
    snprintf(text, sizeof text, "abcd ef 0.5 %p", (void *)text);
    sscanf(text, "%2c%7[a-z] %3ls %lf%n %p", to->letters, to->word, to->wide, &number.real, &to->used, &to->pointer);
    printf("%.2s %s %ls %g %d %.4s%hn\n", to->letters, to->word, to->wide, number.real, to->used, (char *)to->pointer,
           &to->small);
    wchar_t wide[16];
    swprintf(wide, 16, L"%d %.2s %g", to->small, to->letters, 1.5);
    swscanf(wide, L"%d %2lc %f", &to->used, to->wide, &number.single);
    printf("%d %lc %g\n", to->used, (wint_t)to->wide[1], number.single);
    print_twice("%2$s%1$d", 5, "x");
    free(to);
}

int main(void) {
    char room[64];
    round_trip("full", tmpfile(), _IOFBF);
    round_trip("line", tmpfile(), _IOLBF);
    round_trip("none", tmpfile(), _IONBF);
    round_trip("memory", fmemopen(room, sizeof room, "w+"), _IOFBF);
    round_trip("own memory", fmemopen(NULL, 64, "w+"), _IONBF);
    through_descriptors();
    through_lines();
    formatted();
}
