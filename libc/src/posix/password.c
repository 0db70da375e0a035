/* Asking for a line that the terminal does not show. */
#include <stdio.h>
#include <termios.h>
#include <unistd.h>

char *getpass(const char *prompt) {
    static char *line;
    static size_t capacity;
    FILE *terminal = fopen("/dev/tty", "r+e");
    FILE *input = terminal ? terminal : stdin, *output = terminal ? terminal : stderr;
    struct termios usual;
    int hides = tcgetattr(fileno(input), &usual) == 0;
    if (hides) {
        struct termios quiet = usual;
        quiet.c_lflag &= ~(ECHO | ISIG);
        tcsetattr(fileno(input), TCSAFLUSH, &quiet);
    }
    fputs(prompt, output);
    fflush(output);

    ssize_t length = getdelim(&line, &capacity, '\n', input);
    if (line && (length <= 0 || line[length - 1] == '\n'))
        line[length > 0 ? length - 1 : 0] = 0;
    if (hides) {
        write(fileno(output), "\n", 1);
        tcsetattr(fileno(input), TCSAFLUSH, &usual);
    }
    if (terminal)
        fclose(terminal);
    return line;
}
