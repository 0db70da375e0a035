//! Which code gets which warning, from the table in `warnings.txt`, and how flags and pragmas change that.

use std::collections::BTreeSet;

use tandem_frontend::{DataModel, Diagnostic, Report, Severity, typed};

use crate::support::{Project, rendered, table_rows};

/// What every statement may use.
const DECLARATIONS: &str = "\
int printf(const char *, ...), scanf(const char *, ...), vprintf(const char *, __builtin_va_list), main();
int i, *p;
char ch;
unsigned char uc;
double d;
const int fixed = 300;
struct { unsigned bits : 3; } field;
";

/// It gets `format` and then `format-extra-args`.
const WRONG_FORMATS: &str = r#"printf("%d", 1.0); printf("a", 1);"#;

fn program(statements: &str) -> String {
    format!("{DECLARATIONS}void body(void) {{\n{statements}\n}}\n")
}

fn parse(statements: &str, model: DataModel, flags: &str) -> Report<typed::Unit> {
    let source = program(statements);
    let mut project = Project::new(&source);
    project.options.target.data_model = model;
    flags.split(' ').for_each(|flag| project.options.warnings.obey(flag));
    if let Some(standard) = flags.split(' ').find_map(|flag| flag.strip_prefix("-std=")) {
        project.options.standard = standard.parse().unwrap();
    }
    project.parse()
}

fn name(diagnostic: &Diagnostic) -> &'static str {
    diagnostic.kind.unwrap_or_else(|| panic!("{diagnostic:?}")).name().unwrap_or("unnamed")
}

/// The kind of each warning, with a `!` after one that was made an error.
fn summary(report: &Report<typed::Unit>) -> String {
    let is_error = |diagnostic: &Diagnostic| diagnostic.severity == Severity::Error;
    assert_eq!(report.value.is_none(), report.diagnostics.iter().any(is_error));
    let word = |diagnostic| format!("{}{}", name(diagnostic), if is_error(diagnostic) { "!" } else { "" });
    report.diagnostics.iter().map(word).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn gives(flags: &str, statements: &str, expected: &str) {
    assert_eq!(summary(&parse(statements, DataModel::Ilp32, flags)), expected, "{flags}: {statements}");
}

#[test]
fn each_statement_gets_the_warnings_of_gcc_and_m64_is_advised_where_it_ends_them() {
    let is_in_table = |name: &&str| !["unnamed", "multichar"].contains(name);
    for row in table_rows(include_str!("warnings.txt")) {
        let (kinds, statement) = row.split_once(": ").unwrap();
        let (narrow, wide) = kinds.split_once(" / ").unwrap_or((kinds, kinds));
        for (model, expected) in [(DataModel::Ilp32, narrow), (DataModel::Lp64, wide)] {
            let report = parse(statement, model, "");
            let given: BTreeSet<&str> = report.diagnostics.iter().map(name).filter(is_in_table).collect();
            assert_eq!(given, expected.split(' ').filter(|&kind| kind != "-").collect(), "{model}: {statement}");
            assert_eq!(rendered(&report).contains("-m64"), expected != "-" && wide == "-", "{model}: {statement}");
        }
    }
}

#[test]
fn an_operand_that_is_never_evaluated_gets_no_warning_about_its_value() {
    for statement in [
        "i = _Generic(i, default: 1 << 40, int: 1, long: 1 << 40);",
        "i = __builtin_choose_expr(1, 1, 1 << 40);",
        "i = sizeof(printf(\"%d\")) + (0 && (char)p);",
    ] {
        gives("-Wall -Werror", statement, "");
    }
    gives("", "i = _Generic(i, default: 1 << 40, long: 1 << -1);", "shift-count-overflow");
    gives("", "i = 0 && (p = 1);", "int-conversion");
}

#[test]
fn flags_have_the_precedence_that_they_have_in_gcc() {
    for (flags, expected) in [
        ("-Wno-format -Wall", ""),
        ("-Wall -Wno-format", ""),
        ("-Wformat=0 -Wall", ""),
        ("-Wno-format -Wformat-extra-args", "format-extra-args"),
        ("-Wno-format-extra-args -Wformat=2", "format"),
        ("-Werror=format", "format! format-extra-args!"),
        ("-Werror=format -Wno-format", ""),
        ("-Wno-format -Werror=format -Wno-error", "format! format-extra-args!"),
        ("-Wno-error=format -Werror -Wall", "format format-extra-args!"),
        ("-Werror=all -Wno-error=format", "format format-extra-args!"),
        ("-Wall -Werror -Wno-error", "format format-extra-args"),
        ("-Wextra -Wshadow -Werror=format-security -Wno- -Werror= -W", "format format-extra-args"),
    ] {
        gives(flags, WRONG_FORMATS, expected);
    }
}

#[test]
fn werror_fails_only_where_gcc_would() {
    gives("-Werror", WRONG_FORMATS, "format format-extra-args");
    gives("-Werror -Wall", WRONG_FORMATS, "format! format-extra-args!");
    gives("-Werror -Wall -fno-builtin", WRONG_FORMATS, "format format-extra-args");
    gives("-Werror -Wall", "int fprintf(); fprintf(p, \"%s\", i);", "format");
    gives("-Werror", "ch = 300; int;", "overflow! unnamed!");
    gives("-Werror", "missing();", "implicit-function-declaration!");
    gives("-Werror -std=c89", "missing();", "implicit-function-declaration");
    gives("-Werror -std=c89 -Wall", "missing();", "implicit-function-declaration!");
    gives("-Werror -fwrapv", "i = 2 << 31;", "shift-overflow");
    gives("-Werror -Wall", "} int old(a) int a; {", "old-style-definition");
    gives("-Werror -Wall", "d = 1e999L;", "long-double-range");
    gives("-Werror -Wall", "\n#pragma pack(push, name, 2)\n", "pragmas");
    gives("-Werror=long-double-range", "d = 1e999L;", "long-double-range!");
}

#[test]
fn the_limit_on_warnings_hides_no_error() {
    let statements = "p = 1;".repeat(300) + "ch = 300;";
    assert!(summary(&parse(&statements, DataModel::Ilp32, "-Werror=overflow")).ends_with("overflow!"));
}

#[test]
fn pragmas_apply_by_the_place_of_a_token_in_the_stream() {
    let pragma = |text: &str| format!("\n#pragma GCC diagnostic {text}\n");
    let [push, pop, ignored, warning, error] =
        ["push", "pop", "ignored \"-Woverflow\"", "warning \"-Woverflow\"", "error \"-Woverflow\""].map(pragma);
    gives("", &format!("{push}{ignored}ch = 300{pop};"), "");
    gives("", &format!("ch = 300{ignored};"), "overflow");
    gives("", &format!("{error}{push}{ignored}ch = 300;{pop}ch = 300;{pop}ch = 300;"), "overflow! overflow");
    gives("-Werror", &format!("{warning}ch = 300;"), "overflow");
    gives("-Wno-overflow", &format!("ch = 300;{warning}ch = 300;"), "overflow");
    gives("", &(pragma("ignored \"-Wformat\"") + WRONG_FORMATS), "");
    gives("-Wall", &(pragma("ignored \"-Wformat=\"") + WRONG_FORMATS), "format-extra-args");
    gives("", &(pragma("ignored \"-Wcpp\"") + "#warning hidden\n" + &pop + "#warning shown\n"), "cpp");

    let quietly = r#"
#define QUIETLY(x) _Pragma("GCC diagnostic push") _Pragma("GCC diagnostic ignored \"-Woverflow\"") x \
    _Pragma("GCC diagnostic pop")
#define SAME(x) x
"#;
    gives("", &format!("{quietly}SAME(QUIETLY(ch = 300);) QUIETLY(ch = 300;) ch = 300;"), "overflow");
    for malformed in ["", "ignored", "ignored -Wformat", "ignored \"format\"", "ignored \"-Wformat", "hide \"-Wall\""] {
        gives("", &pragma(malformed), "pragmas");
    }
    gives("", &pragma("ignored \"-Wunused-variable\""), "");
}

#[test]
fn a_system_header_is_silent_but_not_the_use_of_its_constants() {
    let header = "char early = 300;\n#pragma GCC system_header\n#include \"inner.h\"\nchar late = 300;\n\
        #define BIG 300\n#define SHIFT(x) ((x) << 40)\n";
    let main = "#include \"outer.h\"\nint shifted = SHIFT(1);\nchar own = BIG;\n#pragma GCC system_header\n";
    let report = Project::new(main).with_file("outer.h", header).with_file("inner.h", "char inner = 300;").parse();
    let place = |warning: &Diagnostic| report.sources.resolve(warning.loc).unwrap().to_string();
    let places: BTreeSet<String> = report.diagnostics.iter().map(place).collect();
    assert_eq!(places, ["outer.h:1:14", "main.c:3:12", "main.c:4:2"].map(String::from).into());
}

#[test]
fn a_malformed_format_attribute_is_ignored_with_a_warning() {
    for attribute in [
        "format",
        "format()",
        "format(1, 2)",
        "format(printf, 1)",
        "format(printf, 2, 3)",
        "format(printf, 1, 1)",
        "format(printf, -1, 2)",
        "format_arg",
        "format_arg(1)",
        "format_arg(99)",
    ] {
        gives("", &format!("void f(char *, ...) __attribute__(({attribute})); f(\"%d\");"), "attributes");
    }
}

#[test]
fn a_long_chain_of_operators_is_folded_once() {
    let chain = |link: &str| link.repeat(100_000);
    gives("", &format!("i = 1{}; i = i{}; i = 0{};", chain("+1"), chain("+1"), chain("&&1<<40")), "");
}

#[test]
fn the_macros_of_a_model_are_those_of_gcc() {
    for (model, expected) in [(DataModel::Ilp32, "1 _LP64 int 32"), (DataModel::Lp64, "_ILP32 1 long 64")] {
        let mut project = Project::new("_ILP32 _LP64 __INT_FAST16_TYPE__ __INT_FAST32_WIDTH__");
        project.options.target.data_model = model;
        let text = String::from_utf8(project.preprocess().value.unwrap()).unwrap();
        assert_eq!(text.lines().last(), Some(expected));
    }
}
