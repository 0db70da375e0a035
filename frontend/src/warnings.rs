//! The kinds of warning, and what the `-W` flags ask for each.
//!
//! Every kind is on unless it is turned off. gcc has some off by default and lacks others, and `-Werror` follows gcc
//! there, so that it refuses nothing that gcc accepts with the same flags.

mod pragmas;

use std::collections::BTreeMap;

pub(crate) use pragmas::Regions;

use crate::options::Edition;

macro_rules! kinds {
    ($($(#[$comment:meta])* $kind:ident $name:literal)*) => {
        /// A kind of warning, or a group of kinds.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Warning {
            /// gcc has no option for it, so only `-w` and `-Werror` reach it.
            Unnamed,
            $($(#[$comment])* $kind,)*
        }

        const NAMES: &[(Warning, &str)] = &[$((Warning::$kind, $name),)*];
    };
}

kinds! {
    /// Only a group.
    All "all"
    /// Only a group.
    Implicit "implicit"
    Attributes "attributes"
    BuiltinMacroRedefined "builtin-macro-redefined"
    Cpp "cpp"
    DiscardedArrayQualifiers "discarded-array-qualifiers"
    DiscardedQualifiers "discarded-qualifiers"
    EndifLabels "endif-labels"
    FlexibleArrayOverlap "flexible-array-overlap"
    Format "format"
    FormatExtraArgs "format-extra-args"
    ImplicitFunctionDeclaration "implicit-function-declaration"
    ImplicitInt "implicit-int"
    IncompatiblePointerTypes "incompatible-pointer-types"
    IntConversion "int-conversion"
    IntToPointerCast "int-to-pointer-cast"
    LongDoubleRange "long-double-range"
    Multichar "multichar"
    OldStyleDefinition "old-style-definition"
    Overflow "overflow"
    PointerToIntCast "pointer-to-int-cast"
    Pragmas "pragmas"
    ReturnType "return-type"
    ShiftCountNegative "shift-count-negative"
    ShiftCountOverflow "shift-count-overflow"
    ShiftOverflow "shift-overflow"
    ShortWchar "short-wchar"
}

impl Warning {
    /// What follows `-W` in its option.
    pub fn name(self) -> Option<&'static str> {
        NAMES.iter().find(|(kind, _)| *kind == self).map(|(_, name)| *name)
    }

    /// Whether some kind has this name.
    pub fn is_name(name: &str) -> bool {
        Self::named(name).is_some()
    }

    /// The kind that `NAME` or `NAME=LEVEL` stands for, and whether the level leaves it on.
    fn named(option: &str) -> Option<(Self, bool)> {
        let (name, level) = option.split_once('=').unwrap_or((option, ""));
        let (kind, _) = NAMES.iter().find(|(_, known)| *known == name)?;
        Some((*kind, level != "0"))
    }

    /// The kinds that its option also turns on and off.
    fn members(self) -> &'static [Self] {
        match self {
            Self::All => &[Self::Format, Self::Implicit, Self::ReturnType],
            Self::Format => &[Self::FormatExtraArgs],
            Self::Implicit => &[Self::ImplicitFunctionDeclaration, Self::ImplicitInt],
            _ => &[],
        }
    }

    /// Whether gcc gives it, if an option `is_asked_for` it or none is.
    fn is_given_by_gcc(self, is_asked_for: bool, edition: Edition) -> bool {
        match self {
            Self::FlexibleArrayOverlap | Self::LongDoubleRange | Self::ShortWchar => false,
            Self::Format | Self::FormatExtraArgs => is_asked_for,
            Self::ImplicitFunctionDeclaration | Self::ImplicitInt | Self::ReturnType | Self::ShiftOverflow => {
                is_asked_for || edition >= Edition::C99
            }
            Self::OldStyleDefinition => is_asked_for || edition >= Edition::C23,
            _ => true,
        }
    }

    /// Whether it is about what evaluating an expression does, and so is void where that never happens.
    pub(crate) fn concerns_evaluation(self) -> bool {
        use Warning::*;
        let is_of_arithmetic = matches!(self, Overflow | ShiftCountNegative | ShiftCountOverflow | ShiftOverflow);
        is_of_arithmetic || matches!(self, Format | FormatExtraArgs | IntToPointerCast | PointerToIntCast | ShortWchar)
    }

    /// Whether the data model can decide if it is given.
    pub(crate) fn depends_on_widths(self) -> bool {
        use Warning::*;
        let is_of_arithmetic = matches!(self, Overflow | ShiftCountNegative | ShiftCountOverflow | ShiftOverflow);
        is_of_arithmetic || matches!(self, Format | IncompatiblePointerTypes | IntToPointerCast | PointerToIntCast)
    }
}

/// What has been asked for one kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Request {
    is_on: Option<bool>,
    /// Whether its own option set `is_on`. That of a group then changes nothing, wherever it stands.
    is_named: bool,
    is_error: Option<bool>,
}

/// What becomes of a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Treatment {
    Ignored,
    Warning,
    Error,
}

/// What flags, and then pragmas, have asked for.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct WarningOptions {
    requests: BTreeMap<Warning, Request>,
    /// `-Werror`.
    has_werror: bool,
    /// No warning becomes an error, whatever flags and pragmas say.
    pub never_fail: bool,
    /// `-fno-builtin` or `-ffreestanding`, with which gcc does not know `printf` by its name.
    pub(crate) has_no_builtins: bool,
    /// `-fwrapv`, with which gcc sees no overflow in a shift.
    pub(crate) has_wrapping: bool,
}

impl WarningOptions {
    /// Whether a compiler's flag has a bearing on warnings.
    pub fn is_concerned_with(flag: &str) -> bool {
        flag.starts_with("-W") || turns_builtins_off(flag) || turns_wrapping_on(flag)
    }

    /// Obeys the next flag of a command line. One that names no known warning changes nothing.
    pub fn obey(&mut self, flag: &str) {
        self.has_no_builtins |= turns_builtins_off(flag);
        self.has_wrapping |= turns_wrapping_on(flag);
        let Some(option) = flag.strip_prefix("-W") else { return };
        let positive = option.strip_prefix("no-");
        let is_positive = positive.is_none();
        let option = positive.unwrap_or(option);
        if option == "error" {
            self.has_werror = is_positive;
            return;
        }
        // `-Werror-implicit-function-declaration` is an old spelling.
        let after_error = option.strip_prefix("error=").or(option.strip_prefix("error-"));
        let Some((kind, has_level)) = Warning::named(after_error.unwrap_or(option)) else { return };
        match (after_error, is_positive) {
            (None, _) => self.switch(kind, is_positive && has_level, None),
            (Some(_), true) => self.switch(kind, has_level, Some(true)),
            (Some(_), false) => self.request(kind).is_error = Some(false),
        }
    }

    fn request(&mut self, kind: Warning) -> &mut Request {
        self.requests.entry(kind).or_default()
    }

    /// Obeys the option of `kind` itself.
    fn switch(&mut self, kind: Warning, is_on: bool, is_error: Option<bool>) {
        self.request(kind).is_named = true;
        self.switch_with_members(kind, is_on, is_error);
    }

    fn switch_with_members(&mut self, kind: Warning, is_on: bool, is_error: Option<bool>) {
        let request = self.request(kind);
        request.is_on = Some(is_on);
        request.is_error = is_error.or(request.is_error);
        for &member in kind.members() {
            if !self.request(member).is_named {
                self.switch_with_members(member, is_on, is_error);
            }
        }
    }

    /// Obeys `#pragma GCC diagnostic ignored`. Unlike a flag, that leaves on the members that were asked for.
    fn ignore(&mut self, kind: Warning) {
        self.request(kind).is_on = Some(false);
        for &member in kind.members() {
            if self.request(member).is_on.is_none() {
                self.ignore(member);
            }
        }
    }

    /// `is_unknown_to_gcc` says that gcc may accept in silence the code that this one warning is about.
    pub(crate) fn treatment(&self, kind: Warning, is_unknown_to_gcc: bool, edition: Edition) -> Treatment {
        let request = self.requests.get(&kind).copied().unwrap_or_default();
        if request.is_on == Some(false) {
            return Treatment::Ignored;
        }
        let is_given_by_gcc = !is_unknown_to_gcc && kind.is_given_by_gcc(request.is_on.is_some(), edition);
        let is_error = request.is_error.unwrap_or(self.has_werror && is_given_by_gcc);
        if is_error && !self.never_fail { Treatment::Error } else { Treatment::Warning }
    }
}

fn turns_builtins_off(flag: &str) -> bool {
    let function = flag.strip_prefix("-fno-builtin-");
    matches!(flag, "-ffreestanding" | "-fno-builtin")
        || function.is_some_and(|name| name.ends_with("printf") || name.ends_with("scanf"))
}

fn turns_wrapping_on(flag: &str) -> bool {
    matches!(flag, "-fwrapv" | "-fno-strict-overflow")
}
