#include <getopt.h>
#include <stdio.h>

int main(void) {
    char *words[] = {"tool", "one", "-ab", "x", "--level=3", "two", "-z", "--verb", "-cy", "--", "-a", NULL};
    static const struct option names[] = {{"level", required_argument, NULL, 'l'}, {"verbose", 0, NULL, 'v'}, {0}};
    int count = sizeof words / sizeof *words - 1;
    for (int option; (option = getopt_long(count, words, ":ab:c::", names, NULL)) != -1;)
        printf("%c %s\n", option, optarg ? optarg : "-");
    while (optind < count)
        puts(words[optind++]);
}
