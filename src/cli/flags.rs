//! C compilers spell their flags with one dash. This rewrites them as options that clap reads, and drops those that
//! mean nothing here.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use tandem_driver::files::{decode, read_file};
use tandem_frontend::WarningOptions;

use super::layout;

/// Each flag whose value may be joined to it or follow it, and the start of what it becomes; nothing, if it is
/// dropped. `-D` and `-U` become one option, since their order matters.
const WITH_VALUE: &[(&str, &str)] = &[
    ("-D", "--macro=D"),
    ("-U", "--macro=U"),
    ("-std=", "--std="),
    ("-include", "--include="),
    ("-imacros", "--include="),
    ("-isystem", "--isystem="),
    ("-idirafter", "--isystem="),
    ("-iquote", "--iquote="),
    ("-MF", "--rule-file="),
    ("-MT", "--rule-target="),
    ("-MQ", "--rule-target="),
    ("-Xlinker", ""),
    ("-x", ""),
];

const RENAMED: &[(&str, &str)] = &[
    ("-O", "-O1"),
    ("-m32", "--data-model=ilp32"),
    ("-m64", "--data-model=lp64"),
    ("-pthread", "--pthread"),
    ("-ansi", "--std=c89"),
    ("-fsyntax-only", "--syntax-only"),
    ("-shared", "--relocatable"),
    ("-r", "--relocatable"),
    ("-M", "--rule-only"),
    ("-MM", "--rule-only"),
    ("-MD", "--rule-too"),
    ("-MMD", "--rule-too"),
    ("-MP", "--rule-phony"),
];

/// The spellings of `--unsigned-char`, and what its opposites become.
const UNSIGNED_CHAR: [&str; 3] = ["--unsigned-char", "-funsigned-char", "-fno-signed-char"];
const SIGNED_CHAR: [&str; 2] = ["--layout=-fsigned-char", "--layout=-fno-unsigned-char"];

/// The starts of the other flags for debugging, tuning and the host's tools.
const IGNORED: &[&str] = &["-W", "-g", "-f", "-m", "-pedantic", "-pipe", "-static", "-rdynamic", "-pie", "-no-pie"];

/// Replaces each `@FILE` before `--` by the words in that file, if there is one.
fn expand_response_files(args: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut expanded: Vec<OsString> = Vec::new();
    let mut in_flags = true;
    for arg in args {
        in_flags &= arg != "--";
        let path = arg.to_str().and_then(|arg| arg.strip_prefix('@')).filter(|_| in_flags);
        let text = path.and_then(|path| read_file(path.as_ref()).ok()).map(|bytes| decode(&bytes));
        match text.and_then(|text| shlex::split(&text)) {
            Some(words) => expanded.extend(words.into_iter().map(OsString::from)),
            None => expanded.push(arg),
        }
    }
    expanded
}

pub fn translate(args: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let (mut args, mut translated) = (expand_response_files(args).into_iter(), Vec::new());
    while let Some(arg) = args.next() {
        let bytes = arg.as_bytes();
        let with_value =
            WITH_VALUE.iter().find_map(|(flag, option)| Some((option, bytes.strip_prefix(flag.as_bytes())?)));
        if let Some((option, joined)) = with_value {
            let value = if joined.is_empty() { args.next().unwrap_or_default().into_vec() } else { joined.to_vec() };
            translated.extend((!option.is_empty()).then(|| OsString::from_vec([option.as_bytes(), &value].concat())));
        } else if let Some((_, option)) = RENAMED.iter().find(|(flag, _)| arg == *flag) {
            translated.push(option.into());
        } else if UNSIGNED_CHAR.iter().any(|flag| arg == *flag) {
            // The last one wins, and clap keeps no order between two options.
            translated.retain(|earlier| !SIGNED_CHAR.iter().any(|flag| earlier == flag));
            translated.push(UNSIGNED_CHAR[0].into());
        } else if let Some(flag) = arg.to_str().filter(|flag| layout::is_flag(flag)) {
            translated.push(format!("--layout={flag}").into());
        } else if let Some(flag) = arg.to_str().filter(|flag| WarningOptions::is_concerned_with(flag)) {
            translated.push(format!("--warning={flag}").into());
        } else if arg == "--" {
            translated.extend([arg].into_iter().chain(args.by_ref()));
        } else if !(IGNORED.iter().any(|start| bytes.starts_with(start.as_bytes()))
            || ["-s", "-v", "-P"].iter().any(|flag| arg == *flag))
        {
            translated.push(arg);
        }
    }
    translated
}
