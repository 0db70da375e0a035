//! How to carry out a `switch`: a binary search that ends in jump tables and single tests. Both back ends use it.

use crate::cminor::Case;

/// Fewer cases than this are tested one by one.
const MIN_TABLE_CASES: usize = 5;
/// A table may have so many entries for each case.
const MAX_SPARSENESS: u64 = 8;

/// One step of the search among some cases. Values that none of them holds go to the default.
pub enum Step<'a, Target> {
    /// Test each case in turn.
    Tests,
    /// Index a table with the value minus `low`.
    Table { low: u64, len: u32 },
    /// Values below `pivot`, as unsigned numbers, belong to the first half.
    Split { pivot: u64, halves: [&'a [Case<Target>]; 2] },
}

pub fn next_step<Target>(cases: &[Case<Target>]) -> Step<'_, Target> {
    let [first, .., last] = cases else { return Step::Tests };
    let budget = cases.len() as u64 * MAX_SPARSENESS;
    if cases.len() >= MIN_TABLE_CASES && last.high - first.low < budget {
        // A table that starts at 0 saves the subtraction.
        let low = if first.low <= 16 { 0 } else { first.low };
        return Step::Table { low, len: (last.high - low) as u32 + 1 };
    }
    if cases.len() <= 3 {
        return Step::Tests;
    }
    // A gap that accounts for most of the span parts clusters that may each be dense. Short lists alone are
    // searched for one, which keeps the whole plan within n log n.
    let gap = |at: usize| cases[at].low - cases[at - 1].high;
    let margin = if cases.len() > 1024 { cases.len() / 8 } else { 1 };
    let widest = (margin..=cases.len() - margin).max_by_key(|&at| gap(at)).unwrap_or(1);
    let leaves_a_table = |half: &[Case<Target>]| {
        half.len() >= MIN_TABLE_CASES && half[half.len() - 1].high - half[0].low < half.len() as u64 * MAX_SPARSENESS
    };
    let (below, above) = cases.split_at(widest);
    let at = if leaves_a_table(below) || leaves_a_table(above) { widest } else { cases.len() / 2 };
    Step::Split { pivot: cases[at].low, halves: [&cases[..at], &cases[at..]] }
}
