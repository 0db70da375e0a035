//! The cache of machine code never changes what a program does.

mod support;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use support::Folder;

const PROGRAM: &str = "#include <value.h>\nint later(int *p) { return *p; }\n\
    int (*volatile hidden)(int *) = later;\nint main(int argc, char **argv) { return argc > 1 ? hidden(0) : VALUE; }\n";
const RUN: &str = "run --timings -Ifirst -Isecond a.c";

fn project() -> Folder {
    Folder::with(&[("a.c", PROGRAM), ("second/value.h", "#define VALUE 1\n")])
}

fn entry(folder: &Folder) -> PathBuf {
    let only = |folder| fs::read_dir(folder).unwrap().next().unwrap().unwrap().path();
    only(only(folder.cache.path().to_owned()))
}

fn was_cached(folder: &Folder, status: i32) -> bool {
    !folder.tandem(RUN).exits(status).stderr.contains("link to Cminor")
}

#[test]
fn an_edited_or_a_new_header_changes_the_result() {
    let folder = project();
    assert_eq!([was_cached(&folder, 1), was_cached(&folder, 1)], [false, true]);
    folder.write("second/value.h", "#define VALUE 2\n");
    assert!(!was_cached(&folder, 2));
    folder.write("first/value.h", "#define VALUE 3\n");
    assert_eq!([was_cached(&folder, 3), was_cached(&folder, 3)], [false, true]);
}

#[test]
fn an_image_is_kept_until_a_header_changes() {
    let folder = project();
    let is_cached =
        |status| !folder.tandem(&format!("{RUN} --engine dlx")).exits(status).stderr.contains("link to Cminor");
    assert_eq!([is_cached(1), is_cached(1)], [false, true]);
    folder.tandem(RUN).exits(1);
    folder.write("second/value.h", "#define VALUE 2\n");
    assert_eq!([is_cached(2), is_cached(2)], [false, true]);
}

#[test]
fn a_cached_program_can_still_compile_more_and_name_a_fault() {
    let folder = project();
    folder.tandem(RUN).exits(1);
    folder.tandem(&format!("{RUN} -- fault")).exits(139).says(&["a.c:2:", "in later"]);
}

#[test]
fn a_damaged_or_shared_entry_is_not_used() {
    let folder = project();
    folder.tandem(RUN).exits(1);
    let whole = fs::read(entry(&folder)).unwrap();
    for at in [0, whole.len() / 2, whole.len() - 1] {
        let mut damaged = whole.clone();
        damaged[at] ^= 1;
        fs::write(entry(&folder), damaged).unwrap();
        assert!(!was_cached(&folder, 1));
    }
    fs::set_permissions(entry(&folder), fs::Permissions::from_mode(0o666)).unwrap();
    assert_eq!([was_cached(&folder, 1), was_cached(&folder, 1)], [false, true]);
}

#[test]
fn runs_work_at_once_and_without_a_cache() {
    let folder = project();
    folder.tandem(&format!("{RUN} --no-cache")).exits(1);
    assert_eq!(fs::read_dir(folder.cache.path()).unwrap().count(), 0);
    folder.shell(&format!("TANDEM_CACHE_DIR=a.c/below $TANDEM {RUN}")).exits(1);
    std::thread::scope(|scope| (0..6).for_each(|_| drop(scope.spawn(|| folder.tandem(RUN).exits(1)))));
    assert!(was_cached(&folder, 1));
}

#[test]
fn a_traces_hash_does_not_depend_on_what_the_cache_held() {
    let folder = Folder::with(&[("a.h", "int unused;"), ("a.c", "#include \"a.h\"\nint main(void) {}")]);
    let hash = |options: &str| {
        folder.tandem(&format!("run a.c --trace t {options}")).exits(0);
        let stats: serde_json::Value = serde_json::from_str(&folder.tandem("trace stats t --json").stdout).unwrap();
        stats["run"]["program"].as_str().unwrap().to_owned()
    };
    let with_header = hash("");
    assert_eq!(hash(""), with_header);
    folder.write("a.c", "int main(void) {}");
    let [after_stale_entry, from_cache, without_cache] = ["", "", "--no-cache"].map(hash);
    assert_ne!(without_cache, with_header);
    assert_eq!([&after_stale_entry, &from_cache], [&without_cache; 2]);
}
