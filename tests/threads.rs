//! Schedules, deadlocks and input, as the command shows them. `c/threads` has what the library's functions do.

mod support;

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::Stdio;

use support::{Folder, TANDEM};

const ENGINES: [&str; 4] = ["jit", "dlx", "dlx-jit", "cminor"];

const LOST_UPDATE: &str = "#include <pthread.h>
    #include <stdio.h>
    static volatile int total;
    static void *add(void *unused) { for (int i = 0; i < 1000; i++) total++; return unused; }
    int main(void) {
        pthread_t threads[3];
        for (int i = 0; i < 3; i++) pthread_create(&threads[i], NULL, add, NULL);
        for (int i = 0; i < 3; i++) pthread_join(threads[i], NULL);
        printf(\"%d\\n\", total);
    }";

fn with_program(text: &str) -> Folder {
    Folder::with(&[("a.c", text)])
}

#[test]
fn seeds_lose_different_updates_and_each_trace_replays_everywhere() {
    let folder = with_program(LOST_UPDATE);
    let mut totals = BTreeSet::new();
    for seed in 1..=20 {
        let recorder = ENGINES[seed % ENGINES.len()];
        let total = folder.tandem(&format!("run a.c --engine {recorder} --schedule {seed} --trace t")).exits(0).stdout;
        for engine in ENGINES.into_iter().filter(|&engine| engine != recorder) {
            folder.tandem(&format!("replay t a.c --engine {engine}")).exits(0).prints(&total);
        }
        let kept = folder.tandem("trace show t --call schedule").exits(0).stdout;
        assert!(kept.contains(&format!("schedule() = {seed}")), "{kept}");
        totals.insert(total.trim().parse::<u32>().unwrap());
    }
    assert!(totals.len() > 10 && totals.iter().all(|total| (2..=3000).contains(total)), "{totals:?}");
}

#[test]
fn a_seed_gives_the_same_trace_on_every_engine_and_in_both_models() {
    let folder = with_program(LOST_UPDATE);
    folder.tandem("run a.c --schedule 5 --trace first").exits(0);
    for options in ["--engine dlx", "--engine dlx-jit", "--engine cminor", "-O0", "-m64"] {
        folder.tandem(&format!("run a.c --schedule 5 --trace other {options}")).exits(0);
        folder.tandem("trace diff first other").exits(0);
    }
}

#[test]
fn sound_programs_give_their_output_under_any_seed() {
    for name in ["a_work_queue_is_emptied", "spins_end_and_atomics_are_whole", "threads_end_in_every_way"] {
        let path = support::c_tests::root().join("threads").join(name);
        let folder = with_program(&std::fs::read_to_string(path.with_extension("c")).unwrap());
        let expected = std::fs::read_to_string(path.with_extension("expected")).unwrap();
        for seed in 1..=8 {
            folder.tandem(&format!("check a.c --schedule {seed}")).exits(0).prints(&expected);
        }
    }
}

#[test]
fn memory_and_steps_are_compared_across_threads() {
    let folder = with_program(LOST_UPDATE);
    folder.tandem("check a.c --compare-memory --schedule 3").exits(0);
    folder.tandem("check a.c --steps --schedule 3").exits(0);
    folder.tandem("check a.c --all-stages").exits(0).says(&["all 3 engines agree"]);
}

#[test]
fn an_atomic_of_128_bits_is_never_torn() {
    let folder = with_program(
        "#include <pthread.h>
        #include <stdio.h>
        static volatile unsigned __int128 pair;
        static void *add(void *unused) {
            const unsigned __int128 step = (unsigned __int128)1 << 64 | 1;
            for (int i = 0; i < 500; i++) {
                unsigned __int128 seen = 0, found;
                while ((found = __sync_val_compare_and_swap(&pair, seen, seen + step)) != seen)
                    seen = found;
            }
            return unused;
        }
        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, add, NULL);
            add(NULL);
            pthread_join(thread, NULL);
            printf(\"%d %d\\n\", (int)(pair >> 64), (int)pair);
        }",
    );
    for seed in 1..=8 {
        folder.tandem(&format!("run -m64 a.c --schedule {seed}")).exits(0).prints("1000 1000\n");
    }
}

#[test]
fn a_deadlock_names_each_thread_with_its_place() {
    let folder = with_program(include_str!("c/threads/a_deadlock_ends_the_run.c"));
    let report = [
        "error: deadlock: no thread can go on\n  thread 1 waits for thread 2 to end\n    --> a.c:25:",
        "in main\n  thread 2 waits for a mutex that thread 3 holds\n    --> a.c:14:",
        "in take_both\n  thread 3 waits for a mutex that thread 2 holds\n    --> a.c:14:",
    ];
    folder.tandem("run a.c --trace t").exits(134);
    for engine in ENGINES {
        folder.tandem(&format!("run a.c --engine {engine}")).exits(134).says(&report);
        folder.tandem(&format!("replay t a.c --engine {engine}")).exits(134).says(&report);
    }
    folder.tandem("check a.c").exits(0).says(&["agree", "deadlock"]);
}

#[test]
fn a_wait_that_a_handler_could_end_is_reported_and_goes_on() {
    let folder = with_program(
        "#include <pthread.h>
        #include <signal.h>
        static pthread_cond_t condition;
        static pthread_mutex_t mutex;
        static void wake(int number) { pthread_cond_signal(&condition); }
        int main(void) {
            signal(SIGTERM, wake);
            pthread_mutex_lock(&mutex);
            pthread_cond_wait(&condition, &mutex);
        }",
    );
    let run = folder.tandem("run a.c --timeout 0.5").exits(124);
    run.says(&["unless a signal's handler wakes one", "thread 1 waits for a condition variable", "a.c:9:13"]);
}

#[test]
fn a_fault_in_a_thread_has_that_threads_backtrace() {
    let folder = with_program(
        "#include <pthread.h>
        __attribute__((noinline)) static int read_at(int *place) { return *place; }
        static void *work(void *place) { return (void *)(long)(read_at(place) + 1); }
        int main(void) { pthread_t thread; pthread_create(&thread, 0, work, 0); pthread_join(thread, 0); }",
    );
    for engine in ENGINES {
        let run = folder.tandem(&format!("run a.c --engine {engine}")).exits(139);
        assert!(!run.stderr.contains("main"), "{run:?}");
        run.says(&["a.c:2:", "in read_at", "from a.c:3:", "in work"]);
    }
}

/// The input is given only when the worker has printed its result, so a reader that blocked them both would hang.
#[test]
fn a_thread_works_while_another_waits_for_standard_input() {
    let folder = with_program(
        "#include <pthread.h>
        #include <stdio.h>
        static void *work(void *unused) {
            long sum = 0;
            for (volatile int i = 0; i < 10000; i++) sum += i;
            printf(\"%ld\\n\", sum);
            fflush(stdout);
            return unused;
        }
        int main(void) {
            pthread_t worker;
            char line[16];
            pthread_create(&worker, NULL, work, NULL);
            fputs(fgets(line, sizeof line, stdin), stdout);
        }",
    );
    for engine in ENGINES {
        let mut command = folder.command(TANDEM);
        command.args(["run", "a.c", "--timeout", "60", "--trace", "t", "--engine", engine]);
        let mut run = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(run.stdout.take().unwrap());
        let mut printed = String::new();
        output.read_line(&mut printed).unwrap();
        run.stdin.take().unwrap().write_all(b"typed\n").unwrap();
        output.read_to_string(&mut printed).unwrap();
        assert!(run.wait().unwrap().success());
        assert_eq!(printed, "49995000\ntyped\n");
        folder.tandem("replay t a.c --engine dlx").exits(0).prints(&printed);
    }
}

#[test]
fn a_thousand_threads_work_together() {
    let folder = with_program(include_str!("../benches/workloads/threads/crowd.c"));
    for model in ["-m32", "-m64"] {
        folder.tandem(&format!("check a.c {model} -- 2")).exits(0).prints("1000 threads, 2 rounds: dd652f5e\n");
    }
}

#[test]
fn too_many_large_stacks_are_an_error_that_is_explained() {
    let folder = with_program(
        "#include <errno.h>
        #include <pthread.h>
        #include <unistd.h>
        static void *rest(void *unused) { pause(); return unused; }
        int main(void) {
            pthread_attr_t large;
            pthread_t thread;
            pthread_attr_init(&large);
            pthread_attr_setstacksize(&large, 64 << 20);
            int error;
            while (!(error = pthread_create(&thread, &large, rest, NULL))) continue;
            return error != EAGAIN;
        }",
    );
    folder.tandem("check a.c").exits(0).says(&["`pthread_create` fails", "smaller stacks", "a.c:11:"]);
}

#[test]
fn only_a_program_that_can_be_interrupted_has_scheduling_points() {
    let program = |call: &str| {
        format!(
            "#include <pthread.h>\n#include <signal.h>\n#include <stdlib.h>\n#include <unistd.h>
        volatile int flag; pthread_mutex_t mutex; int ends[2];
        int main(void) {{ {call}; return flag; }}"
        )
    };
    for (call, has_points) in [
        ("pthread_mutex_lock(&mutex), pipe(ends), alarm(1), system(0)", false),
        ("signal(SIGINT, exit)", true),
        ("pthread_create(0, 0, 0, 0)", true),
    ] {
        let cminor = with_program(&program(call)).tandem("emit cminor a.c").exits(0).stdout;
        assert_eq!(cminor.contains("__tandem_countdown"), has_points, "{call}");
    }
}

#[test]
fn the_flag_for_threads_declares_clocks_and_signals_in_a_strict_mode() {
    let folder = with_program(
        "#include <signal.h>\n#include <stdio.h>\n#include <time.h>
        static int getline(void) { return CLOCK_MONOTONIC + _REENTRANT; }
        int main(void) { sigset_t set; flockfile(stdout); return sigemptyset(&set) + getline(); }",
    );
    folder.tandem("run -std=c11 -pthread -Werror a.c").exits(2);
}
