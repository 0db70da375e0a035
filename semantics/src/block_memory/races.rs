//! Finds, in one run from left to right, the operators whose operands interfere.
//!
//! A clock ticks at each operand. The operators in progress form a stack, and something that happened in an earlier
//! operand of any of them could have happened later than now. If no two operands of an operator touch the same byte,
//! one of them to write it, every order of them gives the same state.

#[derive(Clone, Copy)]
struct Open {
    site: u32,
    /// The depth of the call that it is in.
    depth: usize,
    start: u64,
    operand_start: u64,
}

#[derive(Clone, Default)]
pub struct Races {
    open: Vec<Open>,
    clock: u64,
    /// The world counts as one byte that each event writes.
    pub(super) world: [u64; 2],
    /// The sites of the operators whose order was found to matter.
    pub contended: Vec<u32>,
}

impl Races {
    #[inline]
    pub fn is_watching(&self) -> bool {
        !self.open.is_empty()
    }

    pub fn fork(&mut self, site: u32, depth: usize) {
        self.clock += 1;
        self.open.push(Open { site, depth, start: self.clock, operand_start: self.clock });
    }

    /// Ends an operand of the innermost operator.
    pub fn arrive(&mut self, is_last: bool) {
        self.clock += 1;
        match self.open.last_mut() {
            Some(open) if !is_last => open.operand_start = self.clock,
            _ => drop(self.open.pop()),
        }
    }

    /// The calls from this depth on are cut short, so it matters which of their operands came first.
    pub fn abandon(&mut self, depth: usize) {
        while let Some(open) = self.open.pop_if(|open| open.depth >= depth) {
            self.contended.push(open.site);
        }
    }

    /// The operator, if any, in an earlier operand of which this time lies.
    #[inline]
    fn parting(&self, time: u64) -> Option<u32> {
        let open = self.open[..self.open.partition_point(|open| open.start <= time)].last()?;
        (time < open.operand_start).then_some(open.site)
    }

    /// All that still matters about a time: how many of the starts in progress it follows.
    pub(super) fn epoch(&self, time: u64) -> u32 {
        let started = &self.open[..self.open.partition_point(|open| open.start <= time)];
        started.last().map_or(0, |open| 2 * started.len() as u32 + u32::from(open.operand_start <= time))
    }

    /// Notes an access to bytes with these times of reading and writing.
    pub(super) fn note(&mut self, clocks: &mut [[u64; 2]], writes: bool) {
        let mut seen = None;
        for clock in clocks {
            *clock = match seen {
                Some((before, after)) if before == *clock => after,
                _ => {
                    let [read, written] = clock.map(|time| self.parting(time));
                    self.contended.extend(written.into_iter().chain(read.filter(|_| writes)));
                    // An earlier reader that could still come later is the one to remember.
                    let after = match (writes, read) {
                        (true, _) => [clock[0], self.clock],
                        (false, Some(_)) => *clock,
                        (false, None) => [self.clock, clock[1]],
                    };
                    seen.insert((*clock, after)).1
                }
            };
        }
    }

    pub fn note_event(&mut self) {
        let mut world = [self.world];
        self.note(&mut world, true);
        [self.world] = world;
    }

    /// The end of a block counts as writing all of it.
    #[inline]
    pub(super) fn note_end(&mut self, clocks: &[[u64; 2]]) {
        for run in clocks.chunk_by(|x, y| x == y) {
            self.note(&mut [run[0]], true);
        }
    }
}
