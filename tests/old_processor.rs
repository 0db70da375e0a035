//! Host code for an x86-64 without SSE4.1, as QEMU's default model is.

mod support;

use std::fs;
use std::path::Path;

use support::{Folder, c_program};

fn emulated(folder: &Folder, arguments: &str) -> support::Finished {
    folder.shell(&format!("qemu-x86_64 -cpu qemu64 $TANDEM run {arguments}"))
}

#[test]
#[ignore = "needs qemu-user"]
fn numbers_are_rounded_without_sse4() {
    let body = r#"for (volatile double x = -2.5; x < 3; x += 2.25)
        printf("%g %g %g %g %g %g %g\n", floor(x), ceil(x), trunc(x), rint(x), floorf(x), ceilf(x), truncf(x));"#;
    let folder = Folder::with(&[("a.c", &format!("#include <math.h>\n{}", c_program(body)))]);
    let expected = "-3 -2 -2 -2 -3 -2 -2\n-1 -0 -0 -0 -1 -0 -0\n2 2 2 2 2 2 2\n";
    // The second run takes its code from the cache.
    for options in ["", "", "--check-passes", "--engine dlx-jit --check-passes"] {
        emulated(&folder, &format!("a.c {options}")).exits(0).prints(expected);
    }
}

#[test]
#[ignore = "needs qemu-user"]
fn arithmetic_needs_no_later_instruction() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/c");
    for name in ["language/float_conversions", "language/integer_arithmetic", "library/math_handles_edges"] {
        let source = root.join(name).with_extension("c");
        let expected = fs::read_to_string(source.with_extension("expected")).unwrap();
        let folder = Folder::with(&[("a.c", &fs::read_to_string(source).unwrap())]);
        emulated(&folder, "a.c --check-passes").exits(0).prints(&expected);
    }
}
