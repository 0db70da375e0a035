//! `-m64` and `-m32` on each command, and what objects, images, traces and the cache keep of them.

mod support;

use support::{Folder, c_program};

const ENGINES: [&str; 6] = ["jit", "dlx", "dlx-jit", "cminor", "clight", "strict"];

/// It writes a line that is the same in both models, and then one that is not.
const FACTORIAL: &str = r#"
unsigned long factorial(int n);
int main(void) {
    printf("%lu\n", factorial(12));
    fflush(stdout);
    printf("%lu\n", factorial(20));
    fflush(stdout);
}"#;
const NARROW: &str = "479001600\n2192834560\n";
const WIDE: &str = "479001600\n2432902008176640000\n";

fn project() -> Folder {
    let part = "unsigned long factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }\n";
    Folder::with(&[("main.c", &c_program(FACTORIAL)), ("part.c", part)])
}

#[test]
fn the_last_flag_chooses_the_model_and_the_cache_keeps_them_apart() {
    let folder = project();
    let choices =
        [("", NARROW), ("-m64", WIDE), ("-m64 -m32", NARROW), ("-m32 --data-model lp64", WIDE), ("-m32", NARROW)];
    for engine in ENGINES {
        for (flags, expected) in choices {
            folder.tandem(&format!("run --engine {engine} {flags} main.c part.c")).exits(0).prints(expected);
        }
    }
}

#[test]
fn every_kind_of_check_passes_on_both_machines() {
    let folder = project();
    for machine in ["vamp", "textbook"] {
        for kind in ["--steps", "--all-stages", "--compare-memory", "--soft-float --soft-multiply"] {
            folder.tandem(&format!("check -m64 --machine {machine} {kind} main.c part.c")).exits(0).prints(WIDE);
        }
    }
}

#[test]
fn llp64_is_only_for_block_memory() {
    let folder = Folder::with(&[("a.c", "int main(void) { return 10 * sizeof(long) + sizeof(void *); }")]);
    folder.tandem("run --engine strict --data-model llp64 a.c").exits(48);
    folder.tandem("run --data-model llp64 a.c").exits(125).says(&["llp64", "--engine strict"]);
    folder.tandem("build --data-model llp64 a.c -o a.elf").exits(2).says(&["llp64", "--engine strict"]);
}

#[test]
fn objects_and_executables_bring_their_model() {
    let folder = project();
    folder.shell("$TANDEM cc -m64 -c main.c part.c; $TANDEM cc main.o part.o -o app; ./app").exits(0).prints(WIDE);
    folder.shell("$TANDEM cc -r main.o part.o -o both.o; $TANDEM run both.o").exits(0).prints(WIDE);
    folder.tandem("check app").exits(0).prints(WIDE);
    folder.tandem("run --engine strict main.o part.o").exits(0).prints(WIDE);
    folder.tandem("run -m64 main.c part.o").exits(0).prints(WIDE);
}

#[test]
fn objects_of_different_models_do_not_link() {
    let folder = project();
    folder.shell("$TANDEM cc -c main.c; $TANDEM cc -m64 -c part.c").exits(0);
    let why = ["part.c", "compiled for the data model LP64", "linked for ILP32", "-m64", "-m32"];
    for line in ["main.o part.o", "main.c part.o", "-r main.o part.o", "-m32 part.o"] {
        folder.tandem(&format!("cc {line} -o out")).exits(2).says(&why);
        assert!(!folder.path("out").exists());
    }
    folder.tandem("run --engine clight main.o part.o").exits(125).says(&why);
    folder.tandem("run -m64 main.o part.c").exits(125).says(&["main.c", "data model ILP32", "linked for LP64"]);
}

#[test]
fn an_image_keeps_its_model() {
    let folder = project();
    folder.tandem("build -m64 main.c part.c -o main.elf").exits(0);
    folder.shell("$TANDEM build main.elf --format asm -o main.s; $TANDEM build main.s -o again.elf").exits(0);
    assert!(folder.read("main.elf") == folder.read("again.elf"));
    folder.tandem("check main.c part.c --image main.elf").exits(0).prints(WIDE);
    folder.tandem("run -m32 main.elf --trace t").exits(0).prints(WIDE).says(&["built for LP64", "-m32"]);
    assert!(folder.tandem("trace stats t").exits(0).stdout.contains("data model   LP64"));
}

#[test]
fn a_replay_takes_the_model_from_the_trace() {
    let folder = project();
    folder.tandem("run -m64 main.c part.c --trace t").exits(0);
    for engine in ENGINES {
        folder.tandem(&format!("replay t main.c part.c --engine {engine}")).exits(0).prints(WIDE);
    }
}

#[test]
fn a_replay_in_the_other_model_stops_at_the_first_event_that_depends_on_the_width() {
    let folder = project();
    for (recorded, replayed, models) in
        [("-m64", "-m32", "from LP64 and the program is ILP32"), ("-m32", "-m64", "from ILP32 and the program is LP64")]
    {
        folder.tandem(&format!("run {recorded} main.c part.c --trace t")).exits(0);
        let replay = folder.tandem(&format!("replay t {replayed} main.c part.c --engine dlx"));
        replay.exits(125).prints("479001600\n").says(&["2432902008176640000", "2192834560", "main.c:", models]);
    }
}

#[test]
fn the_library_makes_the_same_events_in_both_models() {
    let tests = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/c/library");
    for name in ["files_and_directories", "streams_read_write_and_seek", "scanf_matches_fields"] {
        let folder = Folder::with(&[]);
        let printed = folder.shell(&format!("$TANDEM run -m64 '{tests}/{name}.c' --trace t")).exits(0).stdout;
        folder.shell(&format!("$TANDEM replay t -m32 '{tests}/{name}.c'")).exits(0).prints(&printed);
    }
}

#[test]
fn an_external_function_takes_and_gives_a_whole_long() {
    let program = "long scale(long, int); int main(void) { printf(\"%ld\\n\", scale(1L << 40, 3)); }";
    let world = r#"{"call": "scale", "result": 3298534883328}"#;
    let folder = Folder::with(&[("a.c", &c_program(program)), ("world", world)]);
    for engine in ENGINES {
        let run = format!("run -m64 a.c --extern scale --world world --trace t --engine {engine}");
        folder.tandem(&run).exits(0).prints("3298534883328\n");
        assert!(folder.tandem("trace show t").stdout.contains("scale(1099511627776, 3)"));
    }
}

#[test]
fn assembly_passes_a_pointer_in_two_registers_and_an_int_in_one() {
    let program = r#"
        int element(int *array, int index);
        int difference(int x, int y) { return x - y; }
        int main(void) {
            int array[] = {5, 50, 500};
            int (*volatile indirect)(int *, int) = element;
            return element(array, 1) + indirect(array, 0);
        }"#;
    let assembly = "
        .global element
element: slli r3,r3,2
        add r1,r1,r3
        lw r1,0(r1)
        addi r2,r0,1
        j difference
        nop
";
    let folder = Folder::with(&[("main.c", program), ("element.s", assembly)]);
    folder.tandem("run -m64 main.c element.s").exits(53);
}
