//! Whatever a program does, the run ends in an outcome of the program's, and tandem stands.

mod support;

use std::time::Duration;

use fastrand::Rng;
use object::{Object, ObjectSection};
use support::{Folder, c_program};
use tandem::{Capture, Compiler, Engine, Machine, Outcome, Program, Sandbox};

const ENGINES: [Engine; 6] = [Engine::Jit, Engine::Dlx, Engine::DlxJit, Engine::Cminor, Engine::Clight, Engine::Strict];

fn sandbox(folder: &Folder, seconds: f32) -> Sandbox {
    let quiet = Sandbox::new().stdin("input").stdout(&Capture::default()).stderr(&Capture::default());
    quiet.working_dir(folder.path("")).timeout(Duration::from_secs_f32(seconds))
}

fn faults_everywhere(texts: &[&str]) {
    let folder = Folder::with(&[]);
    for text in texts {
        let program = Compiler::new().source("a.c", c_program(text)).check_passes(true).compile().unwrap();
        for engine in ENGINES {
            let outcome = program.run(engine, &sandbox(&folder, 60.0)).unwrap();
            assert!([132, 139].contains(&outcome.exit_status()), "{text} on {engine}: {outcome}");
            assert!(!matches!(outcome, Outcome::Exit(_)));
        }
    }
}

#[test]
fn wild_pointers() {
    faults_everywhere(&[
        "*(volatile int *)0xFFFFFFFC = 1;",
        "return *(volatile long long *)0xFFFFFFFC;",
        "volatile int *volatile p = 0; return p[-1000];",
        "struct { char pad[0x7FFF0000]; volatile int far; } *volatile p = (void *)0x80010000; p->far = 1;",
        "*(volatile char *)main = 1;",
    ]);
}

#[test]
fn bad_lengths_for_events_and_builtins() {
    faults_everywhere(&[
        "char room[4]; return read(0, room, 0x7FFFFFFF);",
        "return write(1, (void *)16, 4);",
        "return read(0, \"constant\", 4);",
        "return unlink((char *)0xFFFFFFF0);",
        "char room[4]; volatile size_t n = -1; memset(room, 0, n); return room[0];",
        "char room[4]; volatile size_t n = 1 << 20; memmove(room + 1, room, n); return room[0];",
        "char *volatile p = (char *)0xFFFFF000; return strlen(p);",
    ]);
}

#[test]
fn wild_calls() {
    faults_everywhere(&[
        "void (*volatile f)(void) = (void *)0xDEADBEE8; f();",
        "void (*volatile f)(void) = (void *)((char *)abort + 1); f();",
        "static char data[64]; void (*volatile f)(void) = (void *)data; f();",
        "void *volatile label = &&end; label = (char *)label + 99; goto *label; end: return 0;",
    ]);
}

#[test]
fn a_damaged_jmp_buf() {
    faults_everywhere(&[
        "jmp_buf back; if (!setjmp(back)) { memset(back, 0x5A, sizeof back); longjmp(back, 1); }",
        "static jmp_buf never; longjmp(never, 1);",
    ]);
}

#[test]
fn a_huge_alloca() {
    faults_everywhere(&[
        "volatile size_t n = -16; volatile char *p = __builtin_alloca(n); *p = 1;",
        "volatile int n = 1 << 28; volatile char a[n]; a[0] = 1;",
    ]);
}

#[test]
fn an_image_of_arbitrary_instructions() {
    let folder = Folder::with(&[]);
    for machine in [Machine::Vamp, Machine::Textbook] {
        let source = Compiler::new().source("a.c", c_program("printf(\"%d\", getchar());")).machine(machine);
        source.compile().unwrap().write_image(folder.path("a.elf")).unwrap();
        let image = folder.read("a.elf");
        let elf = object::File::parse(&image[..]).unwrap();
        let (start, size) = elf.section_by_name(".text").unwrap().file_range().unwrap();
        let code = start as usize..(start + size) as usize;
        let mut faults = 0;
        for seed in 0..60 {
            let (mut changed, mut random) = (image.clone(), Rng::with_seed(seed));
            (0..10 << (seed % 10)).for_each(|_| changed[random.usize(code.clone())] = random.u8(..));
            folder.write("changed.elf", changed);
            let program = Program::from_image(folder.path("changed.elf")).unwrap();
            for engine in [Engine::Dlx, Engine::DlxJit] {
                let outcome = program.run(engine, &sandbox(&folder, 0.2).max_events(100)).unwrap();
                faults += usize::from(matches!(outcome, Outcome::Fault { .. }));
            }
        }
        assert!(faults > 40, "only {faults} runs met a changed word");
    }
}
