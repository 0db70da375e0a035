//! Time, memory and temporary files stay within what was asked for.

mod support;

use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};
use std::time::Duration;

use support::{Folder, TANDEM, c_program};

const SIGTERM: i32 = 15;

/// Makes a temporary file, says so, and waits for its input to end.
const WAITS: &str = "fopen(\"/tmp/kept\", \"w\"); puts(\"ready\"); fflush(stdout); getchar();";

/// Starts a shell script whose temporary folder is `tmp`, and waits for its first line.
fn start(folder: &Folder, script: &str) -> Child {
    std::fs::create_dir_all(folder.path("tmp")).unwrap();
    let mut command = folder.command("sh");
    command.args(["-c", script]).env("TMPDIR", folder.path("tmp")).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut line = String::new();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line, "ready\n");
    child
}

fn entries(folder: &Folder, name: &str) -> usize {
    folder.path(name).read_dir().unwrap().count()
}

fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let mut tries = (0..2400).inspect(|_| std::thread::sleep(Duration::from_millis(25)));
    assert!(tries.any(|_| holds()), "it never happened that {what}");
}

/// The most memory that a process has held so far, in MiB.
fn peak_mebibytes(process: u32) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let kibibytes: u64 = status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap().parse().unwrap();
    kibibytes >> 10
}

#[test]
fn a_signal_that_ends_tandem_leaves_no_temporary_file() {
    let folder = Folder::with(&[("a.c", &c_program(WAITS)), ("logs/other", "")]);
    for (command, signal, number) in
        [("run", "TERM", SIGTERM), ("check", "HUP", 1), ("run --commit-log logs/log", "TERM", SIGTERM)]
    {
        let mut child = start(&folder, &format!("exec env --default-signal $TANDEM {command} a.c"));
        let _open_input = child.stdin.take();
        assert_eq!(entries(&folder, "tmp"), 1);
        folder.shell(&format!("kill -{signal} {}", child.id())).exits(0);
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!((entries(&folder, "tmp"), entries(&folder, "logs")), (0, 1), "{command}");
    }
}

#[test]
fn the_workers_of_a_test_run_end_with_it() {
    let folder = Folder::with(&[("a.c", "int main(void) { for (;;); }"), ("tmp/other", "")]);
    let mut child = folder.command(TANDEM).args(["test", "a.c"]).env("TMPDIR", folder.path("tmp")).spawn().unwrap();
    eventually("the program had its folder", || entries(&folder, "tmp") > 1);
    child.kill().unwrap();
    child.wait().unwrap();
    eventually("the folder was removed", || entries(&folder, "tmp") == 1);
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let folder = Folder::with(&[("a.c", &c_program(&format!("{WAITS} usleep(200000);")))]);
    let mut child = start(&folder, "trap '' INT HUP; exec $TANDEM run a.c");
    folder.shell(&format!("kill -INT {0}; kill -HUP {0}", child.id())).exits(0);
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[test]
fn scattered_touches_cost_only_their_pages() {
    // The first loop earns some huge pages, and the second only reads.
    let body = "volatile char *p = malloc(1 << 29);
        for (int i = 0; i < 4 << 20; i += 4096) p[i] = 1;
        for (int i = 0; i < 1 << 28; i += 4096) p[i];
        usleep(100000);
        for (int i = 0; i < 256; i++) p[i << 21] = 1;
        usleep(100000);";
    let folder = Folder::with(&[("a.c", &c_program(&format!("{body} {WAITS}")))]);
    for engine in ["jit", "dlx"] {
        let mut child = start(&folder, &format!("exec $TANDEM run --engine {engine} a.c"));
        let peak = peak_mebibytes(child.id());
        assert!(child.wait().unwrap().success());
        assert!(peak < 150, "{peak} MiB on {engine}");
    }
}

#[test]
fn a_test_run_keeps_no_more_output_than_it_compares() {
    let floods = "static char text[1 << 16]; for (int i = 0; i < 4000; i++) write(1 + i % 2, text, sizeof text);";
    let folder = Folder::with(&[("a.c", &c_program(floods)), ("a.expected", "short\n")]);
    let report = folder.tandem("test a.c").exits(1).stdout;
    assert!(report.contains("(output)") && report.len() < 10_000, "{report}");
    let usage = nix::sys::resource::getrusage(nix::sys::resource::UsageWho::RUSAGE_CHILDREN).unwrap();
    assert!(usage.max_rss() >> 10 < 200, "{} KiB", usage.max_rss());
}

#[test]
fn the_time_limit_stops_a_compilation() {
    // Nothing ever writes to this header, so reading it takes for ever.
    let folder = Folder::with(&[("k/a.c", "#include \"../pipe\"\n"), ("k/b.c", "int main(void) {}")]);
    nix::unistd::mkfifo(&folder.path("pipe"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    folder.tandem("run k/b.c --trace t").exits(0);
    let commands = [("run", 124), ("replay t", 124), ("check", 3), ("explore", 3), ("debug", 2), ("bench", 2)];
    std::thread::scope(|scope| {
        for (command, status) in commands {
            let line = format!("{command} k/a.c --timeout 0.1");
            let folder = &folder;
            scope.spawn(move || folder.tandem(&line).exits(status).says(&["time limit reached while compiling"]));
        }
    });
    let report = folder.tandem("test k --jobs 1 --timeout 5").exits(1).stdout;
    assert!(report.contains("FAIL k/a.c (inconclusive)") && report.ends_with("1 passed, 1 failed\n"), "{report}");
}

#[test]
fn the_time_limit_stops_a_wait_for_host_code() {
    use tandem::{Compiler, Engine, Limit, Outcome, Sandbox};
    let steps: String = (0..8000).map(|n| format!("if (x & {n}) x = x * {n} + cell; else cell += x;\n")).collect();
    let source = format!("volatile int cell;\nint main(int x, char **v) {{ {steps} for (;;); }}");
    let program = Compiler::new().source("a.c", source).check_passes(true).compile().unwrap();
    let outcome = program.run(Engine::Jit, &Sandbox::new().timeout(Duration::from_millis(50))).unwrap();
    assert!(matches!(outcome, Outcome::Limit { kind: Limit::Time, .. }), "{outcome:?}");
    // It was stopped before `main` had any code.
    assert!(outcome.backtrace().iter().all(|frame| frame.function != "main"), "{outcome:?}");
}
