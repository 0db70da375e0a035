//! What the C library's tests in `c/library` cannot show: that its headers stand alone, its notices, the state that it
//! leaves behind, and its speed on long inputs.

mod support;

use std::fs;
use std::path::Path;

use support::{Folder, c_program};

fn with_program(headers: &str, text: &str) -> Folder {
    let includes: String = headers.split_whitespace().map(|name| format!("#include <{name}.h>\n")).collect();
    Folder::with(&[("a.c", &format!("#define _GNU_SOURCE\n{includes}{}", c_program(text)))])
}

#[test]
fn every_header_compiles_alone() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("libc/include");
    let folder = Folder::with(&[]);
    let mut files = String::new();
    for part in ["", "arpa/", "net/", "netinet/", "sys/"] {
        let names = fs::read_dir(root.join(part)).unwrap().map(|entry| entry.unwrap().file_name());
        for header in names.map(|name| format!("{part}{}", name.display())).filter(|name| name.ends_with(".h")) {
            let file = format!("{}.c", header.replace('/', "_"));
            folder.write(&file, format!("#include <{header}>\n"));
            files += &format!(" {file}");
        }
    }
    for mode in ["-std=c89", "-m64 -D_GNU_SOURCE"] {
        folder.tandem(&format!("cc -fsyntax-only -Werror {mode}{files}")).exits(0);
    }
}

#[test]
fn what_cannot_work_fails_by_name() {
    let calls = [
        ("getaddrinfo", r#"getaddrinfo("a.invalid", "80", NULL, &(struct addrinfo *){0}) == EAI_NONAME"#),
        ("gethostbyname", r#"!gethostbyname("a.invalid") && h_errno == HOST_NOT_FOUND"#),
        ("getservbyname", r#"!getservbyname("http", "tcp")"#),
        ("getifaddrs", "getifaddrs(&(struct ifaddrs *){0}) == -1"),
        ("iconv_open", r#"iconv_open("UTF-8", "EUC-JP") == (iconv_t)-1 && errno == EINVAL"#),
        ("shmget", "shmget(IPC_PRIVATE, 1, 0) == -1 && errno == ENOSYS"),
        ("mq_open", r#"mq_open("/queue", O_RDONLY) == -1 && errno == ENOSYS"#),
        ("getutxent", "!getutxent()"),
        ("backtrace", "backtrace((void *[4]){0}, 4) == 0"),
        ("syslog", r#"(syslog(LOG_ERR, "lost"), 1)"#),
        ("mallinfo2", "!mallinfo2().arena"),
        ("fesetround", "fesetround(FE_TONEAREST + 1) != 0"),
        ("fetestexcept", "!fetestexcept(FE_ALL_EXCEPT)"),
        ("catopen", r#"catopen("./messages.cat", 0) == (nl_catd)-1"#),
    ];
    let headers = "errno execinfo fenv iconv ifaddrs malloc mqueue netdb nl_types sys/shm syslog utmpx";
    let text: String = calls.iter().map(|(name, call)| format!("if (!({call})) puts(\"{name}\");\n")).collect();
    let run = with_program(headers, &text).tandem("check a.c").exits(0).prints("");
    for (name, _) in calls {
        assert!(run.stderr.contains(&format!("`{name}` fails")), "{name}: {run:?}");
    }
}

#[test]
fn a_countrys_locale_gives_only_its_encoding() {
    let folder = with_program(
        "langinfo locale",
        r#"printf("%s ", setlocale(LC_ALL, ""));
        printf("%s %d ", nl_langinfo(CODESET), !setlocale(LC_NUMERIC, "de_DE.UTF-8"));
        puts(setlocale(LC_ALL, "en_US.UTF-8"));"#,
    );
    folder.tandem("run a.c --env LANG=de_DE.UTF-8").exits(0).prints("C.UTF-8 UTF-8 1 en_US.UTF-8\n").says(&["are C's"]);
}

#[test]
fn unread_input_is_left_for_the_next_program() {
    for ending in ["", "fclose(stdin);"] {
        let folder = with_program("", &format!("char line[9]; fgets(line, sizeof line, stdin); {ending}"));
        folder.write("lines", "first\nsecond\n");
        folder.shell("($TANDEM run a.c; cat) < lines").exits(0).prints("second\n");
    }
}

/// Each of these would take hours if it were quadratic.
#[test]
fn searches_are_linear() {
    let folder = with_program(
        "string wchar",
        r#"enum { RUN = 1 << 20 };
        static char text[2 * RUN + 2];
        static wchar_t wide[2 * RUN + 2];
        for (int i = 0; i <= 2 * RUN; i++)
            wide[i] = text[i] = i < 2 * RUN ? 'x' : 'y';
        char *end = text + RUN;
        printf("%d%d", strstr(text, end) == end, strcasestr(text, end) == end);
        printf("%d%d", memmem(text, 2 * RUN + 1, end, RUN + 1) == end, wcsstr(wide, wide + RUN) == wide + RUN);
        int count = 0;
        for (char *p = text; (p = strcasestr(p, "X")); p++)
            count++;
        for (wchar_t *p = wide; (p = wcschr(p, 'x')); p++)
            count--;
        for (int i = 0; i < RUN / 16; i++)
            count += !!strstr(end + RUN - 200, end) + !!strcasestr("x", end) + !!wcsstr(L"x", wide);
        printf(" %d\n", count);"#,
    );
    folder.tandem("run a.c --timeout 20").exits(0).prints("1111 0\n");
}

#[test]
fn wordexp_takes_a_commands_output() {
    let folder = with_program(
        "wordexp",
        r#"wordexp_t words;
        int error = wordexp("$(echo a b) \"`echo c d`\"", &words, 0);
        for (size_t i = 0; !error && i < words.we_wordc; i++)
            printf("[%s]", words.we_wordv[i]);"#,
    );
    folder.tandem("run a.c --allow-run").exits(0).prints("[a][b][c d]");
    folder.tandem("run a.c").exits(0).prints("").says(&["--allow-run"]);
}

#[test]
fn strerror_r_has_the_form_that_its_caller_expects() {
    let text = r#"char room[32];
        const char *text = strerror_r(ENOENT, room, sizeof room);
        int error = strerror_r(ENOENT, room, 4);
        printf("%s %d", text, error == ERANGE);
        if (strerror_r(EPERM, room, sizeof room) == 0 && strerror_r(EPERM, room, sizeof room) != NULL)
            printf(" %s", room);"#;
    let run = with_program("errno", text).tandem("check a.c -Werror").exits(0);
    run.prints("No such file or directory 1 Operation not permitted");
}

#[test]
fn getopt_obeys_posixly_correct_and_takes_names_after_w() {
    let text = r#"int main(int argc, char **argv) {
        struct option names[] = {{"name", required_argument, NULL, 'n'}, {0}};
        for (int letter; (letter = getopt_long(argc, argv, "aW;", names, NULL)) != -1;)
            printf("%c%s ", letter, optarg ? optarg : "");
    }"#;
    let folder = with_program("getopt", text);
    let arguments = "-- -W name=1 -Wname 2 file -a";
    folder.tandem(&format!("run a.c {arguments}")).exits(0).prints("n1 n2 a ");
    folder.tandem(&format!("run a.c --env POSIXLY_CORRECT=1 {arguments}")).exits(0).prints("n1 n2 ");
}
