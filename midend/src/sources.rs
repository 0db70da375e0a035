//! Places in the source of a whole program. Each unit's places are moved to a range of their own.

use std::sync::Arc;

pub use tandem_frontend::Position;
use tandem_frontend::{Diagnostic, Severity, SourceMap};

/// The folder that the files of the C library seem to be in.
pub const LIBRARY_FOLDER: &str = "<tandem>";

/// A place in a unit until that is linked, and in the program from then on. The default is no place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Loc(pub u32);

impl Loc {
    pub(crate) fn moved(self, base: u32) -> Self {
        Self(self.0.saturating_add(base))
    }
}

impl From<tandem_frontend::Loc> for Loc {
    fn from(loc: tandem_frontend::Loc) -> Self {
        Self(loc.0)
    }
}

#[derive(Default)]
pub struct Sources {
    /// Each unit with the start of its range, ascending.
    units: Vec<(u32, Arc<SourceMap>)>,
}

impl Sources {
    /// Gives the start of the unit's range.
    pub fn add(&mut self, unit: Arc<SourceMap>) -> u32 {
        let base = self.units.last().map_or(0, |(base, last)| base.saturating_add(last.size()));
        self.units.push((base, unit));
        base
    }

    fn in_unit(&self, loc: Loc) -> Option<(&SourceMap, tandem_frontend::Loc)> {
        let (base, unit) = self.units[..self.units.partition_point(|unit| unit.0 <= loc.0)].last()?;
        Some((&**unit, tandem_frontend::Loc(loc.0 - base))).filter(|_| loc.0 - base < unit.size())
    }

    pub fn place(&self, loc: Loc) -> Option<Position> {
        self.in_unit(loc).and_then(|(unit, loc)| unit.resolve(loc))
    }

    /// A message with the source line of `loc`, if it has one.
    pub fn render(&self, severity: Severity, loc: Loc, message: &str, help: Option<String>, colour: bool) -> String {
        let nowhere = SourceMap::default();
        let (unit, loc) = self.in_unit(loc).unwrap_or((&nowhere, tandem_frontend::Loc::NONE));
        Diagnostic { help, ..Diagnostic::new(severity, loc, message) }.render(unit, colour)
    }
}
