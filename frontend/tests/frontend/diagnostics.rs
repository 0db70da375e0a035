//! What ordinary mistakes are told, and that reading goes on after them.

use tandem_frontend::Severity;

use crate::support::{Project, rendered, table_rows};

#[track_caller]
fn says(source: &str, expected: &[&str]) {
    let text = rendered(&Project::new(source).parse());
    assert!(expected.iter().all(|part| text.contains(part)), "{text}");
}

fn error_lines(source: &str) -> Vec<u32> {
    let report = Project::new(source).parse();
    let errors = report.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
    errors.map(|error| report.sources.resolve(error.loc).unwrap().line).collect()
}

#[test]
fn a_message_has_its_place_a_caret_and_advice() {
    let expected = "\
error: `totl` is not declared
 --> main.c:2:12
  |
2 |     return totl;
  |            ^^^^
  |
  = help: did you mean `total`?
";
    assert_eq!(rendered(&Project::new("int f(int total) {\n    return totl;\n}").parse()), expected);
}

#[test]
fn the_macro_and_include_chains_are_shown() {
    let project =
        Project::new("\n#include \"a.h\"").with_file("a.h", "#define GET(p) p->x\nint f(int i) { return GET(i); }");
    let text = rendered(&project.parse());
    for part in ["a.h:2:23", "included from main.c:2", "in the expansion of macro `GET`", "a.h:1:17"] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn each_mistake_is_reported_once() {
    let source = "int f(int a) {
        int b = missing, c = missing;
        if (a +) { b = c.d; } else c = 1;
        for (int i = 0; i < nope; i++) b += i
        unknown_t u; u.x = 1;
        struct s { int m; float m; } v = {1, 2};
        return b(1);
    }
    int g(void) { break; }";
    assert_eq!(error_lines(source), [2, 3, 3, 4, 4, 5, 6, 7, 9]);
}

#[test]
fn one_mistake_causes_no_other_message() {
    for example in table_rows(include_str!("cascades.txt")) {
        let report = Project::new(&example.replace('⏎', "\n")).parse();
        assert!(report.value.is_none() && report.diagnostics.len() == 1, "{example}\n{}", rendered(&report));
    }
}

#[test]
fn a_mistake_does_not_hide_others_that_have_their_own_cause() {
    let source = "int table[] = {MISSING};
        struct s { missing_t m; };
        enum { A = 1.5 };
        int f(int a[-1]) {
            return other;
        }
        #define ONE(a) a
        int n = ONE(1, 2);
        int n2 = 1 +;";
    assert_eq!(error_lines(source), [1, 2, 3, 4, 5, 8, 9]);
}

#[test]
fn clashes_show_the_earlier_declaration() {
    says("int f(int);\nint f(char *);", &["`int (char *)`", "earlier as `int (int)`", "main.c:1:5"]);
    says("int x = 1;\nint x = 2;", &["`x` is defined twice", "the first definition is here"]);
    says("void f(int n) { switch (n) { case 1 ... 3: case 2:; } }", &["two cases for 2"]);
    says("void f(int n) { goto in; int a[n]; in:; }", &["jumps into the scope of a variable-length array"]);
}

#[test]
fn main_takes_and_returns_only_scalars() {
    says("struct s { int m; } main(void) {}", &["`main` cannot take or return `struct s`"]);
    says("int main(double _Complex z) {}", &["`main` cannot take or return"]);
}

#[test]
fn missing_names_point_to_their_header() {
    says("int main(void) { printf(\"\"); }", &["warning", "#include <stdio.h>"]);
    says("uint8_t byte;", &["not the name of a type", "#include <stdint.h>"]);
    says("struct point { int x; }; point p;", &["write `struct point`"]);
    says("struct s { int count; } *p; int f(void) { return p.count; }", &["use `->`"]);
}

#[test]
fn lookalike_characters_are_named() {
    says("char *s = \u{201C}hi\u{201D};", &["a smart quote (U+201C)"]);
    says("int\u{A0}x;", &["a non-breaking space"]);
}

#[test]
fn missing_features_are_named() {
    says("void f(void) { void g(void) {} }", &["nested functions are not supported"]);
    says("typedef int v __attribute__((vector_size(16)));", &["vector types are not supported"]);
    says("unsigned __int128 x;", &["`__int128` needs a 64-bit target", "`-m64`"]);
    says("void f(double x) { asm(\"nop\" :: \"r\"(x)); }", &["`asm` operands other than words in registers"]);
}

#[test]
fn old_c_only_draws_warnings_and_those_can_be_silenced() {
    let mut project = Project::new("count; f(a, b) char *b; { return g(a) + *b; }");
    let report = project.parse();
    assert!(report.value.is_some() && report.diagnostics.len() == 4, "{}", rendered(&report));
    project.options.suppress_warnings = true;
    assert_eq!(project.parse().diagnostics, []);
}

#[test]
fn every_prefix_of_a_program_is_read_without_a_panic() {
    let source = "#define M(a, ...) a __VA_OPT__(+) __VA_ARGS__\n#if defined(M) /* c */\n\
        struct s { int a : 3; union { char b[2]; }; } v = {.b = \"x\"};\n#endif\n\
        int f(int n, int (*p)[n]) { for (;;) switch (n) { case 'a': return M(({ n; }), _Generic(n, default: 1)); } }";
    for end in 0..source.len() {
        rendered(&Project::new(&source[..end]).parse());
    }
    Project::new(source).clight();
}
