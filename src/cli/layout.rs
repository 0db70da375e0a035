//! The flags that choose the sign of `char` and the layout of the program's types.

use std::str::FromStr;

use clap::Args;
use tandem_frontend::{LayoutFlags, Options};

/// What one flag does.
type Setting = fn(&mut Options);

/// The flags without a value. `-funsigned-char` is not among them, since it is `--unsigned-char`.
const SWITCHES: [(&str, Setting); 12] = [
    ("-fshort-enums", |options| options.layout.short_enums = true),
    ("-fno-short-enums", |options| options.layout.short_enums = false),
    ("-fpack-struct", |options| options.layout.pack_struct = true),
    ("-fno-pack-struct", |options| options.layout.pack_struct = false),
    ("-fshort-wchar", |options| options.layout.short_wchar = true),
    ("-fno-short-wchar", |options| options.layout.short_wchar = false),
    ("-funsigned-bitfields", |options| options.layout.unsigned_bitfields = true),
    ("-fno-signed-bitfields", |options| options.layout.unsigned_bitfields = true),
    ("-fsigned-bitfields", |options| options.layout.unsigned_bitfields = false),
    ("-fno-unsigned-bitfields", |options| options.layout.unsigned_bitfields = false),
    ("-fsigned-char", |options| options.target.unsigned_char = false),
    ("-fno-unsigned-char", |options| options.target.unsigned_char = false),
];

const MEMBER_LIMIT: &str = "-fpack-struct=";

#[derive(Clone, Copy)]
enum Flag {
    Switch(Setting),
    MemberLimit(u32),
}

impl FromStr for Flag {
    type Err = &'static str;

    fn from_str(flag: &str) -> Result<Self, Self::Err> {
        if let Some(&(_, setting)) = SWITCHES.iter().find(|(name, _)| *name == flag) {
            return Ok(Self::Switch(setting));
        }
        let limit = flag.strip_prefix(MEMBER_LIMIT).and_then(|digits| digits.parse().ok());
        let limit = limit.filter(|limit| LayoutFlags::MEMBER_LIMITS.contains(limit));
        limit.map(Self::MemberLimit).ok_or("`-fpack-struct=` takes 1, 2, 4, 8 or 16")
    }
}

/// Whether a compiler's flag is one of these.
pub fn is_flag(flag: &str) -> bool {
    flag.starts_with(MEMBER_LIMIT) || SWITCHES.iter().any(|(name, _)| *name == flag)
}

#[derive(Args)]
pub struct Layout {
    /// Make plain `char` unsigned
    #[arg(long, overrides_with = "unsigned_char")]
    unsigned_char: bool,
    /// In the order given. A `-fsigned-char` is here only if no `--unsigned-char` comes after it.
    #[arg(long = "layout", hide = true, value_name = "FLAG")]
    layout_flags: Vec<Flag>,
}

impl Layout {
    pub fn apply(&self, options: &mut Options) {
        options.target.unsigned_char |= self.unsigned_char;
        for &flag in &self.layout_flags {
            match flag {
                Flag::Switch(setting) => setting(options),
                Flag::MemberLimit(limit) => options.layout.member_limit = Some(limit),
            }
        }
    }

    /// Forgets all flags but `--unsigned-char`. Returns whether that changes anything.
    pub fn keep_only_unsigned_char(&mut self) -> bool {
        let mut before = Options::default();
        self.apply(&mut before);
        self.layout_flags.clear();
        before.layout != LayoutFlags::default() || before.target.unsigned_char != self.unsigned_char
    }
}
