// needs: threads
// A thread that is blocked on input lets the others run, and keeps its stream to itself meanwhile.
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { LARGE = 200000 };

static FILE *input;
static atomic_int lines_read;
static int ends[2];

static void *read_line(void *line) {
    fgets(line, 16, input);
    lines_read++;
    return NULL;
}

static void *write_much(void *unused) {
    static char block[LARGE];
    printf("written at once: %d\n", (int)write(ends[1], block, sizeof block));
    close(ends[1]);
    return unused;
}

int main(void) {
    char lines[2][16];
    pthread_t readers[2], writer;
    pipe(ends);
    input = fdopen(ends[0], "r");
    for (int i = 0; i < 2; i++)
        pthread_create(&readers[i], NULL, read_line, lines[i]);

    write(ends[1], "sa", 2);
    unsigned hash = 0;
    for (volatile int i = 0; i < 2000; i++)
        hash = hash * 31 + i;
    printf("worked: %u, with %d lines read\n", hash, (int)lines_read);
    write(ends[1], "me\nsame\n", 8);
    while (lines_read < 2)
        continue;
    for (int i = 0; i < 2; i++) {
        pthread_join(readers[i], NULL);
        printf("line: %s", lines[i]);
    }

    pthread_create(&writer, NULL, write_much, NULL);
    char piece[5000];
    long total = 0;
    for (size_t count; (count = fread(piece, 1, sizeof piece, input));)
        total += count;
    pthread_join(writer, NULL);
    printf("read: %ld\n", total);
}
