//! What the host lets a guest reach.

mod common;

use std::fs;
use std::os::unix::fs::symlink;

use common::Arg::{Buffer, Text, Value};
use common::Guest;
use libc::{EACCES, EBADF, EEXIST, ENOENT};
use tandem_runtime::{Capture, HostOptions, HostWorld, Limit};
use tempfile::TempDir;

const CREATE: u64 = 0o102;
const DIRECTORY: u64 = 0o200000;
const FOLLOW: u64 = 0x400;

/// A guest that works in `inside`, next to a folder `outside` that holds a file `secret`.
struct Scene {
    root: TempDir,
    guest: Guest<HostWorld>,
    stderr: Capture,
}

impl Scene {
    fn new(granted: &[&str], options: HostOptions) -> Self {
        let root = TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        for folder in ["inside/sub", "outside"] {
            fs::create_dir_all(root.path().join(folder)).unwrap();
        }
        fs::write(root.path().join("outside/secret"), "secret").unwrap();
        let stderr = Capture::default();
        let options = HostOptions {
            working_directory: Some(root.path().join("inside")),
            directories: granted.iter().map(|folder| root.path().join(folder)).collect(),
            stderr: Some(stderr.clone()),
            ..options
        };
        Self { guest: Guest::new(HostWorld::new(options).unwrap()), root, stderr }
    }

    fn path(&self, relative: &str) -> String {
        self.root.path().join(relative).to_str().unwrap().into()
    }

    fn open(&mut self, path: &str, flags: u64) -> i32 {
        self.guest.int("open", &[Text(path), Value(flags), Value(0o600)])
    }
}

#[test]
fn no_path_leads_out() {
    let mut scene = Scene::new(&[], HostOptions::default());
    symlink("../outside", scene.path("inside/relative")).unwrap();
    symlink(scene.path("outside"), scene.path("inside/absolute")).unwrap();
    assert_eq!(scene.open("mine", CREATE), 3);
    for folder in ["../outside", "sub/../../outside", "relative", "absolute", &scene.path("outside")] {
        let (secret, new) = (format!("{folder}/secret"), format!("{folder}/new"));
        // Under /tmp, an absolute path names something in the private folder.
        let is_absolute = folder == "absolute" || folder.starts_with('/');
        let refusal = if is_absolute && scene.root.path().starts_with("/tmp") { -ENOENT } else { -EACCES };
        assert_eq!(scene.open(&secret, 0), refusal, "{secret}");
        assert_eq!(scene.open(&new, CREATE), refusal, "{new}");
        assert_eq!(scene.guest.int("stat", &[Text(&secret), Buffer, Value(88)]), refusal);
        assert_eq!(scene.guest.int("unlink", &[Text(&secret)]), refusal);
        assert_eq!(scene.guest.int("link", &[Text(&secret), Text("copy")]), refusal);
        assert_eq!(scene.guest.int("rename", &[Text("mine"), Text(&new)]), refusal);
        assert_eq!(scene.guest.int("chdir", &[Text(folder)]), refusal);
    }
    assert_eq!(fs::read_dir(scene.path("outside")).unwrap().count(), 1);
    assert_eq!(String::from_utf8(scene.stderr.contents()).unwrap().matches("Sandbox::dir").count(), 1);
}

#[test]
fn no_descriptor_and_no_link_of_the_guests_own_leads_out() {
    let mut scene = Scene::new(&[], HostOptions::default());
    let folder = Value(scene.open("sub", DIRECTORY) as u64);
    let secret = scene.path("outside/secret");
    assert_eq!(scene.guest.int("symlink", &[Text(&secret), Text("sub/own")]), 0);
    assert_eq!(scene.guest.int("symlink", &[Text("../../outside/"), Text("sub/way")]), 0);
    let before = fs::metadata(&secret).unwrap();
    for path in ["../../outside/secret", "own", "way/secret", "way/../outside/secret"].map(Text) {
        let times = Text("\x01\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x01\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0");
        for (event, arguments) in [
            ("openat", &[folder, path, Value(0), Value(0)][..]),
            ("stat_at", &[folder, path, Value(0), Buffer, Value(96)]),
            ("faccessat", &[folder, path, Value(0), Value(0)]),
            ("fchmodat", &[folder, path, Value(0), Value(0)]),
            ("utimensat", &[folder, path, times, Value(32), Value(0)]),
            ("linkat", &[folder, path, folder, Text("copy"), Value(FOLLOW)]),
            ("statvfs_at", &[folder, path, Value(0), Buffer, Value(88)]),
        ] {
            assert!([-EACCES, -ENOENT].contains(&scene.guest.int(event, arguments)), "{event}");
        }
    }
    assert_eq!(scene.guest.int("truncate", &[Text("sub/way/secret"), Value(0)]), -EACCES);
    assert_eq!(scene.guest.int("lstat", &[Text("sub/way/"), Buffer, Value(88)]), -EACCES);
    assert_eq!(scene.open("..", DIRECTORY), -EACCES);
    let after = fs::metadata(&secret).unwrap();
    assert_eq!((after.permissions(), after.modified().unwrap()), (before.permissions(), before.modified().unwrap()));
}

#[test]
fn a_path_that_ends_inside_may_pass_any_links() {
    let mut scene = Scene::new(&[], HostOptions::default());
    symlink("../inside/sub", scene.path("outside/back")).unwrap();
    symlink(scene.path("outside/back"), scene.path("inside/round")).unwrap();
    assert_eq!(scene.open("round/new", CREATE), 3);
    assert_eq!(scene.open(&scene.path("outside/back/new"), 0), 4);
    assert_eq!(scene.open("../outside/../inside/sub/new", 0), 5);
    assert_eq!(scene.guest.int("unlink", &[Text("../outside/back")]), -EACCES);
    assert_eq!(scene.guest.int("symlink", &[Text(&scene.path("inside")), Text("/tmp/home")]), 0);
    assert_eq!(scene.open("/tmp/../tmp/home/round/new", 0), 6);
}

#[test]
fn a_trusted_guest_reaches_every_file() {
    let mut scene = Scene::new(&[], HostOptions { is_trusted: true, ..HostOptions::default() });
    assert_eq!(scene.open("../outside/secret", 0), 3);
    assert_eq!(scene.open("/dev/fd/3", 0), 4);
    assert_eq!(scene.open("/proc/self/fd/5", 0), -ENOENT);
    assert_eq!(scene.guest.int("identity", &[Buffer, Value(48)]), 1);
    assert_eq!(scene.guest.output(8), u64::from(std::process::id()).to_le_bytes());
}

#[test]
fn a_granted_folder_is_reached_by_either_kind_of_path() {
    let mut scene = Scene::new(&["outside"], HostOptions::default());
    assert_eq!(scene.open("../outside/secret", 0), 3);
    assert_eq!(scene.open(&scene.path("outside/secret"), 0), 4);
    assert_eq!(scene.guest.int("pread", &[Value(4), Buffer, Value(100), Value(2)]), 4);
    assert_eq!(scene.guest.output(4), b"cret");
    assert_eq!(scene.guest.int("lstat", &[Text(&scene.path("")), Buffer, Value(88)]), 0);
    assert!(scene.stderr.contents().is_empty());
}

#[test]
fn files_behave_as_in_posix() {
    let mut scene = Scene::new(&[], HostOptions::default());
    assert_eq!(scene.guest.int("chdir", &[Text("sub")]), 0);
    assert_eq!(scene.open("../log", 0o2101), 3);
    assert_eq!(scene.open("../log", 0o302), -EEXIST);
    assert_eq!(scene.guest.int("write", &[Value(3), Text("abc"), Value(3)]), 3);
    assert_eq!(scene.guest.int("lock", &[Value(3), Value(6 * 16 + 1), Value(0), Value(1), Buffer, Value(24)]), 0);
    assert_eq!(scene.guest.int("fstat", &[Value(3), Buffer, Value(88)]), 0);
    assert_eq!(scene.guest.output(56)[48..], 3u64.to_le_bytes());
    assert_eq!(scene.guest.int("close", &[Value(3)]), 0);
    assert_eq!(scene.guest.int("close", &[Value(3)]), -EBADF);
    assert_eq!(scene.open("../log", 0o1001), 3);
    assert_eq!(fs::read(scene.path("inside/log")).unwrap(), b"");

    assert_eq!(scene.open("..", DIRECTORY), 4);
    let size = scene.guest.int("readdir", &[Value(4), Buffer, Value(4096)]);
    assert!(scene.guest.output(size).windows(4).any(|name| name == b"log\0"));
    assert_eq!(scene.guest.int("readdir", &[Value(4), Buffer, Value(4096)]), 0);
    let size = scene.guest.int("realpath", &[Text("."), Buffer, Value(4096)]);
    assert!(scene.guest.output(size).ends_with(b"/inside/sub\0"));
}

#[test]
fn each_guest_has_its_own_tmp() {
    let mut scenes = [(); 2].map(|()| Scene::new(&[], HostOptions::default()));
    assert_eq!(scenes[0].open("/tmp/private-file", CREATE), 3);
    assert_eq!(scenes[0].open("/tmp/private-file", 0), 4);
    assert_eq!(scenes[1].open("/tmp/private-file", 0), -ENOENT);
    assert!(!fs::exists("/tmp/private-file").unwrap());
}

#[test]
fn arguments_and_streams_can_be_supplied() {
    let stdout = Capture::default();
    let options = HostOptions {
        arguments: vec!["tool".into(), "".into()],
        environment: vec![("A".into(), "1".into())],
        stdin: Some(b"input".into()),
        stdout: Some(stdout.clone()),
        ..HostOptions::default()
    };
    let guest = &mut Scene::new(&[], options).guest;
    assert_eq!(guest.int("arguments", &[Buffer, Value(2)]), 11);
    assert_eq!(guest.int("arguments", &[Buffer, Value(11)]), 11);
    assert_eq!(guest.output(11), b"A=1\0\0tool\0\0");
    assert_eq!(guest.int("read", &[Value(0), Buffer, Value(1 << 30)]), 5);
    assert_eq!(guest.int("write", &[Value(1), Buffer, Value(5)]), 5);
    assert_eq!(stdout.contents(), b"input");
}

#[test]
fn the_stop_flag_ends_a_sleep() {
    let options = HostOptions::default();
    options.stop.request(Limit::Time);
    assert_eq!(Scene::new(&[], options).guest.call("sleep", &[Value(1 << 50)]), Err(Limit::Time.into()));
}
