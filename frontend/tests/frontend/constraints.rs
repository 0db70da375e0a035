//! The constraints of the language, from the table in `constraints.txt`.

use tandem_frontend::Edition;

use crate::support::{Project, headlines, rendered, table_rows};

/// What every example may use.
const DECLARATIONS: &str = "\
struct pair { int a, b; } pair;
union both { int i; float f; } both;
struct { unsigned bits : 3; } field;
struct later;
struct word { int id; char text[]; };
int i, *p, array[2], function(int);
const int fixed = 1;
double d;
void *v;
";

fn program(example: &str) -> String {
    let head = if example.starts_with('{') { "void body(int n) " } else { "" };
    format!("{DECLARATIONS}{head}{}\n", example.replace('⏎', "\n"))
}

#[test]
fn each_example_gets_its_own_messages_and_at_most_one_error() {
    let mut rows = table_rows(include_str!("constraints.txt")).peekable();
    let mut examples = 0;
    while let Some(example) = rows.next() {
        let expected: Vec<&str> =
            std::iter::from_fn(|| rows.next_if(|row| row.starts_with(' '))).map(str::trim_start).collect();
        let errors = expected.iter().filter(|message| message.starts_with("error:")).count();
        assert!(errors <= 1, "{example}");

        let source = program(example);
        let report = Project::new(&source).with_file("empty.h", "").parse();
        assert_eq!(headlines(&report), expected, "{example}");
        assert_eq!(report.value.is_none(), errors == 1, "{example}");
        for diagnostic in &report.diagnostics {
            let line = report.sources.resolve(diagnostic.loc).map_or(0, |position| position.line as usize);
            assert!(line > DECLARATIONS.lines().count(), "{example}: {}", rendered(&report));
        }
        examples += 1;
    }
    assert!(examples > 700, "{examples}");
}

#[test]
fn c23_lifts_some_constraints() {
    for example in ["enum { A = 2147483647, B };", "{ for (static int x; ; ) ; }"] {
        let source = program(example);
        let mut project = Project::new(&source);
        project.options.standard.edition = Edition::C23;
        assert_eq!(project.parse().diagnostics, [], "{example}");
    }
}

/// An object file that an earlier release made may hold any of these.
#[test]
fn the_text_of_an_object_file_is_refused_only_where_it_has_no_meaning() {
    let is_accepted = |example| {
        let source = program(example);
        let mut project = Project::new(&source);
        project.options.lenient = true;
        project.parse().value.is_some()
    };
    for example in [
        "unsigned unsigned x;",
        "int x[fixed];",
        "struct s { static int m; };",
        "union u { int n; int m[]; };",
        "{ if (n) int x = 1; }",
        "{ for (static int x; ; ) ; }",
        "{ goto in; int (*x)[n]; in: ; }",
        "void h(void) { g(); } static int g(void) { return 0; }",
        "asm(\".ident\");",
    ] {
        assert!(is_accepted(example), "{example}");
    }
    for example in ["struct word x[] = {{1, \"abc\"}, {2, \"d\"}};", "int x[2][2] = {\"a\", \"b\"};"] {
        assert!(!is_accepted(example), "{example}");
    }
}
