//! C compilers spell their flags with one dash. This rewrites those that tandem obeys as options that clap reads, drops
//! those that are harmless, and lists the others to be reported.

mod compiler;
mod linker;
mod names;

use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;

use tandem_driver::Error;
use tandem_driver::files::read_file;
use tandem_frontend::{WarningOptions, decode_text};

use self::compiler::Value;
use super::layout;
use super::messages::report;

/// The spellings of `--unsigned-char`, and what its opposites become.
const UNSIGNED_CHAR: [&str; 3] = ["--unsigned-char", "-funsigned-char", "-fno-signed-char"];
const SIGNED_CHAR: [&str; 2] = ["--layout=-fsigned-char", "--layout=-fno-unsigned-char"];

/// The starts of the families of flags in which an unknown one is only warned of. Any other is an error.
const FAMILIES: [&str; 6] = ["-W", "-g", "-f", "-m", "-pedantic", "-static"];

/// The starts of the flags that clap reads as they are.
const PLAIN: [&str; 6] = ["-I", "-L", "-l", "-O", "-o", "-w"];

/// A file that names itself would be expanded for ever.
const MAX_RESPONSE_FILES: usize = 2000;

/// What becomes of a flag.
#[derive(Clone, Copy)]
enum Effect {
    /// This option, with the flag's value after it.
    Becomes(&'static str),
    /// The same for `tandem cc`. It concerns a file that no other command writes.
    ForCc(&'static str),
    /// No correct program behaves differently with it.
    Harmless,
    /// It is left out, for this reason.
    Reported(&'static str),
    /// The same, but harmless on a line that has none of these flags.
    ReportedWith(&'static [&'static str], &'static str),
    /// The same, but harmless on a line that has one of them.
    ReportedWithout(&'static [&'static str], &'static str),
}

/// Whose command line it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reader {
    Cc,
    /// An entry of `compile_commands.json`, which may be for any compiler.
    Database,
    /// A replay of a trace of version 1. The flags mean what they did to the release that recorded it.
    Version1,
    OtherCommand,
}

/// A flag that is not obeyed.
#[derive(PartialEq, Eq)]
pub struct LeftOut {
    flag: String,
    reason: Option<&'static str>,
}

pub struct Translation {
    reader: Reader,
    /// The whole line, with its response files expanded.
    line: Vec<OsString>,
    linker: linker::State,
    /// What clap is to read.
    pub args: Vec<OsString>,
    /// What `-Wp,` passes on, which gcc's preprocessor takes after its other flags.
    for_preprocessor: VecDeque<OsString>,
    pub left_out: Vec<LeftOut>,
    /// The first word with one dash that clap may not know either.
    pub first_stranger: Option<String>,
}

/// Replaces each `@FILE` before `--` by the words in that file, if there is one in `folder`.
pub fn expand_response_files(args: impl IntoIterator<Item = OsString>, folder: &Path) -> Vec<OsString> {
    let mut waiting: VecDeque<OsString> = args.into_iter().collect();
    let mut expanded = Vec::new();
    let mut files_read = 0;
    while let Some(arg) = waiting.pop_front_if(|arg| arg != "--") {
        let name = arg.as_bytes().strip_prefix(b"@").filter(|_| files_read < MAX_RESPONSE_FILES);
        let bytes = name.and_then(|name| read_file(&folder.join(OsStr::from_bytes(name))).ok());
        match bytes.and_then(|bytes| shlex::bytes::split(&decode_text(&bytes))) {
            Some(words) => {
                files_read += 1;
                words.into_iter().rev().for_each(|word| waiting.push_front(OsString::from_vec(word)));
            }
            None => expanded.push(arg),
        }
    }
    expanded.extend(waiting);
    expanded
}

/// Whether the release that wrote version 1 dropped this flag, which now has an effect. The flags for the data model
/// and for layouts are not among these, since a replay says that it leaves them out.
fn was_ignored_in_version_1(flag: &str) -> bool {
    let starts = ["-Wl,", "-Wp,", "-X", "-x", "-f", "-static", "-pthread"];
    starts.iter().any(|start| flag.starts_with(start)) && !layout::is_flag(flag) && !UNSIGNED_CHAR.contains(&flag)
}

/// gcc's words for a flag that it does not know, which build systems look for.
pub fn unrecognized(flag: &str) -> String {
    format!("unrecognized command-line option '{flag}'")
}

impl Translation {
    pub fn of(args: impl IntoIterator<Item = OsString>, reader: Reader) -> Self {
        let mut line = expand_response_files(args, Path::new(""));
        let program_arguments = line.split_off(line.iter().position(|arg| arg == "--").unwrap_or(line.len()));
        let mut words = VecDeque::from(line.clone());
        let mut translation = Self {
            reader,
            line,
            linker: linker::State::default(),
            args: Vec::new(),
            for_preprocessor: VecDeque::new(),
            left_out: Vec::new(),
            first_stranger: None,
        };
        while let Some(word) = words.pop_front() {
            translation.take(word, &mut words);
        }
        translation.finish_linker_flags();
        let mut words = std::mem::take(&mut translation.for_preprocessor);
        while let Some(word) = words.pop_front() {
            translation.take_for_preprocessor(word, &mut words);
        }
        translation.args.extend(program_arguments);
        translation
    }

    /// Translates one word, with its value if that is the first of the `rest`.
    fn take(&mut self, word: OsString, rest: &mut VecDeque<OsString>) {
        let flag = word.to_string_lossy().into_owned();
        let known = compiler::find(&flag);
        let value = match known {
            Some((name, Value::Joined | Value::Either, _)) if word.len() > name.len() => {
                OsStr::from_bytes(&word.as_bytes()[name.len()..]).to_owned()
            }
            Some((_, Value::Either | Value::Next, _)) => rest.pop_front().unwrap_or_default(),
            _ if ["-Xlinker", "-Xpreprocessor", "-z"].contains(&&*flag) => rest.pop_front().unwrap_or_default(),
            _ => OsString::new(),
        };
        let is_old = self.reader == Reader::Version1;
        let passed_on = || word.as_bytes().split(|&byte| byte == b',').skip(1).map(OsStr::from_bytes);
        match known {
            _ if is_old && was_ignored_in_version_1(&flag) => {}
            Some(("-idirafter", ..)) if is_old => self.push("--isystem=", &value),
            Some(("-imacros", ..)) if is_old => self.push("--include=", &value),
            Some(("-x", ..)) => self.obey(compiler::language(&value), &format!("-x {}", value.display()), "".as_ref()),
            Some((.., effect)) => self.obey(effect, &flag, &value),
            None if flag == "-Xlinker" => self.take_for_linker(&value),
            None if flag == "-z" => [&word, &value].into_iter().for_each(|word| self.take_for_linker(word)),
            None if flag.starts_with("-Wl,") => passed_on().for_each(|word| self.take_for_linker(word)),
            None if flag == "-Xpreprocessor" => self.for_preprocessor.push_back(value),
            None if flag.starts_with("-Wp,") => self.for_preprocessor.extend(passed_on().map(OsStr::to_owned)),
            None => self.take_by_family(word, &flag),
        }
    }

    fn take_by_family(&mut self, word: OsString, flag: &str) {
        if UNSIGNED_CHAR.contains(&flag) {
            // The last one wins, and clap keeps no order between two options.
            self.args.retain(|earlier| !SIGNED_CHAR.iter().any(|flag| earlier == flag));
            self.args.push(UNSIGNED_CHAR[0].into());
        } else if layout::is_flag(flag) {
            self.push("--layout=", &word);
        } else if FAMILIES.iter().any(|start| flag.starts_with(start)) {
            if WarningOptions::is_concerned_with(flag) {
                self.push("--warning=", &word);
            }
            if !names::is_harmless(flag) {
                self.leave_out(flag, names::reason_against(flag));
            }
        } else if !flag.starts_with('-') || ["-", "-c", "-E"].contains(&flag) || is_plain(flag) {
            self.args.push(word);
        } else if self.reader == Reader::Database {
            self.leave_out(flag, None);
        } else {
            if !flag.starts_with("--") {
                self.first_stranger.get_or_insert_with(|| flag.to_owned());
            }
            self.args.push(word);
        }
    }

    /// To the preprocessor itself, `-MD` and `-MMD` name their file.
    fn take_for_preprocessor(&mut self, word: OsString, rest: &mut VecDeque<OsString>) {
        let flag = word.to_string_lossy().into_owned();
        if flag.starts_with("-M") && self.reader != Reader::Cc {
            rest.pop_front_if(|next| !next.as_bytes().starts_with(b"-"));
        } else if flag == "-MD" || flag == "-MMD" {
            self.take(word, rest);
            self.take("-MF".into(), rest);
        } else if flag.starts_with("-I") {
            self.args.push(word);
            self.args.extend(rest.pop_front_if(|_| flag == "-I"));
        } else if compiler::find(&flag).is_some() || FAMILIES.iter().any(|start| flag.starts_with(start)) {
            self.take(word, rest);
        } else {
            self.leave_out(&format!("-Wp,{flag}"), None);
        }
    }

    fn obey(&mut self, effect: Effect, flag: &str, value: &OsStr) {
        match effect {
            Effect::Becomes(option) => self.push(option, value),
            Effect::ForCc(option) if self.reader == Reader::Cc => self.push(option, value),
            Effect::Reported(reason) => self.leave_out(flag, Some(reason)),
            Effect::ReportedWith(flags, reason) if self.has_any(flags) => self.leave_out(flag, Some(reason)),
            Effect::ReportedWithout(flags, reason) if !self.has_any(flags) => self.leave_out(flag, Some(reason)),
            Effect::Harmless | Effect::ForCc(_) | Effect::ReportedWith(..) | Effect::ReportedWithout(..) => {}
        }
    }

    fn has_any(&self, flags: &[&str]) -> bool {
        self.line.iter().any(|word| flags.iter().any(|flag| word == flag))
    }

    fn push(&mut self, option: &str, value: &OsStr) {
        self.args.push([option.as_ref(), value].into_iter().collect());
    }

    fn leave_out(&mut self, flag: &str, reason: Option<&'static str>) {
        let left_out = LeftOut { flag: flag.to_owned(), reason };
        if !self.left_out.contains(&left_out) {
            self.left_out.push(left_out);
        }
    }

    /// Warns of the flags that are left out. Where a build system may be trying them, `-Werror` makes errors of those.
    pub fn report_left_out(&self) -> Result<(), Error> {
        if self.left_out.is_empty() || self.has_any(&["-w"]) {
            return Ok(());
        }
        let last_choice = self.line.iter().rfind(|word| *word == "-Werror" || *word == "-Wno-error");
        let is_fatal = last_choice.is_some_and(|word| word == "-Werror") || self.linker.has_fatal_warnings;
        if is_fatal && self.reader == Reader::Cc {
            let messages: Vec<String> = self.left_out.iter().map(LeftOut::message).collect();
            return Err(Error::new(messages.join("\n\nerror: ")));
        }
        self.left_out.iter().for_each(LeftOut::warn);
        Ok(())
    }
}

fn is_plain(flag: &str) -> bool {
    PLAIN.iter().any(|start| flag.starts_with(start))
}

impl LeftOut {
    fn message(&self) -> String {
        let reason = self.reason.map(|reason| format!("\n  = note: {reason}")).unwrap_or_default();
        unrecognized(&self.flag) + &reason
    }

    /// Meson tries a flag without `-Werror`, and takes it for refused only if it finds the last words of this note.
    pub fn warn(&self) {
        let note = "it is left out, whether or not it is valid for C++/ObjC++ or for another target";
        report(format_args!("warning: {}\n  = note: {note}\n", self.message()));
    }
}
