//! Recording, replaying and reading traces.

mod support;

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use serde_json::{Value, json};
use support::{Folder, TANDEM, workloads};
use tandem::{Capture, Compiler, Engine, Outcome, Sandbox};

const OUTSIDE: &str = include_str!("samples/outside.c");
const ENDLESS: &str =
    "#include <stdio.h>\nint main(void) {\n    puts(\"ready\"), fflush(stdout);\n    for (;;) {}\n}\n";

fn events(folder: &Folder, arguments: &str) -> Vec<Value> {
    let shown = folder.tandem(&format!("trace show --json {arguments}")).exits(0).stdout;
    shown.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_trace_replays_on_every_engine_without_its_inputs() {
    let folder = Folder::with(&[("a.c", OUTSIDE), ("data", "stored")]);
    let recorded = folder.shell("echo typed | $TANDEM run a.c --trace t -- data").exits(7).stdout;
    assert!(recorded.starts_with("stored ") && recorded.ends_with(" typed\n"), "{recorded}");
    folder.shell("rm data; $TANDEM build a.c -o a.elf").exits(0);
    for input in ["a.c", "a.c --engine dlx", "a.c --engine cminor", "a.elf"] {
        folder.tandem(&format!("replay t {input}")).exits(7).prints(&recorded).says(&["done"]);
    }
    folder.write("a.c", OUTSIDE.replace("done", "over"));
    folder.tandem("replay t a.c").exits(125).says(&[
        "departs from the trace",
        r#"trace: write(2, "done\n")"#,
        r#"write(2, "over\n")"#,
        "a.c:13",
    ]);
}

#[test]
fn replaying_sqlite_creates_no_file() {
    let (folder, program) = (Folder::with(&[]), workloads::compiler("sqlite").compile().unwrap());
    let sandbox =
        |output| workloads::sandbox("sqlite", 300).working_dir(folder.path("")).args(["sales.db"]).stdout(output);
    let outputs = [(); 4].map(|()| Capture::default());
    assert_eq!(program.record(Engine::Jit, &sandbox(&outputs[0]), folder.path("t")).unwrap(), Outcome::Exit(0));
    fs::remove_file(folder.path("sales.db")).unwrap();
    for (engine, output) in [Engine::Jit, Engine::Dlx, Engine::Cminor].into_iter().zip(&outputs[1..]) {
        assert_eq!(program.replay(engine, &sandbox(output), folder.path("t")).unwrap(), Outcome::Exit(0));
        assert_eq!(output.contents(), outputs[0].contents());
    }
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_trace_is_shown_summarised_and_compared() {
    let program = |last| {
        format!(
            "#include <unistd.h>\nint main(void) {{\n    write(1, \"\\033[2J\\x9b\", 5);\n    write(1, \"{last}\", 1);\n}}\n"
        )
    };
    let folder = Folder::with(&[("a.c", &program("a")), ("b.c", &program("b"))]);
    folder
        .shell("$TANDEM run a.c --trace a; $TANDEM run a.c --engine dlx --trace d; $TANDEM run b.c --trace b")
        .exits(0);

    let shown = folder.tandem("trace show a").exits(0).stdout;
    assert!(
        shown.contains(r#"write(1, "\x1b[2J\x9b") = 5  @ a.c:3"#) && shown.ends_with("exit with status 0\n"),
        "{shown}"
    );
    let writes = events(&folder, "a --call write");
    assert_eq!(writes[0]["args"], json!([1, {"hex": "1b5b324a9b"}]));
    assert_eq!(
        [&writes[1]["call"], &writes[1]["args"], &writes[1]["result"]],
        [&json!("write"), &json!([1, "a"]), &json!(1)]
    );
    assert_eq!(events(&folder, &format!("a --range {}", writes[1]["index"])), writes[1..]);

    let stats: Value = serde_json::from_str(&folder.tandem("trace stats --json a").exits(0).stdout).unwrap();
    assert_eq!(stats["calls"]["write"], json!({"count": 2, "failed": 0, "bytes_out": 6, "bytes_in": 0}));
    folder.tandem("trace diff a d").exits(0);
    let difference = folder.tandem("trace diff a b").exits(1).stdout;
    assert!(
        difference.contains(r#"write(1, "a") = 1  @ a.c:4"#) && difference.contains(r#"write(1, "b") = 1  @ b.c:4"#),
        "{difference}"
    );
    folder.tandem("trace show a.c").exits(2).says(&["not a trace"]);
}

#[test]
fn a_script_answers_the_users_functions() {
    let program = "#include <stdio.h>\nint sensor(int); double scale(float, long long); void led(int);\n\
        int main(void) { int (*volatile read)(int) = sensor; led(sensor(1)); printf(\"%g\\n\", scale(read(2), 1LL << 40)); }";
    let script = r#"{"call": "sensor", "result": 5}
        {"call": "sensor", "result": -3}
        {"call": "scale", "result": 2.5}"#;
    let folder = Folder::with(&[
        ("a.c", program),
        ("w", script),
        ("short", r#"{"call": "scale", "result": 1}"#),
        ("bad", "\n{"),
    ]);
    let flags = "a.c --extern sensor --extern scale,led";
    folder.tandem(&format!("run {flags} --world w --trace t")).exits(0).prints("2.5\n");
    let calls: Vec<_> = events(&folder, "t --call led,scale").iter().map(|event| event["args"].clone()).collect();
    assert_eq!(calls, [json!([5]), json!([-3.0, 1u64 << 40])]);
    folder.tandem(&format!("check {flags} --world w")).exits(0);
    folder.tandem("replay t a.c --engine cminor").exits(0).prints("2.5\n");
    folder
        .shell(&format!(
            "$TANDEM build {flags} -o a.elf; $TANDEM trace show --json t > again; $TANDEM run a.elf --world again"
        ))
        .exits(0)
        .prints("2.5\n");

    folder.tandem(&format!("run {flags}")).exits(125).says(&["sensor(1)", "--world"]);
    folder.tandem(&format!("run {flags} --world short")).exits(125).says(&["short:1 answers `scale`"]);
    folder.tandem(&format!("run {flags} --world bad")).exits(125).says(&["bad:2:"]);
    folder.tandem("run a.c --extern main").exits(125).says(&["the program defines it"]);
}

#[test]
fn volatile_accesses_are_events_on_every_engine() {
    let program = "volatile struct { int status; short data; } port = {3}; volatile double level;\n\
        int main(void) { volatile int own = 1; volatile short *data = &port.data; *data = port.status + own; level = *data; }";
    let folder = Folder::with(&[("a.c", program)]);
    for engine in ["jit", "dlx", "dlx-jit", "cminor", "clight", "strict"] {
        folder.tandem(&format!("run a.c --engine {engine} --trace-volatile --trace t")).exits(0);
        let seen: Vec<_> = events(&folder, "t").iter().map(|event| json!([event["call"], event["args"]])).collect();
        let expected = json!([
            ["volatile_load", ["port", 0, 3]],
            ["volatile_store", ["port", 4, 4]],
            ["volatile_load", ["port", 4, 4]],
            ["volatile_float_store", ["level", 0, 4.0]],
            ["exit", [0]],
        ]);
        assert_eq!(json!(seen[seen.len() - 5..]), expected, "{engine}");
    }
}

#[test]
fn limits_stop_a_run_and_keep_its_trace() {
    let folder = Folder::with(&[
        ("a.c", ENDLESS),
        ("chatty.c", "#include <unistd.h>\nint main(void) { for (;;) write(1, \"x\", 1); }"),
    ]);
    for engine in ["jit", "dlx", "dlx-jit", "cminor", "clight", "strict"] {
        for (limit, message) in [("--fuel 100000", "out of fuel"), ("--timeout 0.5", "time limit")] {
            folder.tandem(&format!("run a.c --engine {engine} {limit} --trace t")).exits(124).says(&[message, "a.c:"]);
            folder.tandem("replay t a.c").exits(124).prints("ready\n");
        }
        folder.tandem(&format!("run chatty.c --engine {engine} --max-events 9 --trace t")).exits(124);
        assert_eq!(events(&folder, "t").len(), 9);
    }
    folder.tandem("check chatty.c --max-events 1200").exits(3).says(&["agree on 1,200 events"]);
}

#[test]
fn an_interrupted_or_killed_run_leaves_its_events() {
    let folder = Folder::with(&[("a.c", ENDLESS)]);
    for (signal, status, note) in [("INT", Some(130), "interrupted"), ("KILL", None, "cut short")] {
        let mut run = folder
            .command("env")
            .args(["--default-signal", TANDEM, "run", "a.c", "--trace", signal])
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let has_written = |_: &u32| {
            std::thread::sleep(Duration::from_millis(50));
            folder.tandem(&format!("trace show {signal}")).stdout.contains("ready")
        };
        let waited = (0..1200).find(has_written);
        folder.shell(&format!("kill -{signal} {}", run.id()));
        assert_eq!((run.wait().unwrap().code(), waited.is_some()), (status, true));
        assert!(folder.tandem(&format!("trace stats {signal}")).exits(0).stdout.contains(note));
    }
    folder.tandem("run a.c --trace /dev/full").exits(125).says(&["cannot write the trace"]);
}

#[test]
fn a_cut_or_changed_trace_never_replays_wrongly() {
    let source = "#include <stdio.h>\nint main(void) { for (int c; (c = getchar()) != EOF;) putchar(c ^ 1); }";
    let (program, folder) = (Compiler::new().source("a.c", source).compile().unwrap(), Folder::with(&[]));
    let mut random = fastrand::Rng::with_seed(1);
    // The first trace is tried at every byte. The second has several blocks.
    for (size, samples) in [(20, None), (200_000, Some(60))] {
        let (input, printed): (Vec<u8>, _) = ((0..size).map(|_| random.u8(b'a'..b'e')).collect(), Capture::default());
        program.record(Engine::Jit, &Sandbox::new().stdin(input).stdout(&printed), folder.path("t")).unwrap();
        let (whole, printed, mut longest) = (folder.read("t"), printed.contents(), 0);
        for index in 0..samples.unwrap_or(whole.len()) {
            let (at, mut changed) = (samples.map_or(index, |_| random.usize(..whole.len())), whole.clone());
            changed[at] ^= random.u8(1..);
            for broken in [&whole[..at], &changed] {
                folder.write("broken", broken);
                let output = Capture::default();
                let replayed = program.replay(Engine::Jit, &Sandbox::new().stdout(&output), folder.path("broken"));
                assert!(matches!(replayed, Err(_) | Ok(Outcome::Refused { .. })), "byte {at}: {replayed:?}");
                assert!(printed.starts_with(&output.contents()), "byte {at}");
                longest = longest.max(output.contents().len());
            }
        }
        assert!(samples.is_none() || longest > size / 2, "no prefix was replayed");
    }
}

#[test]
fn programs_run_at_once_in_one_process() {
    let source = "#include <stdlib.h>\nint n; int main(int argc, char **argv) { while (n < 99999) n++; return 60 / atoi(argv[1]); }";
    let program = &Compiler::new().source("a.c", source).compile().unwrap();
    let statuses = std::thread::scope(|scope| {
        let run = |n: u8| {
            scope.spawn(move || program.run(Engine::Jit, &Sandbox::new().args([n.to_string()])).unwrap().exit_status())
        };
        [0, 1, 2, 3, 0, 4].map(run).map(|thread| thread.join().unwrap())
    });
    assert_eq!(statuses, [136, 60, 30, 20, 136, 15]);
}
