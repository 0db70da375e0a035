//! Host programs that a guest starts, and what it is told of the calls that it cannot make.

mod support;

use support::{Folder, c_program};
use tandem::{Capture, Compiler, Engine, Outcome, Sandbox};

const HEADERS: &str = "dlfcn errno fcntl pthread signal spawn sys/socket sys/wait";

fn with_program(text: &str) -> Folder {
    let includes: String = HEADERS.split(' ').map(|name| format!("#include <{name}.h>\n")).collect();
    Folder::with(&[("a.c", &(includes + &c_program(text)))])
}

/// The output is that of gcc's build.
#[track_caller]
fn checks(text: &str, expected: &str) {
    for model in ["-m32", "-m64"] {
        with_program(text).tandem(&format!("check a.c --allow-run --env NAME=value {model}")).exits(0).prints(expected);
    }
}

#[test]
fn system_gives_the_status() {
    checks(
        r#"printf("%d\n", system(NULL) != 0), fflush(stdout);
        int exited = system("echo $NAME; exit 3"), killed = system("kill -TERM $$");
        printf("%d %d %d\n", WEXITSTATUS(exited), WIFSIGNALED(killed), WTERMSIG(killed));"#,
        "1\nvalue\n3 1 15\n",
    );
}

#[test]
fn popen_reads_and_writes_and_closes_other_pipes_in_the_child() {
    checks(
        r#"FILE *first = popen("sort", "w"), *second = popen("wc -c; exit 2", "w");
        fputs("b\na\n", first);
        for (int i = 0; i < 100000; i++) fputs("many", second);
        int statuses[] = {pclose(first), pclose(second)};
        FILE *input = popen("seq 20000", "r");
        long sum = 0;
        for (int number; fscanf(input, "%d", &number) == 1;) sum += number;
        printf("%d %d %ld %d\n", statuses[0], WEXITSTATUS(statuses[1]), sum, pclose(input));"#,
        "a\nb\n400000\n0 2 200010000 0\n",
    );
}

#[test]
fn posix_spawn_follows_its_file_actions() {
    checks(
        r#"int ends[2], status, hidden = open("hidden", O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
        pid_t child;
        posix_spawn_file_actions_t actions;
        pipe(ends);
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, ends[1], 7);
        posix_spawn_file_actions_addclose(&actions, ends[0]);
        posix_spawn_file_actions_addopen(&actions, 1, "out", O_WRONLY | O_CREAT, 0600);
        char *arguments[] = {"sh", "-c", "echo $A >&7; echo file; test ! -e /proc/$$/fd/3", NULL};
        printf("%d ", posix_spawnp(&child, "sh", &actions, NULL, arguments, (char *[]){"A=pipe", NULL}));
        close(ends[1]);
        char text[16] = "";
        printf("%d ", waitpid(child, &status, 0) == child);
        printf("%d %d ", hidden, status);
        read(ends[0], text, sizeof text - 1);
        read(open("out", O_RDONLY), text + strlen(text), 5);
        printf("%s%d ", text, posix_spawn(&child, "/absent", NULL, NULL, arguments, NULL) == ENOENT);
        printf("%d\n", wait(NULL) < 0 && errno == ECHILD);"#,
        "0 1 3 0 pipe\nfile\n1 1\n",
    );
}

#[test]
fn a_child_can_be_signalled_and_its_end_is_a_signal() {
    checks(
        r#"static volatile sig_atomic_t ended;
        static void note(int number, siginfo_t *info, void *context) { ended = info->si_pid; }
        int main(void) {
            pid_t child;
            int status;
            sigaction(SIGCHLD, &(struct sigaction){.sa_sigaction = note, .sa_flags = SA_SIGINFO}, NULL);
            posix_spawnp(&child, "sleep", NULL, NULL, (char *[]){"sleep", "100", NULL}, NULL);
            printf("%d ", waitpid(child, &status, WNOHANG));
            kill(child, SIGKILL);
            while (!ended) continue;
            printf("%d ", ended == child && waitpid(-1, &status, 0) == child);
            printf("%d\n", WTERMSIG(status));
        }"#,
        "0 1 9\n",
    );
}

#[test]
fn other_threads_run_while_one_waits_for_its_child() {
    checks(
        r#"static void *release(void *unused) { usleep(1000); fclose(fopen("go", "w")); return unused; }
        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, release, NULL);
            printf("%d\n", system("until test -e go; do sleep 0.01; done"));
        }"#,
        "0\n",
    );
}

#[test]
fn a_check_starts_a_child_once_and_a_replay_starts_none() {
    let folder = with_program(r#"return WEXITSTATUS(system("echo ran >> log; exit 5"));"#);
    folder.tandem("check a.c --allow-run --all-stages").exits(0).says(&["all 5 engines", "status 5"]);
    folder.tandem("run a.c --allow-run --trace t").exits(5);
    for engine in ["jit", "dlx", "strict"] {
        folder.tandem(&format!("replay t a.c --engine {engine}")).exits(5);
    }
    assert_eq!(folder.read("log"), b"ran\nran\n");
}

#[test]
fn a_child_shares_streams_that_are_in_memory() {
    let source = c_program(r#"system("read line; echo got $line"); putchar(getchar());"#);
    let output = Capture::default();
    let sandbox = Sandbox::new().allow_run().stdin("one\ntwo").stdout(&output);
    let outcome = Compiler::new().source("a.c", source).compile().unwrap().run(Engine::Jit, &sandbox).unwrap();
    assert_eq!(outcome, Outcome::Exit(0));
    assert_eq!(output.contents(), b"got one\nt");
}

#[test]
fn the_private_temporary_folder_is_explained() {
    let folder = with_program(r#"fclose(fopen("/tmp/only-here", "w")); return system("test -e /tmp/only-here") != 0;"#);
    folder.tandem("run a.c --allow-run").exits(1).says(&["/tmp is private", "--dir /tmp"]);
}

#[test]
fn the_help_says_that_children_are_outside_the_sandbox() {
    let help = Folder::with(&[]).tandem("run --help").exits(0).stdout;
    assert!(help.contains("--allow-run") && help.contains("outside the sandbox"), "{help}");
}

#[test]
fn a_call_that_fails_because_of_tandem_says_so_once_with_its_place() {
    for (call, function, reason) in [
        ("system(\"touch ran\") == -1 && errno == ENOSYS", "system", "--allow-run"),
        ("!popen(\"touch ran\", \"r\") && errno == ENOSYS", "popen", "--allow-run"),
        (
            "posix_spawnp(0, \"touch\", 0, 0, (char *[]){\"touch\", \"ran\", 0}, 0) == ENOSYS",
            "posix_spawnp",
            "--allow-run",
        ),
        ("fork() == -1 && errno == ENOSYS", "fork", "one process"),
        ("socket(AF_INET, SOCK_STREAM, 0) == -1", "socket", "no network"),
        ("!dlopen(\"libm.so\", RTLD_NOW)", "dlopen", "dynamic loading"),
    ] {
        let folder =
            with_program(&format!("int fails = 0;\nfor (int i = 0; i < 3; i++)\nfails += {call};\nreturn fails != 3;"));
        for command in ["run a.c", "run a.c --engine dlx", "run a.c --engine strict", "check a.c"] {
            let run = folder.tandem(command).exits(0).says(&[reason, "a.c:20:", "in main"]);
            assert_eq!(run.stderr.matches(&format!("`{function}` fails")).count(), 1, "{run:?}");
        }
        assert!(!folder.path("ran").exists());
    }
}

#[test]
fn a_call_that_would_fail_on_linux_too_says_nothing() {
    let folder = with_program(
        r#"int file = creat("file", 0600);
        printf("%d %d ", fchown(file, getuid(), -1), chown("file", 0, 0) < 0 && errno == EPERM);
        printf("%d\n", wait(NULL) < 0 && errno == ECHILD);"#,
    );
    assert_eq!(folder.tandem("run a.c").exits(0).prints("0 1 1\n").stderr, "");
}

#[test]
fn the_child_of_vfork_has_its_own_descriptors_until_it_starts_a_program() {
    checks(
        r#"int ends[2], status;
        char text[16] = "";
        pipe(ends);
        pid_t child = vfork();
        if (child == 0) {
            dup2(ends[1], 1), close(ends[0]), chdir("/tmp");
            signal(SIGINT, SIG_DFL);
            execlp("echo", "echo", "from", "child", (char *)0);
            _exit(1);
        }
        close(ends[1]);
        read(ends[0], text, sizeof text - 1);
        printf("%s%d", text, waitpid(child, &status, 0) == child && access("a.c", F_OK) == 0);
        if (vfork() == 0) {
            execl("/no such program", "absent", (char *)0);
            _exit(errno);
        }
        wait(&status);
        printf(" %d\n", WEXITSTATUS(status));"#,
        "from child\n1 2\n",
    );
}

#[test]
fn a_program_that_calls_exec_ends_as_its_successor_does() {
    let folder = with_program(r#"execvp("./script", (char *[]){"script", "word", NULL}); return 1;"#);
    folder.write("script", "echo $1; exit 5");
    folder.shell("chmod +x script; $TANDEM run a.c --allow-run").exits(5).prints("word\n");
    folder.tandem("run a.c").exits(1).says(&["`execvp` fails", "--allow-run"]);
}

#[test]
fn a_child_inherits_the_signals_that_are_ignored() {
    checks(
        r#"signal(SIGTERM, SIG_IGN), signal(SIGPIPE, SIG_IGN);
        printf("%d", system("kill -TERM $$; kill -PIPE $$; exit 4") >> 8);
        signal(SIGPIPE, SIG_DFL);
        printf(" %d\n", WTERMSIG(system("kill -PIPE $$")));"#,
        "4 13\n",
    );
}

#[test]
fn a_program_inherits_that_a_broken_pipe_is_ignored() {
    let folder = with_program(r#"while (write(1, "x", 1) == 1) continue; return errno == EPIPE ? 7 : 0;"#);
    folder.shell("trap '' PIPE; { $TANDEM run a.c || echo $? >status; } | true").exits(0);
    assert_eq!(folder.read("status"), b"7\n");
}

#[test]
fn a_built_program_ends_by_the_signal_itself() {
    let folder = with_program(
        r#"int main(int argc, char **argv) {
            if (argc > 1) raise(SIGALRM);
            printf("%d\n", WTERMSIG(system("exec ./a.out child")));
        }"#,
    );
    let run = folder.shell("$TANDEM cc a.c; TANDEM_RUN_FLAGS=--trusted ./a.out").exits(0).prints("14\n");
    assert_eq!(run.stderr, "");
}
