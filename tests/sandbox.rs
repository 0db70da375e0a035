//! What the sandbox grants, and what it says when it is in a program's way.

mod support;

use support::{Folder, c_program};
use tandem::{Capture, Compiler, Engine, Outcome, Sandbox};

const HEADERS: &str = "errno fcntl pty sys/mman sys/stat termios time";

fn with_program(text: &str) -> Folder {
    let includes: String = HEADERS.split(' ').map(|name| format!("#include <{name}.h>\n")).collect();
    Folder::with(&[("build/a.c", &(includes + &c_program(text))), ("input.txt", "data")])
}

const READS_ITS_SURROUNDINGS: &str = r#"return !fopen("../input.txt", "r") + 2 * !getenv("HOME");"#;

#[test]
fn trust_grants_files_the_environment_children_and_descriptors() {
    let folder = with_program(
        r#"char text[5] = "";
        read(7, text, 4);
        printf("%s %s %s %d\n", text, getenv("KEPT"), getenv("SET"), system("exit 1") != 0 && fopen("../input.txt", "r"));"#,
    );
    let script = "cd build; KEPT=kept SET=old $TANDEM check a.c --trusted --env SET=new 7<../input.txt";
    folder.shell(script).exits(0).prints("data kept new 1\n");
}

#[test]
fn a_hint_fits_how_the_program_was_started() {
    let folder = with_program(READS_ITS_SURROUNDINGS);
    let grant = format!("--dir {}", folder.path("").canonicalize().unwrap().display());
    let command = folder.shell("cd build; HOME=/ $TANDEM run a.c").exits(3);
    command.says(&[&format!("`{grant}`"), "`--trusted`", "finds no HOME", "`--env HOME`"]);

    let built = folder.shell("cd build; $TANDEM cc a.c; HOME=/ ./a.out").exits(3);
    built.says(&[&format!("`TANDEM_RUN_FLAGS='{grant}'`"), "`TANDEM_RUN_FLAGS=--trusted`"]);
    folder.shell(&format!("cd build; HOME=/ TANDEM_RUN_FLAGS='{grant} --env HOME' ./a.out")).exits(0);

    let errors = Capture::default();
    let program = Compiler::new().file(folder.path("build/a.c")).compile().unwrap();
    let sandbox = Sandbox::new().working_dir(folder.path("build")).env("HOME", "/").stderr(&errors);
    assert_eq!(program.run(Engine::Jit, &sandbox).unwrap(), Outcome::Exit(1));
    assert!(String::from_utf8(errors.contents()).unwrap().contains("`Sandbox::dir`"));
    assert_eq!(program.run(Engine::Jit, &sandbox.trusted()).unwrap(), Outcome::Exit(0));
}

#[test]
fn no_hint_comes_where_a_grant_would_not_help() {
    let folder =
        with_program(r#"return fopen("/no such file", "r") || fopen("/proc/self/maps", "r") || getenv("HOME");"#);
    assert_eq!(folder.shell("env -u HOME $TANDEM run build/a.c").exits(0).stderr, "");
}

#[test]
fn files_that_are_left_in_the_private_folder_are_named() {
    let folder = with_program(r#"tmpfile(); fopen("/tmp/result.txt", "w");"#);
    folder.tandem("run build/a.c").exits(0).says(&["leaves /tmp/result.txt in", "`--dir /tmp`"]);
}

#[test]
fn only_a_trusted_program_writes_over_a_file_that_it_was_to_append_to() {
    let folder = with_program(r#"fcntl(1, F_SETFL, 0); lseek(1, 0, SEEK_SET); write(1, "x", 1);"#);
    folder.shell("$TANDEM run build/a.c >>input.txt; cat input.txt").exits(0).prints("datax").says(&["`--trusted`"]);
    folder.shell("$TANDEM run build/a.c --trusted >>input.txt; cat input.txt").exits(0).prints("xatax");
}

#[test]
fn a_standard_stream_that_is_closed_stays_so() {
    let folder = with_program(r#"return write(1, "x", 1) < 0 && errno == EBADF && open("input.txt", O_RDONLY) == 1;"#);
    folder.shell("$TANDEM run build/a.c >&-").exits(1);
}

#[test]
fn a_terminal_has_settings_and_a_size() {
    let folder = with_program(
        r#"int master, slave;
        struct termios settings;
        struct winsize size = {24, 132};
        char byte = 0;
        if (openpty(&master, &slave, NULL, NULL, &size) < 0) return 1;
        tcgetattr(slave, &settings);
        printf("%d %d", !!(settings.c_lflag & ICANON), settings.c_cc[VEOF]);
        cfmakeraw(&settings);
        tcsetattr(slave, TCSAFLUSH, &settings);
        write(master, "\r", 1);
        read(slave, &byte, 1);
        size.ws_col = 0;
        ioctl(slave, TIOCGWINSZ, &size);
        printf(" %d %d %.9s\n", byte, size.ws_col, ttyname(slave));"#,
    );
    for machine in ["vamp", "textbook"] {
        let run = folder.tandem(&format!("check build/a.c --trusted --machine {machine}"));
        run.exits(0).prints("1 4 13 132 /dev/pts/\n");
    }
    folder.tandem("run build/a.c").exits(1).says(&["/dev/ptmx"]);
}

#[test]
fn the_hosts_zone_is_read_as_an_event() {
    let folder = with_program(r#"time_t time = 0; printf("%s", ctime(&time));"#);
    let printed = "Thu Jan  1 09:00:00 1970\n";
    folder.shell("TZ=JST-9 $TANDEM run build/a.c --trace t").exits(0).prints(printed);
    folder.shell("TZ=UTC0 $TANDEM replay t build/a.c --engine dlx").exits(0).prints(printed);
}

#[test]
#[ignore = "needs tzdata"]
fn a_zone_is_found_by_its_name() {
    let folder = with_program(r#"time_t time = 1720000000; printf("%s", ctime(&time));"#);
    folder.tandem("check build/a.c --env TZ=America/New_York").exits(0).prints("Wed Jul  3 05:46:40 2024\n");
    folder.shell("TZ=:Asia/Kolkata $TANDEM check build/a.c").exits(0).prints("Wed Jul  3 15:16:40 2024\n");
}

#[test]
fn a_shared_mapping_is_written_back_at_any_end() {
    for (end, status) in [("return 0", 0), ("_exit(3)", 3), ("abort()", 134)] {
        let map = r#"char *text = mmap(0, 4, PROT_WRITE, MAP_SHARED, open("input.txt", O_RDWR), 0);"#;
        let folder = with_program(&format!("{map} *text = 'D'; {end};"));
        folder.tandem("run build/a.c").exits(status);
        assert_eq!(folder.read("input.txt"), b"Data");
    }
}

#[test]
fn a_lock_outlasts_changes_by_name() {
    let folder = with_program(
        r#"int main(int argc, char **argv) {
            struct flock lock = {.l_type = F_WRLCK};
            int is_refused = fcntl(open("input.txt", O_RDWR), F_SETLK, &lock) < 0;
            if (argc > 1) return is_refused;
            if (utimensat(AT_FDCWD, "input.txt", NULL, 0) || truncate("input.txt", 1) || chmod("input.txt", 0600))
                return 2;
            return system("$TANDEM run build/a.c -- probe") == 0;
        }"#,
    );
    folder.tandem("run build/a.c --trusted").exits(0);
}
