// needs: threads
// A call on a stream is whole even if it has to wait for the device, and so is whatever flockfile encloses.
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { WRITERS = 3, LINES = 40, WIDTH = 1500 };

static FILE *output;

static void *write_lines(void *letter) {
    char text[WIDTH + 1] = {0};
    memset(text, *(char *)letter, WIDTH);
    for (int line = 0; line < LINES; line++) {
        if (line % 2) {
            fprintf(output, "%s%s\n", text, text);
            continue;
        }
        flockfile(output);
        fputs(text, output);
        sched_yield();
        fprintf(output, "%s", text);
        putc_unlocked('\n', output);
        funlockfile(output);
    }
    return NULL;
}

static void *read_lines(void *input) {
    char line[2 * WIDTH + 2];
    int whole = 0;
    while (fgets(line, sizeof line, input))
        whole += strspn(line, (char[]){line[0], 0}) == 2 * WIDTH && line[2 * WIDTH] == '\n';
    printf("whole lines: %d\n", whole);
    return NULL;
}

int main(void) {
    pthread_t writers[WRITERS], reader;
    int ends[2];
    pipe(ends);
    output = fdopen(ends[1], "w");
    for (int i = 0; i < WRITERS; i++)
        pthread_create(&writers[i], NULL, write_lines, &"abc"[i]);
    usleep(20000);
    pthread_create(&reader, NULL, read_lines, fdopen(ends[0], "r"));
    for (int i = 0; i < WRITERS; i++)
        pthread_join(writers[i], NULL);
    fclose(output);
    pthread_join(reader, NULL);
}
