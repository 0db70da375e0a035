//! Macros, conditionals, inclusion, and source however it was saved.

use tandem_frontend::{MacroOption, decode_text};

use crate::support::{Project, rendered};

/// The output without its line markers, with one space for any white space.
fn output(project: &Project) -> String {
    let report = project.preprocess();
    let text = String::from_utf8_lossy(report.value.as_ref().unwrap_or_else(|| panic!("{}", rendered(&report))));
    let lines = text.lines().filter(|line| !line.starts_with("# "));
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn expands(source: &str, expected: &str) {
    assert_eq!(output(&Project::new(source)), expected);
}

#[test]
fn a_macro_is_not_expanded_within_itself() {
    expands("#define a b + a\n#define b a - b\na", "a - b + a");
    expands("#define id(x) x\n#define loop id(loop)\nid(id(loop))", "loop");
    expands("#define tail(x) x tail\ntail(1)(2)", "1 tail(2)");
}

#[test]
fn only_the_command_line_can_claim_an_x86() {
    let source = "#ifndef __i386__\n#define __i386__ 1\n#endif\n__i386__";
    expands(source, "__i386__");
    let mut project = Project::new(source);
    project.options.macros.push(MacroOption::Define("__i386__".into()));
    assert_eq!(output(&project), "1");
}

#[test]
fn rescanning_reaches_the_tokens_after_the_macro() {
    expands("#define call twice\n#define twice(x) x x\ncall(1) call ;", "1 1 twice ;");
    expands("#define open f(\n#define f(x) [x]\nopen 3)", "[3]");
}

#[test]
fn stringizing_keeps_spelling_and_spacing() {
    expands("#define s(x) #x\ns( a  +\n b'\\n' \"q\" <:)", r#""a + b'\\n' \"q\" <:""#);
    expands("#define s(x) #x\n#define e(x) s(x)\n#define N 4\ns(N) e(N) s()", r#""N" "4" """#);
}

/// The strings are those of gcc.
#[test]
fn stringizing_keeps_the_space_that_an_empty_expansion_leaves() {
    let macros = "\
        #define s(...) #__VA_ARGS__
        #define text(...) s(__VA_ARGS__)
        #define E
        #define F()
        #define id(x) x
        #define box(x) [x]
        #define ends a E
        #define starts E a
        #define pair(x, y) x y
        #define join(x, y) <x##y z##x>
        #define list(x, ...) (x, ## __VA_ARGS__)
        #define maybe(x, ...) x __VA_OPT__(- __VA_ARGS__)+
    ";
    for (argument, string) in [
        ("a E+b", "a +b"),
        ("a+E b", "a+ b"),
        ("a+E+b", "a++b"),
        ("a F()+b", "a +b"),
        ("E a E", "a"),
        ("+id( a )+", "+a+"),
        ("+ id()+", "+ +"),
        ("+id(a E)+", "+a +"),
        ("+id(E a)+", "+ a+"),
        ("box(E)", "[]"),
        ("box(E E)", "[ ]"),
        ("box( E+)", "[+]"),
        ("ends+", "a +"),
        ("+starts", "+ a"),
        ("+ starts", "+ a"),
        ("box(ends)", "[a ]"),
        ("box(starts)", "[ a]"),
        ("+pair(,)+", "+ +"),
        ("+pair(a,)+", "+a +"),
        ("+pair(,b)+", "+ b+"),
        ("join(,)", "< z>"),
        ("join(a, )", "<a za>"),
        ("list(a E)", "(a )"),
        ("list(a,b)", "(a,b)"),
        ("list(a, b)", "(a, b)"),
        ("maybe(a)", "a +"),
        ("maybe(a,b E)", "a - b +"),
        ("id(id(ends))id(+)", "a +"),
    ] {
        expands(&format!("{macros}text({argument})"), &format!("\"{string}\""));
    }
}

#[test]
fn pasting_handles_empty_operands() {
    expands("#define j(a, b, c) a ## b ## c\nj(x,,1) j(,,) j(<,<,=) j(1,e,+)", "x1 <<= 1e+");
}

#[test]
fn variadic_macros_can_drop_a_comma() {
    expands("#define p(f, ...) g(f, ## __VA_ARGS__)\np(1) p(1, 2, 3)", "g(1) g(1, 2, 3)");
    expands("#define none\n#define p(f, ...) g(f __VA_OPT__(,) __VA_ARGS__)\np(1,none) p(1,2)", "g(1 ) g(1 , 2)");
    expands("#define p(rest...) {rest}\np() p(1,2)", "{} {1,2}");
}

#[test]
fn conditions_use_the_widest_integers_and_short_circuit() {
    expands("#if -1 < 0u || 0 && 1 / 0\nno\n#elif 0xFFFFFFFF > -1 && 'a' == 97\nyes\n#else\nno\n#endif", "yes");
    expands("#define HAS defined(HAS)\n#if HAS && !defined other && unknown == 0\nyes\n#endif", "yes");
}

#[test]
fn skipped_groups_may_hold_anything() {
    expands("#if 0\ndon't\n#bogus\n/*\n#endif\n*/ \"/*\"\n#if 1\n#else\n#endif\n#elifndef X\nyes\n#endif", "yes");
}

#[test]
fn headers_are_searched_in_order_and_read_once() {
    let source = "#include <a.h>\n#include \"once.h\"\n#include \"./once.h\"\n#include <a.h>\n\
        #if __has_include(<a.h>) && !__has_include(\"b.h\")\nfound\n#endif";
    let mut project = Project::new(source)
        .with_file("user/a.h", "#ifndef A\n#define A\nuser\n#include_next <a.h>\n#endif\n")
        .with_file("system/a.h", "system")
        .with_file("once.h", "#pragma once\nonce");
    project.options.include_dirs.push("user".into());
    project.options.system_dirs.push("system".into());
    assert_eq!(output(&project), "user system once found");
    assert_eq!(project.reads.lock().unwrap().iter().filter(|path| *path == "once.h").count(), 1);
}

#[test]
fn the_command_line_defines_macros_and_includes_files() {
    let mut project = Project::new("A B(2) __linux__ FORCED").with_file("first.h", "#define FORCED A");
    let define = |text: &str| MacroOption::Define(text.into());
    project.options.macros = vec![define("A"), define("B(x)=x+x"), MacroOption::Undefine("__linux__".into())];
    project.options.forced_includes.push("first.h".into());
    assert_eq!(output(&project), "1 2+2 __linux__ 1");
}

#[test]
fn embed_gives_the_bytes_of_a_file() {
    let project = Project::new("#embed \"data\" limit(2) suffix(,0)\n").with_file("data", "abc");
    assert_eq!(output(&project), "97,98,0");
}

#[test]
fn pragmas_are_obeyed_or_kept() {
    expands("#define X 1\n#pragma push_macro(\"X\")\n#undef X\nX\n#pragma pop_macro(\"X\")\nX", "X 1");
    expands("a _Pragma(\"pack(1)\") b", "a #pragma pack(1) b");
}

#[test]
fn lines_count_through_splices_and_line_directives() {
    expands("sp\\\nliced __LINE__\n#line 40 \"other.c\"\n__FILE__ __LINE__", "spliced 2 \"other.c\" 40");
}

#[test]
fn source_gives_the_same_however_it_was_saved() {
    let clean = "#define N \\\n 1\nint x = N; // note\n__LINE__";
    let utf16: Vec<u8> = format!("\u{FEFF}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = [b"/* \xE9 */", clean.as_bytes()].concat();
    let others = [format!("\u{FEFF}{clean}"), clean.replace('\n', "\r\n"), clean.replace('\n', "\r")];
    for source in others.map(String::into_bytes).into_iter().chain([utf16, latin1]) {
        assert_eq!(output(&Project::new(&source)), "int x = 1; 4");
    }
}

#[test]
fn other_text_is_decoded_as_source_is() {
    let utf16: Vec<u8> = "\u{FEFF}é\r\nb\rc".encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(decode_text(&utf16), "é\nb\nc".as_bytes());
    assert_eq!(decode_text(b"\xEF\xBB\xBFa \\\r\n\xE9"), b"a \\\n\xE9");
}

#[test]
fn the_output_reads_back_with_its_tokens_pragmas_and_lines() {
    let source = "#define minus -\n#pragma pack(1)\nstruct s { char c; int i; };\n\
        _Static_assert(sizeof(struct s) == 5 && -minus 1 == 1);\n#line 70\nint x = missing;";
    let text = Project::new(source).preprocess().value.unwrap();
    let mut again = Project::new(&text);
    again.options.preprocessed = true;
    let report = again.parse();
    let positions: Vec<_> =
        report.diagnostics.iter().map(|it| report.sources.resolve(it.loc).unwrap().to_string()).collect();
    assert_eq!(positions, ["main.c:70:9"]);
}

#[test]
fn the_report_says_whether_the_clock_was_read() {
    assert!(Project::new("__TIME__").preprocess().used_clock);
    assert!(!Project::new("#ifdef __TIME__\n#endif").preprocess().used_clock);
}
