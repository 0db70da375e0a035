//! The commands for those who build or teach the DLX machine.

mod support;

use support::{Folder, c_tests};

const SUM: &str = include_str!("../examples/sum.c");
const HELLO: &str = "#include <stdio.h>\nint main(int argc, char **argv) { printf(\"hello %d\\n\", argc); }";
const CALLS: &str = "int total;\nint twice(int x) {\n  return x + x;\n}\nint main(void) {\n  total = twice(3);\n  total = twice(total);\n  return total;\n}\n";

fn code_size(report: &str) -> u32 {
    report.split_once("code: ").unwrap().1.split_once(' ').unwrap().0.replace(',', "").parse().unwrap()
}

#[test]
fn images_are_small() {
    let folder = Folder::with(&[("sum.c", SUM), ("hello.c", HELLO)]);
    let report = folder.tandem("build sum.c --freestanding -o sum.elf").exits(0).says(&["traps: 16 (exit)\n"]).stderr;
    assert!(code_size(&report) < 400, "{report}");
    folder.tandem("run sum.elf").exits(31);
    let report = folder.tandem("build hello.c -o hello.elf").exits(0).stderr;
    assert!(code_size(&report) < 24_000, "{report}");
    folder.tandem("build hello.c --freestanding -o hello.elf").exits(2).says(&["undefined symbol `printf`"]);
    folder.tandem("build hello.c --data-base 4K -o hello.elf").exits(2).says(&["does not fit"]);
}

#[test]
fn the_flat_formats_hold_the_same_words() {
    let folder = Folder::with(&[("sum.c", SUM)]);
    for format in ["bin", "hex", "ihex"] {
        let flags = "--machine textbook --freestanding --memory-size 64K --data-base 4K --map sum.map";
        folder.tandem(&format!("build sum.c {flags} --format {format} -o sum.{format}")).exits(0);
    }
    let (binary, text) = (folder.read("sum.bin"), |name| String::from_utf8(folder.read(name)).unwrap());
    let words = text("sum.hex")
        .lines()
        .flat_map(|line| u32::from_str_radix(line, 16).unwrap().to_be_bytes())
        .collect::<Vec<_>>();
    assert_eq!(words, binary);
    assert_eq!(binary[0x1000..0x1008], [0, 0, 0, 3, 0, 0, 0, 1]);
    assert!(text("sum.ihex").ends_with(":1010100000000005000000090000000200000006BA\n:00000001FF\n"));
    assert!(text("sum.map").contains("00001000 00000020 global   numbers\n"));
}

#[test]
#[ignore = "needs readelf"]
fn readelf_reads_images_without_a_warning() {
    let folder = Folder::with(&[("hello.c", HELLO)]);
    for machine in ["vamp", "textbook"] {
        folder.tandem(&format!("build hello.c --machine {machine} -o a.elf")).exits(0);
        let read = folder.shell("readelf -a --debug-dump=decodedline a.elf").exits(0);
        assert!(read.stderr.is_empty() && read.stdout.contains("hello.c"), "{}", read.stderr);
        folder.tandem("check hello.c --image a.elf").exits(0);
    }
}

#[test]
fn soft_float_equals_the_host() {
    let folder = Folder::with(&[("floats.c", include_str!("samples/floats.c"))]);
    let host = folder.tandem("run floats.c").exits(0).stdout;
    assert_eq!(host.lines().count(), 26);
    folder.tandem("run floats.c --engine dlx --soft-float").exits(0).prints(&host);
}

#[test]
fn a_course_program_runs() {
    let program = r#"
        .data
format: .asciiz "%s %5d %g\n"
name:   .asciiz "sum"
        .align 2
words:  .word format, name
total:  .space 4
        .double 2.5
        .text
        .global main
main:   add r2,r0,#10       ; counts down
loop:   add r3,r3,r2
        subi r2,r2,1
        bnez r2,loop
        nop
        sw total(r0),r3
        addi r14,r0,words
        trap 5
        trap 0
"#;
    let folder = Folder::with(&[
        ("a.s", &program.replace(".align 2", ".align 3\n.space 4")),
        ("far.s", "nop\naddi r1,r0,40000\n"),
    ]);
    folder.tandem("run a.s --machine textbook").exits(0).prints("sum    55 2.5\n");
    folder.tandem("build far.s -o far.elf").exits(2).says(&["40000 is out of range", "far.s:2:12"]);
}

#[test]
fn assembly_joins_c_on_dlx_only() {
    let main = "int triple(int);\nint main(void) {\n int x;\n __asm__(\"add %0,%1,%2\" : \"=r\"(x) : \"r\"(triple(4)), \"r\"(30));\n return x; }";
    let folder = Folder::with(&[
        ("a.c", main),
        ("b.s", ".global triple\ntriple: add r2,r1,r1\njr r31\nadd r1,r1,r2\n"),
        ("b.c", "int triple(int x) { return 3 * x; }"),
    ]);
    folder.tandem("run a.c b.s").exits(42);
    folder.tandem("run a.c b.c --engine jit").exits(125).says(&["the `asm` statement at a.c:4"]);
    assert!(folder.tandem("emit clight a.c").exits(0).stdout.contains("add r1,r2,r3"));
}

#[test]
fn the_subset_c0_names_what_is_outside_it() {
    let inside =
        "#include <c0.h>\nint main(void) { int *p; p = new(int); *p = 7; while (*p < 9) { *p = *p + 1; } return *p; }";
    let folder =
        Folder::with(&[("in.c", inside), ("out.c", "int main(void) {\n  float x;\n  goto end;\nend: return 0; }")]);
    folder.tandem("run --subset c0 in.c").exits(9);
    folder.tandem("run --subset c0 out.c").exits(125).says(&["out.c:2", "out.c:3", "goto"]);
}

#[test]
fn the_stack_report_names_recursion() {
    let recursive = "int f(int n) { return n ? f(n - 1) * f(n - 1) : 1; }\nint main(void) { return f(3); }";
    let folder = Folder::with(&[("a.c", CALLS), ("b.c", recursive)]);
    folder
        .tandem("build a.c --freestanding --stack-report -o a.elf")
        .exits(0)
        .says(&["control stack: at most", "main"]);
    folder.tandem("build b.c --freestanding --stack-report -o a.elf").exits(0).says(&["unbounded", "recurs"]);
}

#[test]
fn the_debugger_takes_commands_from_a_pipe() {
    let folder = Folder::with(&[("a.c", CALLS)]);
    let commands = "break twice\\ncontinue\\nbacktrace\\nregisters\\ndelete\\nwatch total\\ncontinue\\ndelete\\nnext\\nnext\\nmemory total\\ncontinue\\n";
    let text = folder.shell(&format!("printf '{commands}' | $TANDEM debug a.c")).exits(0).stdout;
    for part in ["#1 a.c:6", "r1  00000003", "from 00000000 to 00000006", "a.c:8", ": 0000000c", "12"] {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}

#[test]
fn statistics_and_the_log_follow_each_instruction() {
    let folder = Folder::with(&[("a.s", ".data\nx: .word 7\n.text\nlw r1,x(r0)\nadd r2,r1,r1\nsb x(r0),r2\ntrap 0\n")]);
    let run = folder.tandem("run a.s --machine textbook --stats --commit-log log").exits(0);
    run.says(&["5 instructions, 10 cycles", "1  10.0%  a load is used at once"]);
    let log = String::from_utf8(folder.read("log")).unwrap();
    assert!(
        log.ends_with(
            "00000100 8c011000 r1=00000007\n00000104 00211020 r2=0000000e\n00000108 a0021000 [00001000]=0e\n"
        ),
        "{log}"
    );
}

#[test]
fn a_function_is_disassembled() {
    let folder = Folder::with(&[("a.c", CALLS)]);
    let text = folder.tandem("disasm a.c --function twice").exits(0).stdout;
    assert!(text.contains("jr      r31") && !text.contains("main"), "{text}");
}

#[test]
fn a_stack_overflow_on_both_sides_is_consistent() {
    let folder = Folder::with(&[("a.c", "int f(int n) { return f(n + 1) + f(n); }\nint main(void) { return f(0); }")]);
    folder.tandem("check --steps --stack-size 64K a.c").exits(0).says(&["stack overflow"]);
}

#[test]
fn the_c_tests_are_consistent_at_every_step() {
    let folder = Folder::with(&[]);
    for test in c_tests::find(&c_tests::root().join("language")) {
        let mut check = folder.command(support::TANDEM);
        check.args(["check", "--steps", test.model.flag()]).args(test.files());
        support::Finished::from(check.output().unwrap()).exits(0).says(&["consistent at"]);
    }
}
