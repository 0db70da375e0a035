/* Uses files, folders, the clock and libm. The files beside it were made from it by a released tandem, with
 *     tandem run ledger.c --machine M --trace M.trace > M.out
 *     tandem build ledger.c --machine M -o M.elf
 *     tandem cc -c ledger.c --machine M -o M.o
 * None of them may ever change. Only the lines that start with "clock" differ from run to run. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static const struct {
    const char *name;
    double (*apply)(double);
} functions[] = {
    {"sin", sin},     {"cos", cos},     {"tan", tan},       {"asin", asin},     {"acos", acos},   {"atan", atan},
    {"sinh", sinh},   {"cosh", cosh},   {"tanh", tanh},     {"asinh", asinh},   {"atanh", atanh}, {"exp", exp},
    {"exp2", exp2},   {"expm1", expm1}, {"log", log},       {"log2", log2},     {"log10", log10}, {"log1p", log1p},
    {"sqrt", sqrt},   {"cbrt", cbrt},   {"erf", erf},       {"erfc", erfc},     {"tgamma", tgamma}, {"lgamma", lgamma},
};

static void write_table(const char *path) {
    FILE *file = fopen(path, "w");
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
        fprintf(file, "%s", functions[i].name);
        for (double x = 0.1; x < 1; x += 0.17)
            fprintf(file, " %.17g", functions[i].apply(x));
        fputc('\n', file);
    }
    for (volatile double x = 1.7; x < 1e6; x *= 23.3) {
        fprintf(file, "pairs %.17g %.17g %.17g %.17g", pow(x, 2.3), atan2(x, 3), hypot(x, 7), fmod(x, 0.3));
        fprintf(file, " %.17g %.17g %.9g %.9g\n", sin(x), acosh(x), sinf(x), logf(x));
    }
    fclose(file);
}

static void print_table(const char *path) {
    char line[256];
    double sum = 0;
    FILE *file = fopen(path, "r");
    while (fgets(line, sizeof line, file)) {
        fputs(line, stdout);
        sum += strtod(strchr(line, ' '), NULL);
    }
    fseek(file, -5, SEEK_END);
    printf("sum %.17g, tail at %ld\n", sum, ftell(file));
    fclose(file);
}

static int by_name(const void *left, const void *right) {
    return strcmp(left, right);
}

static void list(const char *path) {
    char names[8][16];
    int count = 0;
    DIR *folder = opendir(path);
    for (struct dirent *entry; (entry = readdir(folder));)
        strcpy(names[count++], entry->d_name);
    closedir(folder);
    qsort(names, count, sizeof *names, by_name);
    for (int i = 0; i < count; i++)
        printf("entry %s\n", names[i]);
}

static void read_clocks(const char *path) {
    struct timespec before, after, pause = {0, 1000000};
    struct stat status;
    char date[40];
    time_t now = time(NULL);
    clock_gettime(CLOCK_MONOTONIC, &before);
    nanosleep(&pause, NULL);
    clock_gettime(CLOCK_MONOTONIC, &after);
    strftime(date, sizeof date, "%a %F %T %Z", localtime(&now));
    stat(path, &status);
    printf("clock %s, slept %ld ns\n", date, (long)(after.tv_sec - before.tv_sec) * 1000000000 + after.tv_nsec - before.tv_nsec);
    printf("clock %ld ticks, file written at %lld\n", (long)clock(), (long long)status.st_mtime);
}

int main(void) {
    struct stat status;
    char word[4] = "";
    mkdir("books", 0755);
    mkdir("books/old", 0700);
    write_table("books/draft");
    rename("books/draft", "books/table");
    print_table("books/table");

    int file = open("books/note", O_RDWR | O_CREAT, 0600);
    write(file, "abcdef", 6);
    pread(file, word, 3, 2);
    ftruncate(file, 4);
    fstat(file, &status);
    close(file);
    printf("note %s, %lld bytes\n", word, (long long)status.st_size);

    list("books");
    read_clocks("books/table");
    if (rmdir("books") != 0)
        printf("rmdir: %s\n", strerror(errno));
    return unlink("books/note") || unlink("books/table") || rmdir("books/old") || rmdir("books") ? 1 : 7;
}
