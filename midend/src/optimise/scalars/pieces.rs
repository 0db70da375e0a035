//! How an object is cut into the pieces that become variables.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::ops::Chunk;

/// The pieces of an object by offset. They do not overlap.
#[derive(Clone, Default)]
pub struct Pieces(BTreeMap<u32, Chunk>);

impl Pieces {
    /// The piece that has the byte at this offset, and where it starts.
    pub fn around(&self, offset: u32) -> Option<(u32, Chunk)> {
        let (&start, &piece) = self.0.range(..=offset).next_back()?;
        (offset < start + piece.size()).then_some((start, piece))
    }

    pub fn starting_in(&self, offsets: Range<u32>) -> impl Iterator<Item = (u32, Chunk)> {
        self.0.range(offsets).map(|(&start, &piece)| (start, piece))
    }

    /// Sees to it that one piece has all of an access. As with the members of a union, a wider one takes the place of
    /// those within it. Fails for an access that has only a part of some piece, and something else.
    pub fn add(&mut self, offset: u32, chunk: Chunk) -> bool {
        let end = offset + chunk.size();
        match self.around(offset) {
            Some((start, piece)) if end <= start + piece.size() => return true,
            Some((start, _)) if start < offset => return false,
            _ => {}
        }
        if self.around(end - 1).is_some_and(|(start, piece)| start + piece.size() > end) {
            return false;
        }
        self.0.retain(|start, _| !(offset..end).contains(start));
        self.0.insert(offset, chunk);
        true
    }

    /// Cuts what lies between the pieces into the widest aligned integers. Says whether they now cover exactly that range.
    pub fn fill_gaps(&mut self, Range { start, end }: Range<u32>) -> bool {
        let mut at = start;
        while at < end {
            match self.around(at) {
                Some((start, _)) if start < at => return false,
                Some((_, piece)) => at += piece.size(),
                None => {
                    let gap_end = self.starting_in(at..end).next().map_or(end, |(next, _)| next);
                    let fits = |&size: &u32| at.is_multiple_of(size) && at + size <= gap_end;
                    let size = [8, 4, 2].into_iter().find(fits).unwrap_or(1);
                    self.0.insert(at, Chunk::integer(size, false));
                    at += size;
                }
            }
        }
        at == end
    }
}
