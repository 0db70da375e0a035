//! What a release has stored still opens, runs and replays. The samples are never made again.

mod support;

use std::fs;
use std::path::Path;

use support::Folder;
use tandem::{Capture, Compiler, Engine, Outcome, Sandbox};

const MACHINES: [&str; 2] = ["vamp", "textbook"];
/// The samples of version 2 are made from the `ledger.c` of version 1 in the same way, but with `-m64`.
const VERSIONS: [u32; 2] = [1, 2];
const LEDGER_STATUS: i32 = 7;

/// A folder with the samples, and what the recorded run printed on this machine.
fn samples(version: u32, machine: &str) -> (Folder, String) {
    let folder = Folder::with(&[("ledger.c", include_str!("samples/version-1/ledger.c"))]);
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/samples/version-{version}"));
    for entry in samples.read_dir().unwrap().map(Result::unwrap) {
        folder.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    let printed = String::from_utf8(folder.read(&format!("{machine}.out"))).unwrap();
    (folder, printed)
}

/// Each machine with its samples, for each version.
fn all_samples() -> impl Iterator<Item = (&'static str, (Folder, String))> {
    VERSIONS.into_iter().flat_map(|version| MACHINES.map(|machine| (machine, samples(version, machine))))
}

fn without_clock(text: &str) -> Vec<&str> {
    text.lines().filter(|line| !line.starts_with("clock")).collect()
}

#[test]
fn a_trace_replays_from_source_on_every_engine() {
    for (machine, (folder, printed)) in all_samples() {
        for engine in ["jit", "dlx", "dlx-jit", "cminor", "clight", "strict"] {
            let replay = format!("replay {machine}.trace ledger.c --engine {engine}");
            folder.tandem(&replay).exits(LEDGER_STATUS).prints(&printed);
        }
    }
}

#[test]
fn an_image_and_an_object_replay_that_trace() {
    for (machine, (folder, printed)) in all_samples() {
        for input in ["elf", "elf --engine dlx-jit", "o", "o --engine dlx"] {
            let replay = format!("replay {machine}.trace {machine}.{input}");
            folder.tandem(&replay).exits(LEDGER_STATUS).prints(&printed);
        }
    }
}

#[test]
fn an_image_and_an_object_run_on_the_host() {
    for (machine, (folder, printed)) in all_samples() {
        for (command, status) in [
            (format!("$TANDEM run {machine}.elf"), LEDGER_STATUS),
            (format!("$TANDEM cc --machine {machine} {machine}.o -o ledger; ./ledger"), LEDGER_STATUS),
            (format!("$TANDEM check --machine {machine} {machine}.o"), 0),
            (format!("$TANDEM check ledger.c --image {machine}.elf"), 0),
        ] {
            let run = folder.shell(&command).exits(status);
            assert_eq!(without_clock(&run.stdout), without_clock(&printed), "{command}");
        }
    }
}

#[test]
fn version_2_keeps_the_data_model_and_the_layout_flags() {
    let (folder, _) = samples(2, "vamp");
    assert!(folder.tandem("trace stats vamp.trace").exits(0).stdout.contains("LP64"));
    folder.tandem("disasm -m32 vamp.elf").exits(0).says(&["built for LP64"]);
    folder.tandem("run layout.o").exits(0).prints("8 1 10 2 7\n");
}

#[test]
fn a_trace_of_version_1_replays_with_a_flag_that_its_release_ignored() {
    let (folder, printed) = samples(1, "vamp");
    for input in ["ledger.c", "vamp.o"] {
        let replay = folder.tandem(&format!("replay vamp.trace -m64 {input}"));
        replay.exits(LEDGER_STATUS).prints(&printed).says(&["`-m64` is left out"]);
    }
}

#[test]
fn a_trace_of_version_1_gives_its_input_and_its_places() {
    let folder = Folder::with(&[("outside.c", include_str!("samples/outside.c"))]);
    folder.write("t", include_bytes!("samples/outside-1.trace"));
    folder.write("outside.elf", include_bytes!("samples/outside-1.elf"));
    let opened = folder.tandem("trace show t --call open").exits(0).stdout;
    assert!(opened.contains("outside.c:9"), "{opened}");
    for input in ["outside.c", "outside.elf"] {
        folder.tandem(&format!("replay t {input}")).exits(7).prints(include_str!("samples/outside-1.out"));
    }
}

#[test]
fn a_source_that_only_the_release_accepts_still_replays_and_links() {
    let (folder, _) = samples(1, "vamp");
    folder.tandem("run lax.c").exits(125).says(&["lax.c:4", "lax.c:6"]);
    folder.tandem("replay lax.trace lax.c").exits(3);
    folder.tandem("run lax.o").exits(3);
}

#[test]
fn a_trace_from_before_threads_replays_with_its_addresses() {
    let (folder, _) = samples(1, "vamp");
    let printed = String::from_utf8(folder.read("fallback.out")).unwrap();
    for input in ["fallback.c", "fallback.c --engine dlx", "fallback.o"] {
        folder.tandem(&format!("replay fallback.trace {input}")).exits(0).prints(&printed);
    }

    let output = Capture::default();
    let program = Compiler::new().file(folder.path("fallback.c")).compile().unwrap();
    let outcome = program.replay(Engine::Jit, &Sandbox::new().stdout(&output), folder.path("fallback.trace"));
    assert_eq!(outcome.unwrap(), Outcome::Exit(0));
    assert_eq!(output.contents(), printed.as_bytes());
}

#[test]
fn the_flag_for_threads_defines_no_macro_for_an_old_trace() {
    let (folder, _) = samples(1, "vamp");
    folder.write("probe.h", "#ifdef _REENTRANT\n#error reentrant\n#endif\n");
    let input = "fallback.c -pthread -include probe.h -pthread";
    let printed = String::from_utf8(folder.read("fallback.out")).unwrap();
    folder.tandem(&format!("replay fallback.trace {input}")).exits(0).prints(&printed);
    folder.tandem(&format!("cc -c {input}")).exits(2).says(&["#error reentrant"]);
}

#[test]
fn an_old_trace_replays_without_the_flags_that_now_have_an_effect() {
    let (folder, printed) = samples(1, "vamp");
    folder.write("probe.h", "#if defined PASSED_ON || !__STDC_HOSTED__\n#error changed\n#endif\n");
    folder.write("macros.h", "typedef int kept;\n");
    folder.write("user.h", "kept value(void);\n");
    let flags = "-Wp,-DPASSED_ON -ffreestanding -Wl,--wrap=printf -x assembler -include probe.h -imacros macros.h";
    let replay = folder.tandem(&format!("replay vamp.trace {flags} -include user.h ledger.c"));
    replay.exits(LEDGER_STATUS).prints(&printed);
}

#[test]
fn what_version_1_wrote_links_as_a_library_and_runs_as_a_script() {
    let (folder, _) = samples(1, "vamp");
    folder.shell("cp lax.o liblax.so; $TANDEM cc -L. -llax; ./a.out").exits(3);
    folder.shell("$TANDEM cc -shared lax.o -o libnew.so; $TANDEM cc -L. -lnew; ./a.out").exits(3);
    let start = "#!/bin/sh\nexec $TANDEM run --machine=vamp $TANDEM_RUN_FLAGS \"$0\" -- \"$@\"\n";
    folder.write("old", [start.as_bytes(), &folder.read("lax.o"), b"data"].concat());
    folder.shell("chmod +x old; ./old").exits(3);
}

#[test]
fn a_new_image_gets_fixed_answers_to_the_events_that_an_old_trace_lacks() {
    let (folder, _) = samples(1, "vamp");
    folder.tandem("build fallback.c -o fallback.elf").exits(0);
    // Only its addresses differ, which it prints in its last event but one.
    let unchanged = "thread: none, errno kept: 1\\npipe: -1\\nsystem: -1\\nfork: -1";
    let replay = folder.tandem("replay fallback.trace fallback.elf").exits(125);
    replay.says(&[&format!("trace: write(1, \"{unchanged}"), &format!("program: write(1, \"{unchanged}")]);
}

#[test]
fn an_object_from_before_threads_runs_them() {
    let (folder, _) = samples(1, "vamp");
    let run = folder.tandem("check fallback.o --allow-run").exits(0);
    assert!(run.stdout.starts_with("thread: ran, errno kept: 1\npipe: 0\nsystem: 768\n"), "{run:?}");
}

#[test]
fn threads_are_switched_as_they_were() {
    let (folder, _) = samples(2, "vamp");
    for trace in ["race-0.trace", "race-7.trace"] {
        for engine in ["jit", "dlx", "dlx-jit", "cminor"] {
            folder.tandem(&format!("replay {trace} race.c --engine {engine}")).exits(0);
        }
    }
}
