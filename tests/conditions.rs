//! What a Unix user expects of a command when its surroundings are not ideal.

mod support;

use std::io::{Read, Write};
use std::process::Stdio;

use support::{Folder, c_program};

fn with_program(text: &str) -> Folder {
    Folder::with(&[("a.c", &c_program(text))])
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = with_program("for (;;) puts(\"line\");");
    let finished = folder.shell("{ $TANDEM run a.c || echo $? > status; } | head -1").exits(0).prints("line\n");
    assert_eq!((finished.stderr.as_str(), &folder.read("status")[..]), ("", &b"141\n"[..]));
    assert_eq!(folder.shell("$TANDEM emit dlx a.c | head -0").exits(0).stderr, "");
}

#[test]
fn a_full_disk_is_an_error_and_loses_nothing() {
    let folder = with_program("puts(\"text\"); if (fflush(stdout)) { perror(\"a\"); return 9; }");
    folder.shell("$TANDEM run a.c > /dev/full").exits(9).says(&["No space left"]);
    folder.tandem("run a.c --trace /dev/full").exits(125).says(&["cannot write the trace", "No space left"]);
    folder.tandem("build a.c -o /dev/full").exits(2).says(&["No space left"]);
    folder.write("a.elf", "older");
    folder.shell("trap '' XFSZ; ulimit -f 1; $TANDEM build a.c -o a.elf").exits(2).says(&["cannot write `a.elf`"]);
    assert_eq!(folder.read("a.elf"), b"older");
}

#[test]
fn short_reads_and_writes_lose_no_byte() {
    let folder = with_program("char line[16]; return fread(line, 1, 6, stdin) != 6 || memcmp(line, \"abcdef\", 6);");
    folder
        .shell("{ printf ab; sleep 0.5; printf cd; sleep 0.1; printf ef; } | $TANDEM check a.c")
        .exits(0)
        .says(&["status 0"]);
    // The limit on a file's size cuts the first write short, and refuses the next.
    folder.write("a.c", c_program("static char text[40000]; return fwrite(text, 1, sizeof text, stdout) / 512;"));
    folder.shell("trap '' XFSZ; ulimit -f 3; $TANDEM run --no-cache a.c > out").exits(3);
    assert_eq!(folder.read("out").len(), 3 * 512);
}

#[test]
fn poll_waits_for_a_pipe() {
    let text = "#include <poll.h>
        int main(void) {
            struct pollfd input = {0, POLLIN};
            int before = poll(&input, 1, 20);
            fclose(fopen(\"asked\", \"w\"));
            printf(\"%d %d\", before, poll(&input, 1, -1));
        }";
    let writer = "timeout 60 sh -c 'until [ -e asked ]; do sleep 0.1; done; echo'";
    with_program(text).shell(&format!("{writer} | $TANDEM check a.c")).exits(0).prints("0 1");
}

#[test]
#[ignore = "needs script"]
fn a_prompt_shows_before_its_answer_is_read_and_ctrl_c_interrupts() {
    let folder = with_program(
        "int n; printf(\"number? \"); scanf(\"%d\", &n); printf(\"twice %d\\n\", 2 * n); getchar(); getchar();",
    );
    let mut script = folder.command("script");
    script.args(["-qec", "exec $TANDEM run a.c", "/dev/null"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut terminal = script.spawn().unwrap();
    let (mut keys, mut screen, mut shown) =
        (terminal.stdin.take().unwrap(), terminal.stdout.take().unwrap(), String::new());
    for (awaited, typed) in [("number? ", "21\n"), ("twice 42", "\x03"), ("interrupted", "")] {
        while !shown.contains(awaited) {
            let mut byte = [0];
            screen.read_exact(&mut byte).unwrap_or_else(|_| panic!("no `{awaited}` in {shown:?}"));
            shown.push(byte[0].into());
        }
        keys.write_all(typed.as_bytes()).unwrap();
    }
    assert_eq!(terminal.wait().unwrap().code(), Some(130));
}

#[test]
#[ignore = "needs script"]
fn colour_needs_a_terminal_and_no_no_color() {
    let folder = Folder::with(&[("a.c", "int")]);
    let on_terminal =
        |setting| folder.shell(&format!("{setting} script -qc '$TANDEM run a.c' /dev/null < /dev/null")).stdout;
    assert!(on_terminal("NO_COLOR=").contains("\x1B["));
    for plain in [on_terminal("NO_COLOR=1"), folder.tandem("run a.c").stderr] {
        assert!(plain.contains("error") && !plain.contains('\x1B'), "{plain:?}");
    }
}

#[test]
fn blocked_signals_do_not_hide_a_fault_or_a_time_limit() {
    for (text, status, message) in [("*(volatile int *)0 = 1;", 139, "null pointer"), ("for (;;);", 124, "time limit")]
    {
        let script = "timeout -s KILL 60 env --block-signal $TANDEM run --timeout 1 a.c";
        with_program(text).shell(script).exits(status).says(&[message]);
    }
}

#[test]
fn an_unwritable_cache_goes_unnoticed() {
    let finished = with_program("puts(\"ran\");").shell("TANDEM_CACHE_DIR=a.c/below $TANDEM run a.c");
    assert_eq!(finished.exits(0).prints("ran\n").stderr, "");
}

#[test]
fn too_little_address_space_is_named() {
    let folder = with_program("");
    for (kilobytes, engine) in [(900_000, "jit"), (4_000_000, "jit"), (4_000_000, "dlx"), (6_000_000, "dlx-jit")] {
        folder
            .shell(&format!("ulimit -v {kilobytes}; $TANDEM run --engine {engine} a.c"))
            .exits(125)
            .says(&["ulimit -v"]);
    }
}
