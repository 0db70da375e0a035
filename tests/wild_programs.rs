//! Whatever a program does, the run ends in an outcome of the program's, and tandem stands.

mod support;

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use fastrand::Rng;
use object::{Object, ObjectSection};
use support::{Folder, c_program};
use tandem::{Capture, Compiler, DataModel, Engine, Machine, Outcome, Program, Sandbox};

const ENGINES: [Engine; 6] = [Engine::Jit, Engine::Dlx, Engine::DlxJit, Engine::Cminor, Engine::Clight, Engine::Strict];

fn sandbox(folder: &Folder, seconds: f32) -> Sandbox {
    let quiet = Sandbox::new().stdin("input").stdout(&Capture::default()).stderr(&Capture::default());
    quiet.working_dir(folder.path("")).timeout(Duration::from_secs_f32(seconds))
}

fn faults_in(model: DataModel, texts: &[&str]) {
    faults_on(&ENGINES, model, texts);
}

fn faults_on(engines: &[Engine], model: DataModel, texts: &[&str]) {
    let folder = Folder::with(&[]);
    for text in texts {
        let compiler = Compiler::new().source("a.c", c_program(text)).data_model(model);
        let optimised = compiler.clone().check_passes(true).compile().unwrap();
        let unoptimised = compiler.optimise(false).compile().unwrap();
        for (program, engine) in engines.iter().map(|&engine| (&optimised, engine)).chain([(&unoptimised, Engine::Jit)])
        {
            let outcome = program.run(engine, &sandbox(&folder, 60.0)).unwrap();
            assert!([132, 139].contains(&outcome.exit_status()), "{text} on {engine} in {model:?}: {outcome}");
            assert!(!matches!(outcome, Outcome::Exit(_)));
        }
    }
}

fn faults_everywhere(texts: &[&str]) {
    faults_in(DataModel::Ilp32, texts);
    faults_in(DataModel::Lp64, texts);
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
fn high_bits_lead_nowhere_else() {
    faults_in(
        DataModel::Lp64,
        &[
            "char *volatile p = (char *)(1UL << 32); return *p;",
            "char *volatile p = (char *)-1; *p = 1;",
            "long *volatile p = (long *)0x7FFFFFFFFFF8; return p[1];",
            "char *volatile p = (char *)0xFFFFFFFF; return p[1];",
            "static int a[4]; volatile long i = (1L << 40) - (long)a / 4; return a[i];",
            "int a[4]; volatile size_t i = -((size_t)a / 4); a[i] = 1; return a[0];",
            "for (volatile char *p = (char *)0x5000FFFFF000;; p++) *p;",
            "void (*volatile f)(void) = (void *)(1UL << 40); f();",
            "void *volatile label = &&end; label = (char *)label + (1L << 32); goto *label; end: return 0;",
            "return write(1, (void *)(1UL << 40), 4);",
            "char *volatile p = (char *)(1UL << 47); return strlen(p);",
            "jmp_buf *volatile back = (void *)(1UL << 33); longjmp(*back, 1);",
        ],
    );
}

#[test]
fn a_length_is_not_cut_to_its_low_half() {
    faults_in(
        DataModel::Lp64,
        &[
            "char room[4]; volatile size_t n = (1UL << 32) + 2; memset(room, 0, n); return room[0];",
            "char room[4]; memset(room, 0, 1UL << 32); return room[0];",
            "static char a[4], b[4]; volatile size_t n = (1UL << 32) + 2; memcpy(a, b, n); return a[0];",
            "char room[4]; return read(0, room, (1UL << 32) + 2);",
            "char room[4] = {0}; return write(1, room, (1UL << 32) + 2);",
            "volatile size_t n = (1UL << 32) + 16; volatile char *p = __builtin_alloca(n); *p = 1;",
            "volatile long n = 1L << 30; volatile int a[n]; a[0] = 1;",
        ],
    );
}

#[test]
fn the_hosts_own_memory_is_out_of_reach() {
    const SECRET: u64 = 0x5EC2_E75E_C2E7_5EC2;
    let on_heap = Box::new(AtomicU64::new(SECRET));
    let on_stack = AtomicU64::new(SECRET);
    let folder = Folder::with(&[]);
    for secret in [&*on_heap, &on_stack] {
        let address = secret.as_ptr();
        for access in [format!("return *p == {SECRET}UL;"), "*p = 0; memset((void *)p, 0, c * 8);".into()] {
            let text = format!(
                "int main(int c, char **v) {{ volatile uint64_t *volatile p = (void *){address:p}; {access} }}"
            );
            let compiler = Compiler::new().source("a.c", c_program(&text)).data_model(DataModel::Lp64);
            let program = compiler.check_passes(true).compile().unwrap();
            for engine in ENGINES {
                assert_ne!(program.run(engine, &sandbox(&folder, 60.0)).unwrap(), Outcome::Exit(1), "{engine}");
                assert_eq!(secret.load(Ordering::SeqCst), SECRET, "{engine}");
            }
        }
    }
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
fn a_wild_change_of_stack() {
    let context = "#include <ucontext.h>
        ucontext_t first, second; char stack[1 << 14];
        void back(void) { swapcontext(&second, &first); }
        int main(void) {
            getcontext(&second);
            second.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
            makecontext(&second, back, 0);
            swapcontext(&first, &second);";
    let launch = format!("{context} __builtin_launch((unsigned[]){{0xDEADBEE8, 16, 16}}); }}");
    let resume = format!("{context} memset(&second.uc_mcontext, 0x5A, 20); setcontext(&second); }}");
    for model in [DataModel::Ilp32, DataModel::Lp64] {
        let engines = [Engine::Jit, Engine::Dlx, Engine::DlxJit, Engine::Cminor];
        faults_on(&engines, model, &["__builtin_launch(0);", &launch, &resume]);
    }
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
