//! What the attributes `format` and `format_arg` say of a function's parameters. Only warnings depend on it.

/// The language of a format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FormatFamily {
    Printf,
    Scanf,
}

/// Where a function takes a format and its arguments. Indices count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Format {
    pub family: FormatFamily,
    pub string: u32,
    /// The first argument to be formatted, unless they come in a `va_list`.
    pub first: Option<u32>,
}

/// The parameters of a function that have to do with formats.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct FormatRoles {
    pub format: Option<Format>,
    /// A bit for each parameter that the result may be a translation of.
    pub passed_on: u32,
}

impl FormatRoles {
    /// The indices of the parameters that the result may be a translation of.
    pub fn passed_on(self) -> impl Iterator<Item = usize> {
        (0..u32::BITS as usize).filter(move |index| self.passed_on >> index & 1 != 0)
    }

    /// What two declarations say together.
    #[must_use]
    pub fn with(self, later: Self) -> Self {
        Self { format: later.format.or(self.format), passed_on: self.passed_on | later.passed_on }
    }
}
