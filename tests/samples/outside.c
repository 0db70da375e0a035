/* Meets the outside in every usual way: arguments, standard input, a file, the clock and random bytes. */
#include <stdio.h>
#include <sys/random.h>
#include <time.h>

int main(int argc, char **argv) {
    char line[80] = "", word[80] = "";
    unsigned char random[4];
    FILE *file = fopen(argv[argc - 1], "r");
    if (!file || !fgets(line, sizeof line, stdin) || fscanf(file, "%79s", word) != 1) return 1;
    getrandom(random, sizeof random, 0);
    printf("%s %lld %02x%02x%02x%02x %s", word, (long long)time(NULL), random[0], random[1], random[2], random[3], line);
    fputs("done\n", stderr);
    return 7;
}
