//! C compilers spell their flags with one dash. This rewrites them as options that clap reads, and drops those that
//! mean nothing here.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

/// Each flag whose value may be joined to it or follow it, and the start of what it becomes. `-D` and `-U` become
/// one option, since their order matters.
const WITH_VALUE: [(&str, &str); 8] = [
    ("-D", "--macro=D"),
    ("-U", "--macro=U"),
    ("-std=", "--std="),
    ("-include", "--include="),
    ("-imacros", "--include="),
    ("-isystem", "--isystem="),
    ("-idirafter", "--isystem="),
    ("-iquote", "--iquote="),
];

const RENAMED: [(&str, &str); 3] =
    [("-ansi", "--std=c89"), ("-funsigned-char", "--unsigned-char"), ("-fno-signed-char", "--unsigned-char")];

/// The starts of the flags for warnings, debugging, tuning and linking.
const IGNORED: [&str; 11] =
    ["-W", "-g", "-f", "-m", "-l", "-L", "-pedantic", "-pipe", "-pthread", "-static", "-rdynamic"];

pub fn translate(args: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let (mut args, mut translated) = (args.into_iter(), Vec::new());
    while let Some(arg) = args.next() {
        let bytes = arg.as_bytes();
        let with_value =
            WITH_VALUE.iter().find_map(|(flag, option)| Some((option, bytes.strip_prefix(flag.as_bytes())?)));
        if let Some((option, joined)) = with_value {
            let value = if joined.is_empty() { args.next().unwrap_or_default().into_vec() } else { joined.to_vec() };
            translated.push(OsString::from_vec([option.as_bytes(), &value].concat()));
        } else if let Some((_, option)) = RENAMED.iter().find(|(flag, _)| arg == *flag) {
            translated.push(option.into());
        } else if arg == "-O" {
            translated.push("-O1".into());
        } else if arg == "--" {
            translated.extend([arg].into_iter().chain(args.by_ref()));
        } else if !IGNORED.iter().any(|start| bytes.starts_with(start.as_bytes())) {
            translated.push(arg);
        }
    }
    translated
}
