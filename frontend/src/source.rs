//! Source positions. Every inclusion of a file and every expansion of a macro owns a range of numbers, so that a
//! position is one `u32`, and lines and columns are only worked out for those that someone asks about.

mod text;

use std::sync::Arc;

pub(crate) use text::Text;
pub use text::decode_text;

use crate::limits;

/// A position in a unit, below [`SourceMap::size`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Loc(pub u32);

impl Loc {
    /// No position.
    pub const NONE: Self = Self(0);
}

/// A position as people write it. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub file: Arc<str>,
    pub line: u32,
    pub column: u32,
}

impl std::fmt::Display for Position {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// One inclusion of a file.
#[derive(Debug)]
pub(crate) struct Inclusion {
    pub start: Loc,
    pub name: Arc<str>,
    pub text: Arc<Text>,
    pub included_at: Loc,
    pub is_system: bool,
    /// The `#line` directives met, in order.
    markers: Vec<LineMarker>,
}

#[derive(Debug)]
struct LineMarker {
    /// The first real line that the marker applies to.
    from: u32,
    line: u32,
    file: Arc<str>,
    is_system: bool,
}

/// One expansion of a macro. Its positions mirror those of the macro's definition, from the name on.
#[derive(Clone, Copy, Debug)]
struct Expansion {
    start: Loc,
    definition: Loc,
    used_at: Loc,
}

/// A step from a token that a macro produced towards the place where the macro was used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MacroStep {
    /// The macro's name in its definition.
    pub name: Loc,
    /// The token in the definition.
    pub spelling: Loc,
    /// The macro's name where it was used, perhaps itself in an expansion.
    pub used_at: Loc,
}

/// The line of source around a position.
pub(crate) struct Excerpt<'a> {
    pub position: Position,
    pub before: &'a [u8],
    pub after: &'a [u8],
}

/// What each [`Loc`] of a unit stands for.
#[derive(Debug, Default)]
pub struct SourceMap {
    inclusions: Vec<Inclusion>,
    expansions: Vec<Expansion>,
    last: u32,
}

impl SourceMap {
    /// One more than the greatest position.
    pub fn size(&self) -> u32 {
        self.last + 1
    }

    /// The file, line and column of `loc`, as `#line` has set them. A token from a macro is where the macro was used.
    pub fn resolve(&self, loc: Loc) -> Option<Position> {
        let (inclusion, offset) = self.offset(loc)?;
        let (line, start) = inclusion.text.line_of(offset);
        let (file, line, _) = inclusion.presumed(line);
        Some(Position { file: file.clone(), line, column: offset - start + 1 })
    }

    /// The name of each file that was read as a system header, once for each inclusion.
    pub fn system_headers(&self) -> impl Iterator<Item = &str> {
        self.inclusions.iter().filter(|inclusion| inclusion.is_system).map(|inclusion| &*inclusion.name)
    }

    /// The macros that produced the token at `loc`, innermost first.
    pub fn macro_chain(&self, loc: Loc) -> impl Iterator<Item = MacroStep> {
        std::iter::successors(self.macro_step(loc), |step| self.macro_step(step.used_at))
    }

    /// Whether `loc` is in a system header, or in a macro that one defines.
    pub fn is_system(&self, loc: Loc) -> bool {
        let spelling = self.macro_step(loc).map_or(loc, |step| step.spelling);
        self.offset(spelling).is_some_and(|(inclusion, offset)| inclusion.presumed(inclusion.text.line_of(offset).0).2)
    }

    /// `loc`, or if a system header's macro produced it, the use of the outermost such macro.
    pub(crate) fn outside_system_macros(&self, loc: Loc) -> Loc {
        self.macro_chain(loc).filter(|step| self.is_system(step.spelling)).last().map_or(loc, |step| step.used_at)
    }

    /// The place in a file that `loc` comes from: the use of the outermost macro, or `loc` itself.
    pub(crate) fn place_of_use(&self, loc: Loc) -> Loc {
        self.macro_chain(loc).last().map_or(loc, |step| step.used_at)
    }

    pub(crate) fn excerpt(&self, loc: Loc) -> Option<Excerpt<'_>> {
        let (inclusion, offset) = self.offset(loc)?;
        let position = self.resolve(loc)?;
        let (before, rest) = inclusion.text.shown.split_at(offset as usize);
        let before = &before[before.len() + 1 - position.column as usize..];
        Some(Excerpt { position, before, after: &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())] })
    }

    /// The inclusion in which `loc` was used.
    pub(crate) fn inclusion(&self, loc: Loc) -> Option<&Inclusion> {
        self.offset(loc).map(|(inclusion, _)| inclusion)
    }

    /// Gives positions to a file and its end. Returns the first, or `None` when they run out.
    pub(crate) fn add_file(
        &mut self,
        name: Arc<str>,
        text: Arc<Text>,
        included_at: Loc,
        is_system: bool,
    ) -> Option<Loc> {
        let start = self.reserve(u32::try_from(text.spliced.len() + 1).ok()?)?;
        self.inclusions.push(Inclusion { start, name, text, included_at, is_system, markers: Vec::new() });
        Some(start)
    }

    /// Gives positions to one expansion of the macro whose definition has `size` positions from its name on.
    pub(crate) fn add_expansion(&mut self, definition: Loc, size: u32, used_at: Loc) -> Option<Loc> {
        let start = self.reserve(size)?;
        self.expansions.push(Expansion { start, definition, used_at });
        Some(start)
    }

    /// Records that the line after the one holding `loc`, a position in a file, is `line` of `file`.
    pub(crate) fn add_line_marker(&mut self, loc: Loc, line: u32, file: Option<Arc<str>>, is_system: Option<bool>) {
        let index = self.inclusions.partition_point(|inclusion| inclusion.start <= loc) - 1;
        let inclusion = &mut self.inclusions[index];
        let from = inclusion.text.line_of(inclusion.text.shown_offset(loc.0 - inclusion.start.0)).0 + 1;
        let (old_file, _, was_system) = inclusion.presumed(from);
        let file = file.unwrap_or_else(|| old_file.clone());
        inclusion.markers.push(LineMarker { from, line, file, is_system: is_system.unwrap_or(was_system) });
    }

    fn reserve(&mut self, size: u32) -> Option<Loc> {
        let start = Loc(self.last + 1);
        self.last = self.last.checked_add(size).filter(|&last| last < limits::SOURCE_POSITIONS)?;
        Some(start)
    }

    /// The inclusion whose own range holds `loc`.
    fn holder(&self, loc: Loc) -> Option<&Inclusion> {
        let inclusion = self.inclusions[..self.inclusions.partition_point(|file| file.start <= loc)].last()?;
        ((loc.0 - inclusion.start.0) as usize <= inclusion.text.spliced.len()).then_some(inclusion)
    }

    fn macro_step(&self, loc: Loc) -> Option<MacroStep> {
        if loc.0 > self.last || self.holder(loc).is_some() {
            return None;
        }
        let expansion = self.expansions[..self.expansions.partition_point(|it| it.start <= loc)].last()?;
        let spelling = Loc(expansion.definition.0 + (loc.0 - expansion.start.0));
        Some(MacroStep { name: expansion.definition, spelling, used_at: expansion.used_at })
    }

    fn offset(&self, loc: Loc) -> Option<(&Inclusion, u32)> {
        let loc = self.place_of_use(loc);
        let inclusion = self.holder(loc)?;
        Some((inclusion, inclusion.text.shown_offset(loc.0 - inclusion.start.0)))
    }
}

impl Inclusion {
    /// The file and number that the real `line` goes by, and whether it counts as part of a system header.
    fn presumed(&self, line: u32) -> (&Arc<str>, u32, bool) {
        match self.markers[..self.markers.partition_point(|marker| marker.from <= line)].last() {
            Some(marker) => (&marker.file, marker.line.saturating_add(line - marker.from), marker.is_system),
            None => (&self.name, line, self.is_system),
        }
    }
}
