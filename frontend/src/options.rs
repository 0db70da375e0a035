//! What the driver gives the frontend: the command line's options, and a way to read files.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::target::Target;
use crate::warnings::WarningOptions;

/// The frontend's only access to files.
pub trait Files: Sync {
    /// The contents of the file at `path`, or `None` if there is no such file or it cannot be read.
    fn read(&self, path: &Path) -> Option<Arc<[u8]>>;

    /// The same, where the program does not depend on the answer.
    fn peek(&self, path: &Path) -> Option<Arc<[u8]>> {
        self.read(path)
    }

    /// The second in which the file was last changed, if it has one.
    fn modified(&self, _path: &Path) -> Option<i64> {
        None
    }

    /// Why `read` gave nothing, if the file is there.
    fn problem(&self, _path: &Path) -> Option<String> {
        None
    }
}

/// How to read a unit.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    pub target: Target,
    pub layout: LayoutFlags,
    /// `-iquote`: searched for `#include "…"` only, after the including file's folder.
    pub quote_dirs: Vec<PathBuf>,
    /// `-I`: searched next.
    pub include_dirs: Vec<PathBuf>,
    /// `-isystem`, then the library's own headers: searched next. Files found here give no warnings.
    pub system_dirs: Vec<PathBuf>,
    /// `-idirafter`: system folders that are searched last.
    pub after_dirs: Vec<PathBuf>,
    /// The folder of the library's own headers.
    pub library_dir: Option<PathBuf>,
    /// `-D` and `-U`, in the order given.
    pub macros: Vec<MacroOption>,
    /// `-imacros`: files of which only the directives count.
    pub macro_files: Vec<PathBuf>,
    /// `-include`.
    pub forced_includes: Vec<PathBuf>,
    /// `-std=`.
    pub standard: Standard,
    /// `-fgnu89-inline`: `inline` means what it did before C99.
    pub gnu_inline: bool,
    /// `-fmacro-prefix-map`: how a path starts, and what `__FILE__` says in place of that. The last that fits counts.
    pub file_prefixes: Vec<(String, String)>,
    /// The input is assembly, where a `#` that starts no directive starts a comment.
    pub is_assembly: bool,
    /// `-w`.
    pub suppress_warnings: bool,
    /// `-W…`.
    pub warnings: WarningOptions,
    /// Looks for a multiplication or a left shift in the program's own `long`, to say that this has 32 bits.
    pub notes_long_arithmetic: bool,
    /// Refuses undefined behaviour that shows in the text, and keeps what the strict engine needs besides.
    pub strict: bool,
    /// The input is the output of [`crate::preprocess`], so no macro is defined beforehand.
    pub preprocessed: bool,
    /// Lets pass the violations of constraints that an earlier release accepted, for what that release has stored.
    pub lenient: bool,
    /// Reads a program as the runs did whose traces are of version 1: `sigsetjmp` as `setjmp`, `vfork` as any other
    /// function, an assumption as a test, and a definition of `__i386__` as any other.
    pub is_for_version_1: bool,
}

impl Options {
    pub(crate) fn has_gnu_inline(&self) -> bool {
        self.gnu_inline || self.standard.edition == Edition::C89
    }
}

/// What the preprocessor's output holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Printing {
    /// `-P`.
    pub omits_line_markers: bool,
    pub definitions: Definitions,
}

/// Whether the preprocessor's output shows the definitions of macros.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Definitions {
    #[default]
    Omitted,
    /// `-dD`: each `#define` and `#undef` stays in its place.
    InPlace,
    /// `-dM`: there is nothing but the macros that are defined at the end.
    Alone,
}

/// The flags that change the layout of the program's own types. Each unit has its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct LayoutFlags {
    /// `-fshort-enums`: an enumeration has the smallest type that holds its values.
    pub short_enums: bool,
    /// `-fpack-struct`: every structure and union is packed.
    pub pack_struct: bool,
    /// `-fpack-struct=N`: the greatest alignment of a member, until `#pragma pack` sets another.
    pub member_limit: Option<u32>,
    /// `-fshort-wchar`: `wchar_t` is `unsigned short`, and holds UTF-16.
    pub short_wchar: bool,
    /// `-funsigned-bitfields`: a bit-field is unsigned unless its type is written with `signed`.
    pub unsigned_bitfields: bool,
}

impl LayoutFlags {
    /// The values that `member_limit` can have.
    pub const MEMBER_LIMITS: [u32; 5] = [1, 2, 4, 8, 16];

    /// The line after which structures and enumerations are laid out as if none of the flags were given.
    pub const CANCELLING_PRAGMA: &str = "#pragma tandem default_layout";

    /// The flags as gcc spells them.
    pub fn spellings(self) -> Vec<String> {
        let switches = [
            (self.short_enums, "-fshort-enums"),
            (self.pack_struct, "-fpack-struct"),
            (self.short_wchar, "-fshort-wchar"),
            (self.unsigned_bitfields, "-funsigned-bitfields"),
        ];
        let given = switches.into_iter().filter(|(is_given, _)| *is_given).map(|(_, flag)| flag.to_owned());
        given.chain(self.member_limit.map(|limit| format!("-fpack-struct={limit}"))).collect()
    }
}

/// A macro defined or undefined on the command line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum MacroOption {
    /// `NAME`, `NAME=BODY` or `NAME(PARAMS)=BODY`.
    Define(String),
    Undefine(String),
}

/// An edition of ISO C.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Edition {
    C89,
    C99,
    C11,
    C17,
    C23,
}

/// The dialect. It decides keywords, predefined macros and the meaning of `inline` and `()`; later features that
/// do not clash with an earlier edition are accepted in all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Standard {
    pub edition: Edition,
    /// Whether `asm` and `typeof` are keywords and trigraphs are not replaced.
    pub gnu: bool,
}

impl Default for Standard {
    fn default() -> Self {
        Self { edition: Edition::C17, gnu: true }
    }
}

impl FromStr for Standard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let year = ["gnu", "c", "iso9899:"].iter().find_map(|prefix| text.strip_prefix(prefix));
        let edition = match year {
            Some("89" | "90" | "1990" | "199409") => Edition::C89,
            Some("99" | "9x" | "1999") => Edition::C99,
            Some("11" | "1x" | "2011") => Edition::C11,
            Some("17" | "18" | "2017" | "2018") => Edition::C17,
            Some("23" | "2x" | "2024") => Edition::C23,
            _ => return Err(format!("unknown standard `{text}`; use c89, c99, c11, c17, c23 or a gnu form of one")),
        };
        Ok(Self { edition, gnu: text.starts_with("gnu") })
    }
}
