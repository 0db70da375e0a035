//! The regions of a function that no jump may enter: statement expressions, and the scopes of names whose types have a
//! variable length in them.

use super::Parser;
use crate::diagnostic::Diagnostic;
use crate::source::Loc;

#[derive(Clone, Copy)]
pub(super) enum Barrier {
    Array,
    /// A typedef of a variable-length array, or a pointer to one.
    VariablyModified,
    StatementExpression,
}

struct Region {
    barrier: Barrier,
    loc: Loc,
    /// Regions are numbered as they begin, so those inside this one lie between its number and this.
    end: usize,
}

/// The innermost region around some place, if there is one.
#[derive(Clone, Copy)]
pub(super) struct Enclosure(Option<usize>);

#[derive(Default)]
pub(super) struct Barriers {
    regions: Vec<Region>,
    open: Vec<usize>,
}

impl Barriers {
    /// Begins a region, which lasts to the end of the current scope.
    pub fn raise(&mut self, barrier: Barrier, loc: Loc) {
        self.open.push(self.regions.len());
        self.regions.push(Region { barrier, loc, end: usize::MAX });
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Ends all open regions but the first `depth`.
    pub fn lower_to(&mut self, depth: usize) {
        let end = self.regions.len();
        for number in self.open.drain(depth..) {
            self.regions[number].end = end;
        }
    }

    pub fn enclosure(&self) -> Enclosure {
        Enclosure(self.open.last().copied())
    }
}

impl Parser<'_> {
    /// Refuses the jump at `loc` if it enters a region.
    pub(super) fn refuse_jump_past_barrier(&mut self, loc: Loc, from: Enclosure, to: Enclosure) {
        let Some(number) = to.0 else { return };
        let region = &self.barriers.regions[number];
        if from.0.is_some_and(|from| (number..region.end).contains(&from)) {
            return;
        }
        let (entered, note) = match region.barrier {
            Barrier::Array => ("the scope of a variable-length array", "the array is declared here"),
            Barrier::VariablyModified => {
                ("the scope of a name whose type has a variable length", "it is declared here")
            }
            Barrier::StatementExpression => ("a statement expression", "it starts here"),
        };
        self.pp.cx.forbid(Diagnostic::error(loc, format!("this jumps into {entered}")).with_note(region.loc, note));
    }
}
