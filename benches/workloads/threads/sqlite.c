/* Two threads fill one table, first through one connection and then through one each.
 * The argument is the number of rows that each adds each time. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "sqlite3.h"

enum { THREADS = 2, BUSY_MILLISECONDS = 60000 };

struct filler {
    pthread_t thread;
    int number;
    /* Null if it is to open its own. */
    sqlite3 *shared;
};

static int rows;

static int print_row(void *unused, int count, char **values, char **names) {
    (void)unused, (void)names;
    for (int i = 0; i < count; i++)
        printf("%s%c", values[i], i + 1 < count ? '|' : '\n');
    return 0;
}

static void execute(sqlite3 *db, const char *script) {
    if (sqlite3_exec(db, script, print_row, NULL, NULL) != SQLITE_OK) {
        fprintf(stderr, "%s\n", sqlite3_errmsg(db));
        exit(1);
    }
}

static sqlite3 *open_database(void) {
    sqlite3 *db;
    sqlite3_open("threads.db", &db);
    sqlite3_busy_timeout(db, BUSY_MILLISECONDS);
    execute(db, "PRAGMA synchronous = OFF");
    return db;
}

static void *fill(void *argument) {
    const struct filler *filler = argument;
    sqlite3 *db = filler->shared ? filler->shared : open_database();
    for (int i = 0; i < rows; i++) {
        char *statement = sqlite3_mprintf("INSERT INTO item VALUES (%d, %d)", filler->number, i);
        execute(db, statement);
        sqlite3_free(statement);
    }
    if (!filler->shared)
        sqlite3_close(db);
    return NULL;
}

static void fill_together(sqlite3 *shared) {
    struct filler fillers[THREADS];
    for (int i = 0; i < THREADS; i++) {
        fillers[i] = (struct filler){.number = i, .shared = shared};
        if (pthread_create(&fillers[i].thread, NULL, fill, &fillers[i]))
            exit(2);
    }
    for (int i = 0; i < THREADS; i++)
        pthread_join(fillers[i].thread, NULL);
}

int main(int argc, char **argv) {
    rows = argc > 1 ? atoi(argv[1]) : 100;
    sqlite3 *db = open_database();
    printf("thread-safe: %d\n", sqlite3_threadsafe());
    execute(db, "CREATE TABLE item(filler INT, number INT)");
    fill_together(db);
    fill_together(NULL);
    execute(db, "SELECT filler, count(*), sum(number) FROM item GROUP BY filler; PRAGMA integrity_check");
    return sqlite3_close(db);
}
