// Asynchronous transfers, getdate's templates, ftok, and UTF-8 one unit at a time.
#define _GNU_SOURCE
#include <aio.h>
#include <fcntl.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ipc.h>
#include <time.h>
#include <uchar.h>
#include <unistd.h>

static void show_date(const char *text) {
    struct tm t;
    int error = getdate_r(text, &t);
    if (error)
        printf("error %d\n", error);
    else
        printf("%d-%d-%d %d:%d, weekday %d\n", t.tm_year, t.tm_mon, t.tm_mday, t.tm_hour, t.tm_min, t.tm_wday);
}

int main(void) {
    char templates[] = "%Y-%m-%d %H:%M\n%a in %b %Y at %H\n", back[9] = "";
    int fd = open("templates", O_RDWR | O_CREAT, 0666);
    struct aiocb out = {.aio_fildes = fd, .aio_buf = templates, .aio_nbytes = strlen(templates)};
    struct aiocb in = {.aio_fildes = fd, .aio_buf = back, .aio_nbytes = 5, .aio_offset = 9, .aio_lio_opcode = LIO_READ};
    aio_write(&out);
    aio_suspend((const struct aiocb *[]){&out}, 1, NULL);
    lio_listio(LIO_WAIT, (struct aiocb *[]){NULL, &in}, 2, NULL);
    printf("%d %zd %zd %s %d\n", aio_error(&out), aio_return(&out), aio_return(&in), back, aio_cancel(fd, NULL));

    show_date("2024-02-29 13:05");
    setenv("DATEMSK", "templates", 1);
    show_date("2024-02-29 13:05");
    show_date("Fri in Sep 2023 at 7");
    show_date("2023-02-29 13:05");
    show_date("soon");
    printf("%c %d\n", ftok("templates", 'k') >> 24, ftok("none", 1));
    unlink("templates");

    setlocale(LC_ALL, "C.UTF-8");
    mbstate_t reading = {0}, writing = {0};
    for (int i = 0; i < 3; i++) {
        char8_t unit;
        char bytes[8];
        int taken = mbrtoc8(&unit, "€", 3, &reading);
        printf("%d %x %d\n", taken, unit, (int)c8rtomb(bytes, unit, &writing));
    }
}
