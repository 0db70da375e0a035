#include <stdio.h>
#include <stdlib.h>

int main(void) {
    FILE *f = tmpfile();
    for (int i = 0; i < 2000; i++)
        fprintf(f, "line %d\n", i);
    printf("%ld\n", ftell(f));
    rewind(f);

    char text[16], *line = NULL;
    size_t capacity = 0;
    printf("%s|", fgets(text, 4, f));
    printf("%s", fgets(text, sizeof text, f));
    ungetc('L', f);
    printf("%ld ", ftell(f));
    getline(&line, &capacity, f);
    printf("%s", line);
    fseek(f, 0, SEEK_CUR);
    fputs("LINE", f);
    fseek(f, -6, SEEK_CUR);
    printf("%.8s\n", fread(text, 4, 2, f) == 2 ? text : "");
    int lines = 0;
    while (getline(&line, &capacity, f) > 0)
        lines++;
    printf("%d %d %d\n", lines, feof(f), ferror(f));
    fclose(f);
    free(line);

    f = open_memstream(&line, &capacity);
    fprintf(f, "%d %s", 42, "words");
    fclose(f);
    int number;
    f = fmemopen(line, capacity, "r");
    fscanf(f, "%d %15s", &number, text);
    printf("%zu %d %s %d\n", capacity, number, text, fputc('x', f));
    fclose(f);
    free(line);
}
