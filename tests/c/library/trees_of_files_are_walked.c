// ftw, nftw and fts on a tree with links, and the extensions of glob and wordexp.
#define _GNU_SOURCE
#include <fcntl.h>
#include <fts.h>
#include <ftw.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wordexp.h>

/* The order of a directory's entries varies, so a walk's kinds are only counted. */
static int kinds[FTW_SLN + 1], unreachable;

static int count(const char *path, const struct stat *status, int kind) { return !++kinds[kind]; }

static int count_here(const char *path, const struct stat *status, int kind, struct FTW *place) {
    unreachable += access(path + place->base, F_OK) != 0 && kind != FTW_SLN;
    kinds[kind]++;
    return place->level == 1 && kind == FTW_D ? FTW_SKIP_SUBTREE : FTW_CONTINUE;
}

static int erase(const char *path, const struct stat *status, int kind, struct FTW *place) { return remove(path); }

static void show_kinds(int result) {
    printf("%d, %d unreachable:", result, unreachable);
    for (int kind = 0; kind <= FTW_SLN; kinds[kind++] = 0)
        printf(" %d", kinds[kind]);
    putchar('\n');
}

static int by_name(const FTSENT **a, const FTSENT **b) { return strcmp((*a)->fts_name, (*b)->fts_name); }

static void show_walk(int options) {
    FTS *walk = fts_open((char *[]){"top", "none", NULL}, options, by_name);
    for (FTSENT *entry; (entry = fts_read(walk));) {
        printf("%s %d %d, ", entry->fts_path, entry->fts_level, entry->fts_info);
        if (entry->fts_info == FTS_D && strcmp(entry->fts_name, "skipped") == 0)
            fts_set(walk, entry, FTS_SKIP);
    }
    printf("%d\n", fts_close(walk));
}

static void show_glob(const char *pattern, int flags) {
    glob_t found;
    printf("%s gives %d:", pattern, glob(pattern, flags, NULL, &found));
    for (size_t i = 0; i < found.gl_pathc; i++)
        printf(" %s", found.gl_pathv[i]);
    putchar('\n');
    globfree(&found);
}

static void show_words(const char *text, int flags) {
    wordexp_t words = {0};
    printf("%s gives %d:", text, wordexp(text, &words, flags | WRDE_NOCMD));
    for (size_t i = 0; i < words.we_wordc; i++)
        printf(" [%s]", words.we_wordv[i]);
    putchar('\n');
    wordfree(&words);
}

int main(void) {
    mkdir("top", 0777);
    mkdir("top/inner", 0777);
    mkdir("top/skipped", 0777);
    const char *files[] = {"top/a", "top/.hidden", "top/inner/b", "top/skipped/c"};
    for (int i = 0; i < 4; i++)
        close(creat(files[i], 0666));
    symlink("..", "top/inner/up");
    symlink("nowhere", "top/broken");

    show_kinds(ftw("top", count, 1));
    show_kinds(nftw("top/", count_here, 1, FTW_CHDIR | FTW_ACTIONRETVAL));
    show_kinds(ftw("none", count, 1));
    show_walk(FTS_PHYSICAL);
    show_walk(FTS_LOGICAL);

    setenv("HOME", "top", 1);
    show_glob("top/{skipped,in{n,d}er}/?", GLOB_BRACE);
    show_glob("~/[a-i]*", GLOB_TILDE | GLOB_MARK);
    show_glob("top/*den", GLOB_PERIOD);
    show_glob("top/[ais]*", GLOB_ONLYDIR);
    show_glob("plain", GLOB_NOMAGIC);

    setenv("two", " x.tar.gz  y ", 1);
    show_words("~/a a'b c' $two \"$two\\$\" '' ~/*/b '*'", 0);
    show_words("${none:-p q} ${two:+set} ${#two} \"${two%.*}\" ${two##*.} ${new=7} $((($new + 1) * 2))", 0);
    show_words("a | b", 0);
    show_words("$(true)", 0);
    show_words("\"open", 0);
    show_words("$none", WRDE_UNDEF);

    printf("%d\n", nftw("top", erase, 1, FTW_DEPTH | FTW_PHYS));
    printf("%d\n", access("top", F_OK));
}
