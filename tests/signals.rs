//! Signals from outside and from timers, and the traces of the runs that they change.

mod support;

use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStdout, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use support::{Finished, Folder, TANDEM};

const ENGINES: [&str; 4] = ["jit", "dlx", "dlx-jit", "cminor"];

/// A program that handles SIGINT and SIGTERM, says that it is ready, and then does `rest`.
fn with_handlers(rest: &str) -> Folder {
    let program = format!(
        "#include <errno.h>\n#include <signal.h>\n#include <stdio.h>\n#include <unistd.h>
        static volatile sig_atomic_t caught;
        static void handle(int number) {{ caught = number; write(1, \"handled\\n\", 8); }}
        int main(void) {{
            sigaction(SIGINT, &(struct sigaction){{.sa_handler = handle}}, NULL);
            sigaction(SIGTERM, &(struct sigaction){{.sa_handler = handle}}, NULL);
            write(1, \"ready\\n\", 6);
            {rest}
        }}"
    );
    Folder::with(&[("a.c", &program)])
}

/// A command whose standard input stays open and empty.
struct Running {
    child: Child,
    output: BufReader<ChildStdout>,
    printed: String,
}

impl Running {
    /// A test may itself have been started with Ctrl-C ignored, which the command must not inherit.
    fn start(folder: &Folder, line: &str) -> Self {
        Self::start_with("--default-signal", folder, line)
    }

    /// Takes the option of `env` for the actions of signals.
    fn start_with(actions: &str, folder: &Folder, line: &str) -> Self {
        let mut command = folder.command("env");
        command.args([actions, TANDEM]).args(line.split_whitespace()).args(["--timeout", "60"]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        Self { child, output, printed: String::new() }
    }

    /// Waits for the next line of output, and then sends the signal.
    fn signal_after_line(mut self, folder: &Folder, signal: &str) -> Self {
        self.output.read_line(&mut self.printed).unwrap();
        folder.shell(&format!("kill -{signal} {}", self.child.id())).exits(0);
        self
    }

    /// The same with SIGTERM, and gives a byte of input at once.
    fn terminate_and_answer(mut self) -> Self {
        self.output.read_line(&mut self.printed).unwrap();
        kill(Pid::from_raw(self.child.id() as i32), Signal::SIGTERM).unwrap();
        self.child.stdin.as_mut().unwrap().write_all(b"x").unwrap();
        self
    }

    fn finish(mut self) -> Finished {
        let _input = self.child.stdin.take();
        self.output.read_to_string(&mut self.printed).unwrap();
        Finished { stdout: self.printed, ..self.child.wait_with_output().unwrap().into() }
    }
}

#[test]
fn a_handler_runs_in_a_busy_loop_and_is_replayed_at_the_same_round() {
    let folder = with_handlers("long rounds = 0; while (!caught) rounds++; printf(\"%d %ld\\n\", caught, rounds);");
    for (signal, number) in [("INT", 2), ("TERM", 15)] {
        // The slowest engine records, so that the others have few rounds to replay.
        let running = Running::start(&folder, "run a.c --engine cminor --trace t");
        let printed = running.signal_after_line(&folder, signal).finish().exits(0).stdout;
        assert!(printed.starts_with(&format!("ready\nhandled\n{number} ")), "{printed}");
        for engine in ENGINES {
            folder.tandem(&format!("replay t a.c --engine {engine}")).exits(0).prints(&printed);
        }
    }
}

#[test]
fn a_handler_runs_on_every_engine_and_once_in_a_check() {
    let folder = with_handlers("while (!caught) continue; return caught;");
    for engine in ENGINES {
        let running = Running::start(&folder, &format!("run a.c --engine {engine}"));
        running.signal_after_line(&folder, "TERM").finish().exits(15).prints("ready\nhandled\n");
    }
    let check = Running::start(&folder, "check a.c").signal_after_line(&folder, "INT").finish();
    check.exits(0).prints("ready\nhandled\n").says(&["exit with status 2"]);
}

#[test]
fn a_signal_interrupts_a_read_and_a_sleep() {
    for wait in ["getchar() == EOF && errno == EINTR", "sleep(100) > 0"] {
        let folder = with_handlers(&format!("return {wait} ? caught : 0;"));
        Running::start(&folder, "run a.c --trace t").signal_after_line(&folder, "TERM").finish().exits(15);
        folder.tandem("replay t a.c --engine dlx").exits(15).prints("ready\nhandled\n");
    }
}

/// Each program may notice the signal before the input or after it, so it runs many times.
#[test]
fn a_signal_that_was_sent_before_some_input_is_handled_before_what_follows_that() {
    const RUNS: usize = 20;
    let read = "char byte; while (read(0, &byte, 1) < 0) continue;";
    let poll = "while (poll(&(struct pollfd){0, POLLIN}, 1, 0) < 1) continue;";
    for (wait, then) in [(read, ""), (read, "signal(SIGTERM, SIG_DFL);"), (poll, "signal(SIGTERM, SIG_IGN);")] {
        let folder = with_handlers(&format!("{wait} {then} return caught;"));
        for _ in 0..RUNS {
            let running = Running::start(&folder, "run a.c -include poll.h --trace t");
            running.terminate_and_answer().finish().exits(15).prints("ready\nhandled\n");
        }
        folder.tandem("replay t a.c -include poll.h --engine dlx").exits(15).prints("ready\nhandled\n");
    }
}

#[test]
fn a_signal_from_a_child_is_handled_before_what_follows_the_wait_for_its_end() {
    let folder = with_handlers(
        r#"for (int round = 0; round < 100; round++, caught = 0) {
            pid_t child;
            posix_spawn(&child, "/bin/sh", NULL, NULL, (char *[]){"sh", "-c", "kill $PPID", NULL}, (char *[]){NULL});
            while (waitpid(child, NULL, 0) < 0) continue;
            if (!caught) return 1;
        }"#,
    );
    Running::start(&folder, "run a.c -include spawn.h -include sys/wait.h --trusted").finish().exits(0);
}

#[test]
fn a_second_ctrl_c_ends_the_run() {
    let folder = with_handlers("for (;;) pause();");
    let running = Running::start(&folder, "run a.c --trace t").signal_after_line(&folder, "INT");
    running.signal_after_line(&folder, "INT").finish().exits(130).prints("ready\nhandled\n").says(&["interrupted"]);
    folder.tandem("replay t a.c --engine dlx").exits(130).prints("ready\nhandled\n");
}

#[test]
fn a_signal_that_finds_no_scheduling_point_is_mentioned() {
    let folder = Folder::with(&[(
        "a.c",
        "#include <signal.h>\n#include <stdlib.h>\n#include <unistd.h>
        int main(void) {
            signal(SIGALRM, exit);
            ualarm(100000, 0);
            for (unsigned odd = getpid() | 1; odd; odd += 2) continue;
        }",
    )]);
    let mut running = Running::start(&folder, "run a.c");
    let mut message = String::new();
    BufReader::new(running.child.stderr.take().unwrap()).read_line(&mut message).unwrap();
    running.child.kill().unwrap();
    assert_eq!(running.child.wait().unwrap().signal(), Some(Signal::SIGKILL as i32), "it was still running");
    assert!(message.contains("SIGALRM waits for the program to reach a scheduling point"), "{message}");
}

#[test]
fn handlers_leave_no_looks_in_a_trace() {
    let folder = with_handlers("for (volatile int i = 0; i < 100000; i++) continue;");
    Running::start(&folder, "run a.c --trace t --max-events 7").finish().exits(0);
    folder.tandem("trace show t --call look").exits(0).prints("");
    folder.tandem("replay t a.c --engine strict").exits(0);
    folder.tandem("check a.c --all-stages").exits(0).says(&["all 5 engines"]);
}

#[test]
fn a_timer_that_kills_is_checked_and_replayed() {
    for rest in ["for (;;) continue;", "for (;;) time(0);", "sleep(100);"] {
        let program = format!("#include <time.h>\n#include <unistd.h>\nint main(void) {{ ualarm(30000, 0); {rest} }}");
        let folder = Folder::with(&[("a.c", &program)]);
        folder.tandem("check a.c").exits(0).says(&["agree", "killed by SIGALRM"]);
        folder.tandem("run a.c --engine dlx --trace t").exits(142);
        for engine in ENGINES {
            folder.tandem(&format!("replay t a.c --engine {engine}")).exits(142).says(&["killed by SIGALRM"]);
        }
    }
}

#[test]
fn a_program_that_a_timer_has_killed_makes_no_further_call() {
    // To ask for the time that is left has the timer ring, if it is due.
    let folder = with_handlers(
        r#"struct itimerval left;
        ualarm(1000, 0);
        do getitimer(ITIMER_REAL, &left); while (left.it_value.tv_usec);
        write(1, "alive\n", 6);"#,
    );
    for engine in ENGINES {
        folder.tandem(&format!("run a.c -include sys/time.h --engine {engine}")).exits(142).prints("ready\n");
    }
}

#[test]
fn standard_input_can_be_read_without_blocking() {
    let folder = Folder::with(&[(
        "a.c",
        "#include <errno.h>\n#include <fcntl.h>\n#include <unistd.h>
        int main(void) { char byte; fcntl(0, F_SETFL, O_NONBLOCK); return read(0, &byte, 1) < 0 && errno == EAGAIN; }",
    )]);
    Running::start(&folder, "run a.c").finish().exits(1);
}

#[test]
fn a_signal_that_was_blocked_at_the_start_waits_until_the_program_lets_it_in() {
    let folder = with_handlers(
        r#"sigset_t set;
        raise(SIGUSR1);
        do usleep(1000), sigpending(&set); while (!sigismember(&set, SIGTERM));
        printf("%d %d\n", sigismember(&set, SIGUSR1), caught);
        sigprocmask(SIG_BLOCK, NULL, &set);
        sigdelset(&set, SIGTERM);
        sigprocmask(SIG_SETMASK, &set, NULL);
        return caught;"#,
    );
    for engine in ENGINES {
        let line = format!("run a.c --engine {engine} --trace t");
        let running = Running::start_with("--block-signal=TERM,USR1", &folder, &line);
        running.signal_after_line(&folder, "TERM").finish().exits(15).prints("ready\nhandled\n1 0\n");
        folder.tandem("replay t a.c").exits(15).prints("ready\nhandled\n1 0\n");
    }
}

#[test]
fn a_signal_that_was_ignored_at_the_start_is_so_until_the_program_handles_it() {
    let folder = Folder::with(&[(
        "a.c",
        "#include <signal.h>\n#include <stdio.h>\n#include <unistd.h>
        int main(void) {
            sigset_t all, none;
            sigfillset(&all);
            sigprocmask(SIG_BLOCK, &all, &none);
            sigprocmask(SIG_SETMASK, &none, NULL);
            printf(\"%d\\n\", signal(SIGINT, _exit) == SIG_IGN);
            fflush(stdout);
            usleep(100000);
            puts(\"not hung up\");
            fflush(stdout);
            pause();
        }",
    )]);
    let running = Running::start_with("--ignore-signal=HUP,INT", &folder, "run a.c");
    let running = running.signal_after_line(&folder, "HUP").signal_after_line(&folder, "INT");
    running.finish().exits(2).prints("1\nnot hung up\n");
}

#[test]
fn a_signal_that_was_ignored_at_the_start_can_get_its_default_action_back() {
    let folder = with_handlers(r#"signal(SIGHUP, SIG_DFL); write(1, "reset\n", 6); pause();"#);
    let running = Running::start_with("--ignore-signal=HUP", &folder, "run a.c");
    let running = running.signal_after_line(&folder, "WINCH").signal_after_line(&folder, "HUP");
    assert_eq!(running.child.wait_with_output().unwrap().status.signal(), Some(Signal::SIGHUP as i32));
}
