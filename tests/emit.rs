//! The options of `tandem emit ssa` and `tandem emit rtl`. What each pass does is in `passes.rs`.

mod support;

use support::Folder;

const PROGRAM: &str = "#include <stdio.h>
    int twice(int x) { return x * 2; }
    int main(int count) { while (count--) putchar(twice(count)); }";

fn emitted(line: &str) -> String {
    Folder::with(&[("a.c", PROGRAM)]).tandem(&format!("emit -w {line} a.c")).exits(0).stdout
}

#[test]
fn the_library_is_shown_only_on_request() {
    for stage in ["ssa", "rtl"] {
        assert_eq!(emitted(stage).lines().filter(|line| line.starts_with("function ")).count(), 2);
        assert!(emitted(&format!("{stage} --with-library")).contains("function putchar"));
    }
}

#[test]
fn after_names_the_pass() {
    assert!(emitted("ssa --after build").contains("%1 = %0 * 2"));
    assert!(emitted("ssa").contains("%1 = %0 << 1"));
    assert!(emitted("ssa --after hoist").starts_with("function twice: `hoist` does not run on it\n\nfunction main("));
    assert!(emitted("rtl").contains('%'));
    assert!(!emitted("rtl --after allocate").contains('%'));
    assert!(emitted("rtl --after slots-from-before --no-delay-slot").contains("`slots-from-before` does not run"));
}

#[test]
fn a_pass_must_belong_to_the_stage() {
    let folder = Folder::with(&[("a.c", PROGRAM)]);
    folder.tandem("emit ssa --after prune a.c").exits(2).says(&["`ssa` has no pass `prune`", "build, simplify, clean"]);
    folder.tandem("emit rtl --after hoist a.c").exits(2).says(&["`rtl` has no pass `hoist`", "select, tidy, tails"]);
    folder.tandem("emit dlx --after prune a.c").exits(2).says(&["`--after` goes only with"]);
    folder.tandem("emit cminor --with-library a.c").exits(2).says(&["`--with-library` goes only with"]);
}
