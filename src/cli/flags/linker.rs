//! The GNU linker's flags, which come one word at a time from `-Wl,` and `-Xlinker`.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::Effect::{self, Becomes, ForCc, Harmless, Reported, ReportedWith};
use super::{Translation, expand_response_files};

pub const FIXED_ENTRY: Effect = Reported("a program starts at `main`, after its constructors");
pub const FIXED_LAYOUT: Effect = Reported("tandem places everything itself; see `--data-base` and `--memory-size`");
const ONE_DEFINITION: Effect = Reported("a name may have only one strong definition");
const MUST_BE_DEFINED: Effect = Reported("a name that the program reaches must be defined");
const NOT_LISTED: Effect = Reported("tandem does not write this listing");

/// The flags without a value, by their names without dashes. `-z KEYWORD` is `z:KEYWORD`.
const SWITCHES: &[(&str, Effect)] = &[
    ("whole-archive", Becomes("--mode=whole-archive")),
    ("no-whole-archive", Becomes("--mode=no-whole-archive")),
    ("as-needed", Becomes("--mode=as-needed")),
    ("no-as-needed", Becomes("--mode=no-as-needed")),
    ("Bstatic static dn non_shared", Becomes("--mode=static")),
    ("Bdynamic dy call_shared", Becomes("--mode=dynamic")),
    ("push-state", Becomes("--mode=push")),
    ("pop-state", Becomes("--mode=pop")),
    ("shared Bshareable", ForCc("--shared")),
    ("r i relocatable", ForCc("--relocatable")),
    ("no-undefined z:defs", ForCc("--no-undefined=true")),
    ("z:undefs", ForCc("--no-undefined=false")),
    ("Bsymbolic", ForCc("--symbolic")),
    ("Bsymbolic-functions", ForCc("--symbolic-functions")),
    ("gc-sections", ForCc("--gc-sections")),
    ("allow-multiple-definition z:muldefs", ONE_DEFINITION),
    ("warn-unresolved-symbols", MUST_BE_DEFINED),
    ("M print-map cref t trace print-gc-sections print-memory-usage", NOT_LISTED),
    ("z:initfirst z:interpose", Reported("libraries take their order from the command line")),
    // Archives are always searched as a group, and nothing is loaded when a program starts.
    (
        "( ) start-group end-group E export-dynamic no-export-dynamic allow-shlib-undefined no-allow-shlib-undefined \
        copy-dt-needed-entries no-copy-dt-needed-entries enable-new-dtags disable-new-dtags undefined-version \
        no-undefined-version default-symver pie no-pie pic-executable no-gc-sections s strip-all S strip-debug x \
        discard-all X discard-locals g v V verbose build-id eh-frame-hdr no-eh-frame-hdr relax no-relax sort-common \
        warn-common warn-once no-warn-mismatch warn-execstack no-warn-execstack no-warn-rwx-segments warn-textrel \
        warn-shared-textrel fatal-warnings no-fatal-warnings error-unresolved-symbols demangle no-demangle \
        no-keep-memory reduce-memory-overheads q emit-relocs nostdlib EL z:now z:lazy z:relro z:norelro z:execstack \
        z:noexecstack z:origin z:nodelete z:nodlopen z:text z:notext z:combreloc z:nocombreloc z:nocopyreloc \
        z:separate-code z:noseparate-code z:pack-relative-relocs z:ibt z:shstk z:ibtplt z:global z:max-page-size \
        z:common-page-size z:stack-size z:cet-report",
        Harmless,
    ),
];

/// The flags with a value. It follows `=`, or is the next word, or is joined to one of `JOINED`.
const WITH_VALUE: &[(&str, Effect)] = &[
    ("l library", Becomes("-l")),
    ("L library-path", Becomes("-L")),
    ("u undefined require-defined", Becomes("--undefined=")),
    ("wrap", Becomes("--wrap=")),
    ("defsym", Becomes("--defsym=")),
    ("exclude-libs", Becomes("--exclude-libs=")),
    ("h soname", ForCc("--soname=")),
    ("R rpath", ForCc("--rpath=")),
    ("version-script", ForCc("--version-script=")),
    ("dynamic-list", ReportedWith(&["-shared"], "the library's other names can be overridden too")),
    ("e entry init fini", FIXED_ENTRY),
    ("T script Ttext Tdata Tbss Ttext-segment section-start", FIXED_LAYOUT),
    ("b format", Reported("put the data in a C file, with `#embed`")),
    ("unresolved-symbols", MUST_BE_DEFINED),
    ("Map y trace-symbol dependency-file", NOT_LISTED),
    (
        "O m rpath-link dynamic-linker hash-style hash-size sort-section compress-debug-sections icf plugin plugin-opt \
        retain-symbols-file export-dynamic-symbol",
        Harmless,
    ),
];

/// Other letters start too many of the flags of other linkers, which build systems try.
const JOINED: [&str; 6] = ["-l", "-L", "-O", "-R", "-T", "-z"];

/// What the linker's words so far leave for the later ones.
#[derive(Default)]
pub struct State {
    /// A flag whose value is the next word.
    waiting: Option<String>,
    pub has_fatal_warnings: bool,
}

fn find(table: &[(&str, Effect)], name: &str) -> Option<Effect> {
    table.iter().find(|(names, _)| names.split(' ').any(|known| known == name)).map(|&(_, effect)| effect)
}

fn is_name(text: &str) -> bool {
    let is_name_character = |next: char| next.is_alphanumeric() || next == '_' || next == '$';
    text.starts_with(|first: char| !first.is_ascii_digit()) && text.chars().all(is_name_character)
}

impl Translation {
    /// On a line that does not link, the word is not even looked at.
    pub(super) fn take_for_linker(&mut self, word: &OsStr) {
        if self.has_any(&["-c", "-E", "-M", "-MM", "-fsyntax-only"]) {
            return;
        }
        for word in expand_response_files([word.to_owned()], Path::new("")) {
            let text = word.to_string_lossy();
            if let Some(flag) = self.linker.waiting.take() {
                self.obey_with_value(&flag, &word);
            } else if text.starts_with('-') {
                self.take_linker_flag(&text, &word);
            } else if !word.is_empty() {
                self.args.push(word);
            }
        }
    }

    pub(super) fn finish_linker_flags(&mut self) {
        if let Some(flag) = self.linker.waiting.take() {
            self.leave_out(&format!("-Wl,{flag}"), Some("it needs a value"));
        }
    }

    fn take_linker_flag(&mut self, flag: &str, word: &OsStr) {
        let takes_value = |flag: &str| flag == "-z" || find(WITH_VALUE, flag.trim_start_matches('-')).is_some();
        let (head, _) = flag.split_once('=').unwrap_or((flag, ""));
        let name = head.trim_start_matches('-');
        let after = |length: usize| OsStr::from_bytes(&word.as_bytes()[length..]);
        if name.ends_with("fatal-warnings") {
            self.linker.has_fatal_warnings = name == "fatal-warnings";
        }
        if let Some(effect) = find(SWITCHES, name) {
            self.obey(effect, &format!("-Wl,{flag}"), "".as_ref());
        } else if takes_value(flag) {
            self.linker.waiting = Some(flag.to_owned());
        } else if takes_value(head) {
            self.obey_with_value(head, after(head.len() + 1));
        } else if let Some(letter) = flag.get(..2).filter(|letter| JOINED.contains(letter)) {
            self.obey_with_value(letter, after(letter.len()));
        } else {
            self.leave_out(&format!("-Wl,{flag}"), None);
        }
    }

    fn obey_with_value(&mut self, flag: &str, value: &OsStr) {
        let text = value.to_string_lossy();
        let shown = format!("-Wl,{flag},{text}");
        let (key, assigned) = text.split_once('=').unwrap_or((&text, ""));
        let (effect, value) = match flag.trim_start_matches('-') {
            "z" => (find(SWITCHES, &format!("z:{key}")), "".as_ref()),
            "defsym" if !is_name(assigned) => (Some(Reported("`--defsym` can only give a symbol another name")), value),
            "unresolved-symbols" if text == "report-all" || text == "ignore-in-shared-libs" => (Some(Harmless), value),
            "rpath" | "R" if text.is_empty() => (Some(Harmless), value),
            _ if text.is_empty() => (Some(Reported("it needs a value")), value),
            name => (find(WITH_VALUE, name), value),
        };
        match effect {
            Some(effect) => self.obey(effect, &shown, value),
            None => self.leave_out(&shown, None),
        }
    }
}
