//! Warnings and the note on `long`, as the commands show them.

mod support;

use support::{Finished, Folder, c_program};

const NOTE: &str = "note: `long` has 32 bits";
const FACTORIAL: &str = "long f = 1; for (int i = 1; i <= 20; i++) f *= i; return 0;";

fn folder(body: &str) -> Folder {
    let headers = "#include <err.h>\n#include <inttypes.h>\n#include <sys/stat.h>\n#include <time.h>\n";
    Folder::with(&[("main.c", &format!("{headers}{}", c_program(body)))])
}

fn count(finished: &Finished, text: &str) -> usize {
    finished.stderr.matches(text).count()
}

#[test]
fn the_help_names_m64_only_where_that_makes_the_code_right() {
    for (statement, is_right_in_lp64) in [
        (r#"printf("%ld", (int64_t)1)"#, true),
        (r#"struct stat s = {0}; printf("%ld", s.st_size)"#, true),
        (r#"warnx("%ld", time(0))"#, true),
        (r#"dprintf(1, "%lu", strlen(""))"#, true),
        (r#"printf("%" PRId64, 1L)"#, true),
        (r#"uint64_t n; sscanf("1", "%lu", &n)"#, true),
        ("long n = INT64_MAX", true),
        ("long n = 3000000000", true),
        ("uint64_t n = (uint64_t)stdout", true),
        (r#"printf("%ld", 1)"#, false),
        (r#"char *s; asprintf(&s, "%d", 1LL)"#, false),
        ("int n = INT64_MAX", false),
    ] {
        let folder = folder(&format!("{statement};"));
        let narrow = folder.tandem("cc -D_GNU_SOURCE -c main.c").exits(0).says(&["warning: ", "[-W"]);
        assert_eq!(narrow.stderr.contains("-m64"), is_right_in_lp64, "{}", narrow.stderr);
        let wide = folder.tandem("cc -D_GNU_SOURCE -m64 -c main.c").exits(0);
        assert_eq!(wide.stderr.is_empty(), is_right_in_lp64, "{}", wide.stderr);
    }
}

#[test]
fn the_advice_adds_no_file_to_a_make_rule() {
    let main = "#ifdef _LP64\n#include \"wide.h\"\n#endif\nlong n = 1L << 40;";
    let folder = Folder::with(&[("main.c", main), ("wide.h", "")]);
    folder.tandem("cc -c -MD main.c").exits(0).says(&["-m64"]);
    assert_eq!(folder.read("main.d"), b"main.o: main.c\n");
}

#[test]
fn werror_applies_to_sources_whatever_the_cache_holds_and_not_to_objects_or_replays() {
    let folder = folder("char c = 300; return c;");
    folder.tandem("run --trace t main.c").exits(44).says(&["warning: 300 does not fit", "[-Woverflow]"]);
    folder.tandem("run -Werror main.c").exits(125).says(&["error: 300 does not fit", "[-Werror=overflow]"]);
    folder.tandem("run --engine strict -Werror main.c").exits(125);
    folder.tandem("run -Werror -w main.c").exits(44);
    folder.tandem("run -Werror -Wno-error=overflow -Wl,-z,now -Wa,--noexecstack main.c").exits(44);
    folder.tandem("replay t -Werror main.c").exits(44).says(&["warning: "]);
    folder.shell("! $TANDEM cc -Werror -c main.c; test ! -e main.o").exits(0);
    folder.shell("$TANDEM cc -c main.c; $TANDEM cc -Werror main.o; ./a.out").exits(44);
}

#[test]
fn werror_passes_what_is_wrong_only_because_time_t_and_off_t_are_not_long() {
    let body = r#"struct stat s = {0}; long now; time(&now); printf("%ld %ld", s.st_size + 1, time(0) - s.st_mtime);"#;
    assert_eq!(count(&folder(body).tandem("cc -Wall -Werror -c main.c").exits(0), "warning: "), 3);
    folder(r#"printf("%ld", (int64_t)1);"#).tandem("cc -Wall -Werror -c main.c").says(&["[-Werror=format]"]);
}

#[test]
fn werror_passes_a_long_that_only_changes_its_sign_as_gcc_does() {
    folder("long n = 3000000000;").tandem("cc -Wall -Werror -c main.c").exits(0).says(&["becomes -1294967296"]);
}

#[test]
fn a_pragma_holds_while_an_object_is_preprocessed() {
    let main = "#pragma GCC diagnostic ignored \"-Wcpp\"\n#warning hidden\nint n;";
    assert_eq!(Folder::with(&[("main.c", main)]).tandem("cc -Werror -c main.c").exits(0).stderr, "");
}

#[test]
fn a_header_is_warned_of_once_and_the_note_is_one_for_all_files() {
    let folder = Folder::with(&[
        ("shared.h", "static char c = 300;"),
        ("main.c", "#include \"shared.h\"\nlong twice(long);\nint main(void) { return twice(0) * 2; }"),
        ("parts/twice.c", "#include \"../shared.h\"\nlong twice(long n) { return n << 1; }"),
    ]);
    // The second run comes from the cache.
    for command in ["run", "run", "check", "run --engine dlx", "run --engine strict"] {
        let finished = folder.tandem(&format!("{command} main.c parts/twice.c")).exits(0);
        assert_eq!([count(&finished, "warning: "), count(&finished, NOTE)], [1, 1], "{}", finished.stderr);
        finished.says(&["main.c:3:34", "`-m64`", "`-m32`"]);
    }
    assert_eq!(count(&folder.tandem("cc main.c parts/twice.c").exits(0), "warning: "), 1);
}

#[test]
fn only_run_and_check_without_a_model_give_the_note() {
    let folder = folder(FACTORIAL);
    folder.tandem("run -Wall -Werror --trace t main.c").exits(0).says(&[NOTE]);
    for command in [
        "run -m32 main.c",
        "run -m64 main.c",
        "run -w main.c",
        "check --json main.c",
        "replay t main.c",
        "build main.c -o main.elf",
        "test main.c",
        "cc -c main.c",
        "run main.o",
    ] {
        assert_eq!(count(&folder.tandem(command).exits(0), NOTE), 0, "{command}");
    }
}

#[test]
fn the_note_is_for_the_programs_own_long() {
    for (statement, is_noted) in [
        ("n * 2L", true),
        ("1UL << n", true),
        ("1L << 31", true),
        ("typedef unsigned long word; word w = n; w <<= 1", true),
        ("(long)RAND_MAX * n", true),
        ("(long)t.tv_nsec * 2", true),
        ("1UL << 31", false),
        ("60L * 60 * 1000", false),
        ("n << 2L", false),
        ("n * 2LL + n * sizeof n + (n + 2L)", false),
        ("sizeof(n * 2L)", false),
        ("(t.tv_nsec + 1) * 2 + labs(n) * 2 + (clock_t)n * CLOCKS_PER_SEC", false),
    ] {
        let finished = folder(&format!("int n = 0; struct timespec t = {{0}}; {statement};")).tandem("run main.c");
        assert_eq!(finished.exits(0).stderr.contains(NOTE), is_noted, "{statement}");
    }
}

#[test]
fn a_pointer_of_64_bits_is_an_asm_operand_by_its_address() {
    let body = r#"int pair[2], *next, *high; unsigned other;
        __asm__("addi %0,%3,4\n addi %1,r0,-1\n" : "=r"(next), "=r"(other) : "r"(0), "r"(pair));
        __asm__("addi %0,r0,-4" : "=r"(high));
        return next != pair + 1 || (uintptr_t)high != 0xFFFFFFFC;"#;
    folder(body).tandem("run -m64 --engine dlx main.c").exits(0);
}
