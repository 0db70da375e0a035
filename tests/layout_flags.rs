//! `-fshort-enums`, `-fpack-struct`, `-fshort-wchar`, `-funsigned-bitfields` and their opposites. The values are gcc's.

mod support;

use support::{Folder, c_program};

const ALL_FLAGS: &str = "-fshort-enums -fpack-struct -fshort-wchar -funsigned-bitfields";

const PROGRAM: &str = r#"
#include <stdatomic.h>
#include <sys/stat.h>
#include <time.h>
enum small { SMALL = 200 };
enum negative { NEGATIVE = -200 };
struct plain { char c; long long n; };
struct boundary { char c; int : 0; char d; };
#pragma pack(4)
struct limited { char c; long long n; };
#pragma pack()
typedef int plain_int;
typedef signed int signed_int;
typedef signed_int also_signed;
struct { int a : 3; signed b : 3; plain_int c : 3; also_signed d : 3; int32_t e : 3; char f : 3; enum negative g : 3; }
    bits = {-1, -1, -1, -1, -1, -1, -1};
_Static_assert(sizeof(memory_order) == 4 && _Alignof(struct stat) == 8, "the library's types keep their layout");
int main(void) {
    wchar_t text[] = L"a\U0001F600";
    time_t start = 86400 * 365;
    struct stat status;
    printf("%zu %zu,", sizeof(enum small), sizeof(enum negative));
    printf(" %zu %zu %zu,", sizeof(struct plain), sizeof(struct boundary), sizeof(struct limited));
    printf(" %zu %x %d,", sizeof text, text[1], WCHAR_MAX == 65535 && WCHAR_MIN == 0);
    printf(" %d%d%d%d%d%d%d", bits.a < 0, bits.b < 0, bits.c < 0, bits.d < 0, bits.e < 0, bits.f < 0, bits.g < 0);
    return gmtime(&start)->tm_year != 71 || stat(".", &status) || !S_ISDIR(status.st_mode);
}"#;

const USUAL: &str = "4 4, 16 5 12, 12 1f600 0, 1111111";
const WITH_ALL: &str = "1 2, 9 5 9, 8 d83d 1, 0101101";

fn folder() -> Folder {
    Folder::with(&[("main.c", &c_program(PROGRAM))])
}

#[test]
fn each_flag_is_obeyed_and_the_last_wins() {
    let folder = folder();
    for (flags, expected) in [
        ("", USUAL),
        ("-fshort-enums", "1 2, 16 5 12, 12 1f600 0, 1111111"),
        ("-fpack-struct", "4 4, 9 5 9, 12 1f600 0, 1111111"),
        ("-fpack-struct=2 -fno-pack-struct", "4 4, 10 3 12, 12 1f600 0, 1111111"),
        ("-fshort-wchar", "4 4, 16 5 12, 8 d83d 1, 1111111"),
        ("-fsigned-bitfields -fno-signed-bitfields", "4 4, 16 5 12, 12 1f600 0, 0101101"),
        (&format!("{ALL_FLAGS} -fno-short-enums -fno-pack-struct -fno-short-wchar -fno-unsigned-bitfields"), USUAL),
        ("-funsigned-char -fsigned-char", USUAL),
        ("-fno-unsigned-char -funsigned-char", "4 4, 16 5 12, 12 1f600 0, 1111101"),
    ] {
        folder.tandem(&format!("run {flags} main.c")).exits(0).prints(expected);
    }
    folder.tandem("run -fpack-struct=3 main.c").exits(125).says(&["takes 1, 2, 4, 8 or 16"]);
}

#[test]
fn they_hold_on_every_engine_and_in_objects() {
    let folder = folder();
    for model in ["-m32", "-m64"] {
        folder.tandem(&format!("cc {model} {ALL_FLAGS} -c main.c")).exits(0);
        for engine in ["jit", "dlx", "dlx-jit", "cminor", "clight", "strict"] {
            folder.tandem(&format!("run --engine {engine} {model} {ALL_FLAGS} main.c")).exits(0).prints(WITH_ALL);
            folder.tandem(&format!("run --engine {engine} main.o")).exits(0).prints(WITH_ALL);
        }
    }
    folder.shell(&format!("$TANDEM cc -c main.c; $TANDEM cc {ALL_FLAGS} main.o; ./a.out")).exits(0).prints(USUAL);
}

#[test]
fn clight_reads_back_with_the_flags_and_without() {
    let folder = folder();
    folder.write("text.c", folder.tandem(&format!("emit clight {ALL_FLAGS} main.c")).exits(0).stdout);
    for flags in ["", ALL_FLAGS] {
        folder.tandem(&format!("run {flags} text.c")).exits(0).prints(WITH_ALL);
    }
}

#[test]
fn short_wide_strings_are_not_given_to_the_library_in_silence() {
    for (statement, is_warned_of) in [
        (r#"wcslen(L"a")"#, true),
        (r#"wprintf(L"a")"#, true),
        (r#"wchar_t c; mbtowc(&c, "a", 1)"#, true),
        (r#"printf("%ls", L"a")"#, true),
        (r#"wchar_t c; scanf("%lc", &c)"#, true),
        (r#"printf("%lc", btowc('a')); putwchar(L'a')"#, false),
    ] {
        let folder =
            Folder::with(&[("main.c", &format!("#include <wchar.h>\n{}", c_program(&format!("{statement};"))))]);
        let compiled = folder.tandem("cc -Wall -Werror -fshort-wchar -c main.c").exits(0);
        assert_eq!(compiled.stderr.contains("[-Wshort-wchar]"), is_warned_of, "{statement}");
        assert_eq!(folder.tandem("cc -c main.c").exits(0).stderr, "");
    }
}

#[test]
fn a_trace_of_version_1_replays_without_them() {
    let source = format!("{}\n_Static_assert(sizeof L'a' == 4, \"\");", include_str!("samples/outside.c"));
    let folder = Folder::with(&[("outside.c", &source)]);
    folder.write("t", include_bytes!("samples/outside-1.trace"));
    let replay = folder.tandem(&format!("replay t {ALL_FLAGS} outside.c"));
    replay.exits(7).prints(include_str!("samples/outside-1.out")).says(&["they are left out"]);
}
