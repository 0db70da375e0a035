//! gcc's own flags, and its preprocessor's. The large families `-W`, `-f` and `-m` are mostly in [`super::names`].

use std::ffi::OsStr;

use self::Value::{Either, Joined, Next, Without};
use super::Effect::{self, Becomes, ForCc, Harmless, Reported, ReportedWith, ReportedWithout};

/// Where a flag's value is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Value {
    Without,
    /// In the rest of the word.
    Joined,
    /// In the next word.
    Next,
    /// In the rest of the word or, if that is empty, in the next.
    Either,
}

type Flag = (&'static str, Value, Effect);

const NO_PROGRAM: &[&str] = &["-c", "-E", "-r", "-shared"];

const OWN_LIBRARY: Effect = Reported("tandem has its own C library and tools");
const ALWAYS_LINKED: Effect = ReportedWithout(NO_PROGRAM, "the C library is linked all the same; see `--freestanding`");
const NO_COMMENTS: Effect = ReportedWith(&["-E"], "tandem's preprocessor drops comments");
const NOT_LISTED: Effect = Reported("tandem does not write this listing");
const NO_PROFILE: Effect = Reported("tandem does not instrument programs");
const UTF_8: Effect = Reported("tandem's sources and narrow strings are UTF-8, and its wide strings Unicode");

/// The first that fits a word counts.
const FLAGS: &[Flag] = &[
    // The preprocessor. `-D` and `-U` become one option, since their order matters.
    ("-D", Either, Becomes("--macro=D")),
    ("-U", Either, Becomes("--macro=U")),
    ("-include", Either, Becomes("--include=")),
    ("-imacros", Either, Becomes("--imacros=")),
    ("-isystem", Either, Becomes("--isystem=")),
    ("-idirafter", Either, Becomes("--idirafter=")),
    ("-iquote", Either, Becomes("--iquote=")),
    ("-nostdinc", Without, Becomes("--nostdinc")),
    ("-pthread", Without, Becomes("--pthread")),
    ("-fmacro-prefix-map=", Joined, Becomes("--prefix-map=")),
    ("-ffile-prefix-map=", Joined, Becomes("--prefix-map=")),
    ("-fpreprocessed", Without, Becomes("--mode=cpp-output")),
    ("-finput-charset=UTF-8", Without, Harmless),
    ("-finput-charset=utf-8", Without, Harmless),
    ("-fexec-charset=UTF-8", Without, Harmless),
    ("-fexec-charset=utf-8", Without, Harmless),
    ("-finput-charset=", Joined, UTF_8),
    ("-fexec-charset=", Joined, UTF_8),
    ("-fwide-exec-charset=", Joined, UTF_8),
    ("-I-", Without, Reported("use `-iquote`")),
    ("-iprefix", Either, Reported("give the whole folder with `-I` or `-idirafter`")),
    ("-iwithprefixbefore", Either, Reported("give the whole folder with `-I`")),
    ("-iwithprefix", Either, Reported("give the whole folder with `-idirafter`")),
    ("-undef", Without, Reported("remove each predefined macro with `-U`")),
    ("-trigraphs", Without, Reported("a `-std=` without `gnu` replaces trigraphs")),
    ("-traditional", Joined, Reported("tandem's preprocessor is that of ISO C")),
    ("-no-integrated-cpp", Without, Harmless),
    // What the preprocessor writes.
    ("-P", Without, ForCc("--no-line-markers")),
    ("-dM", Without, Becomes("--definitions=alone")),
    ("-dD", Without, Becomes("--definitions=in-place")),
    ("-dI", Without, NOT_LISTED),
    ("-dN", Without, NOT_LISTED),
    ("-dU", Without, NOT_LISTED),
    ("-H", Without, NOT_LISTED),
    ("-C", Without, NO_COMMENTS),
    ("-CC", Without, NO_COMMENTS),
    ("-M", Without, Becomes("--rule=m")),
    ("-MM", Without, Becomes("--rule=mm")),
    ("-MD", Without, Becomes("--rule=md")),
    ("-MMD", Without, Becomes("--rule=mmd")),
    ("-MP", Without, Becomes("--rule-phony")),
    ("-MF", Either, Becomes("--rule-file=")),
    ("-MT", Either, Becomes("--rule-target=T")),
    ("-MQ", Either, Becomes("--rule-target=Q")),
    ("-MG", Without, Reported("a missing header is an error")),
    // The language and the target.
    ("-x", Either, Harmless),
    ("-std=", Either, Becomes("--std=")),
    ("-ansi", Without, Becomes("--std=c89")),
    ("-m32", Without, Becomes("--data-model=ilp32")),
    ("-m64", Without, Becomes("--data-model=lp64")),
    ("-fgnu89-inline", Without, Becomes("--gnu-inline=true")),
    ("-fno-gnu89-inline", Without, Becomes("--gnu-inline=false")),
    ("-ffreestanding", Without, Becomes("--hosted=false")),
    ("-fno-hosted", Without, Becomes("--hosted=false")),
    ("-fhosted", Without, Becomes("--hosted=true")),
    ("-fno-freestanding", Without, Becomes("--hosted=true")),
    ("-fvisibility=default", Without, Becomes("--visibility=default")),
    ("-fvisibility=protected", Without, Becomes("--visibility=protected")),
    ("-fvisibility=hidden", Without, Becomes("--visibility=hidden")),
    ("-fvisibility=internal", Without, Becomes("--visibility=hidden")),
    // The driver.
    ("-O", Without, Becomes("-O1")),
    ("-fsyntax-only", Without, Becomes("--syntax-only")),
    ("-S", Without, Becomes("--assembly")),
    ("-v", Without, ForCc("--verbose")),
    ("--verbose", Without, ForCc("--verbose")),
    ("-pipe", Without, Harmless),
    ("-pass-exit-codes", Without, Harmless),
    ("-no-canonical-prefixes", Without, Harmless),
    ("--pedantic", Joined, Harmless),
    ("--param=", Joined, Harmless),
    ("--param", Next, Harmless),
    ("-dumpbase", Next, Harmless),
    ("-dumpdir", Next, Harmless),
    ("-save-temps", Joined, Reported("tandem makes no files on the way")),
    ("--save-temps", Without, Reported("tandem makes no files on the way")),
    ("-aux-info", Next, NOT_LISTED),
    ("-coverage", Without, NO_PROFILE),
    ("--coverage", Without, NO_PROFILE),
    ("-p", Without, NO_PROFILE),
    ("-pg", Without, NO_PROFILE),
    ("--sysroot=/", Without, Harmless),
    ("--sysroot=", Joined, OWN_LIBRARY),
    ("--sysroot", Next, OWN_LIBRARY),
    ("-isysroot", Either, OWN_LIBRARY),
    ("-specs=", Joined, OWN_LIBRARY),
    ("--specs=", Joined, OWN_LIBRARY),
    ("-B", Either, OWN_LIBRARY),
    // The assembler.
    ("-Wa,--noexecstack", Without, Harmless),
    ("-Wa,--compress-debug-sections", Joined, Harmless),
    ("-Wa,--fatal-warnings", Without, Harmless),
    ("-Wa,-g", Joined, Harmless),
    ("-Wa,", Joined, Reported("tandem's assembler takes no options")),
    ("-Xassembler", Next, Reported("tandem's assembler takes no options")),
    // The link.
    ("-shared", Without, Becomes("--shared")),
    ("-r", Without, Becomes("--relocatable")),
    ("-static", Without, Becomes("--mode=only-static")),
    ("--static", Without, Becomes("--mode=only-static")),
    ("-static-pie", Without, Becomes("--mode=only-static")),
    ("-u", Either, Becomes("--undefined=")),
    ("-s", Without, Harmless),
    ("-pie", Without, Harmless),
    ("-no-pie", Without, Harmless),
    ("-rdynamic", Without, Harmless),
    ("-export-dynamic", Without, Harmless),
    ("-static-libgcc", Without, Harmless),
    ("-shared-libgcc", Without, Harmless),
    ("-static-libstdc++", Without, Harmless),
    ("-nostdlib", Without, ALWAYS_LINKED),
    ("-nodefaultlibs", Without, ALWAYS_LINKED),
    ("-nostartfiles", Without, ALWAYS_LINKED),
    ("-nolibc", Without, ALWAYS_LINKED),
    ("-e", Next, super::linker::FIXED_ENTRY),
    ("-T", Either, super::linker::FIXED_LAYOUT),
];

pub fn find(word: &str) -> Option<Flag> {
    let fits = |&&(name, value, _): &&Flag| word == name || matches!(value, Joined | Either) && word.starts_with(name);
    FLAGS.iter().find(fits).copied()
}

/// The effect of `-x` with this value.
pub fn language(name: &OsStr) -> Effect {
    match name.to_str() {
        Some("none") => Becomes("--mode=by-name"),
        Some("c" | "c-header") => Becomes("--mode=c"),
        Some("cpp-output") => Becomes("--mode=cpp-output"),
        Some("assembler") => Becomes("--mode=assembler"),
        Some("assembler-with-cpp") => Becomes("--mode=assembler-with-cpp"),
        _ => Reported("tandem reads only C and DLX assembly"),
    }
}
