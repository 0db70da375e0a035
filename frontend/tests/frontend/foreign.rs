//! Programs that are not for tandem: C++, and C for another system. Each gets one error, with the cause and a way out.

use crate::support::{Project, rendered};

#[track_caller]
fn is_told(source: &str, expected: &[&str]) -> String {
    let report = Project::new(source).parse();
    let text = rendered(&report);
    assert_eq!(report.diagnostics.len(), 1, "{source}: {text}");
    assert!(expected.iter().all(|part| text.contains(part)), "{source}: {text}");
    text
}

#[test]
fn a_header_that_no_folder_can_have_is_explained() {
    for (header, cause, way_out) in [
        ("<iostream>", "a C++ header", "<stdio.h>"),
        ("<vector>", "a C++ header", "a C++ compiler"),
        ("<bits/stdc++.h>", "a C++ header", "a C++ compiler"),
        ("<cmath>", "a C++ header", "#include <math.h>"),
        ("<conio.h>", "DOS and Windows", "getchar()"),
        ("\"conio.h\"", "DOS and Windows", "getchar()"),
        ("<Windows.h>", "DOS and Windows", "usleep"),
        ("<dos.h>", "DOS and Windows", "usleep"),
        ("<direct.h>", "DOS and Windows", "<unistd.h>"),
        ("<graphics.h>", "Borland", "PPM"),
        ("<immintrin.h>", "one processor", "portable code"),
        ("<arm_neon.h>", "one processor", "portable code"),
        ("<omp.h>", "OpenMP", "_OPENMP"),
        ("<ndbm.h>", "a POSIX header", "build without"),
        ("<linux/bpf.h>", "a system header", "build without"),
    ] {
        let text = is_told(&format!("#include {header}\nthing x;"), &[cause, way_out]);
        assert!(!text.contains("name that with -I"), "{text}");
    }
}

#[test]
fn a_header_that_may_be_the_programs_own_is_looked_for_with_a_flag() {
    for header in ["\"search.h\"", "\"io.h\"", "\"sys/table.h\"", "<lua.h>"] {
        is_told(&format!("#include {header}"), &["cannot find", "name that with -I"]);
    }
    let mut project = Project::new("#include <conio.h>").with_file("own/conio.h", "int getch(void);");
    project.options.include_dirs.push("own".into());
    assert_eq!(project.parse().diagnostics, []);
}

#[test]
fn cplusplus_is_named() {
    for (source, construct) in [
        ("using namespace std;\nstring name;", "using"),
        ("class Point { public: int x; };\nPoint p;", "class"),
        ("enum class Colour { RED };", "class"),
        ("namespace shapes { int n; }", "namespace"),
        ("namespace { int n; }", "namespace"),
        ("template <typename T> T same(T a) { return a; }", "template"),
        ("extern \"C\" { int f(void); }", "extern \"C\""),
        ("struct Point { private: int x; };", "private"),
        ("void Point::move() {}", "::"),
        ("std::string name;", "std::"),
        ("void f(std::string name);", "std::"),
        ("int f(void) { return std::max(1, 2); }", "std::"),
        ("void f(void) { std::cout << 1; }", "::"),
        ("void f(void) { cout << 1 << endl; }", "cout"),
        ("void f(void) { int *p = new int[3]; }", "new"),
    ] {
        is_told(source, &[&format!("`{construct}` is C++"), "a C++ compiler"]);
    }
}

#[test]
fn the_keywords_of_cplusplus_are_names_in_c() {
    let source = "int class, new, template, std; int f(void) { public: return template < new ? std : class; }";
    assert_eq!(Project::new(source).parse().diagnostics, []);
}
