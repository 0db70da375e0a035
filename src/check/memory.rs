//! Compares the globals and the heap that two runs leave behind.

use std::ops::Range;

use tandem_runtime::{Finished, JMP_BUF_MARK};

/// The part of a `jmp_buf` that each engine fills in its own way.
const JMP_BUF_SIZE: usize = 16;
const SHOWN_BYTES: usize = 8;

#[derive(Debug)]
pub struct Difference {
    /// `None` in the heap.
    pub variable: Option<String>,
    pub place: String,
    /// What the JIT and DLX have there.
    pub values: [String; 2],
}

/// The JIT's run comes first.
pub fn compare(globals: &[(String, Range<u32>)], runs: [&Finished; 2]) -> Option<Difference> {
    let runs = [runs[0].memory.as_ref()?, runs[1].memory.as_ref()?];
    let map = runs[0].0.map();
    let end = runs[0].1.max(runs[1].1).clamp(map.heap.start, map.heap.end);
    let [left, right] = runs
        .map(|(memory, _)| memory.slice(map.variables.start, (end - map.variables.start) as usize).unwrap_or_default());
    let is_marked = |word: &[u8; 4]| u32::from_ne_bytes(*word) >> 20 == JMP_BUF_MARK >> 20;
    let in_jmp_buf = |at: usize| {
        let starts = (at & !3).saturating_sub(JMP_BUF_SIZE - 4)..=at & !3;
        starts.step_by(4).any(|start| left.get(start + 4..).and_then(<[u8]>::first_chunk).is_some_and(is_marked))
    };
    let Some(at) = (0..left.len().min(right.len())).find(|&at| left[at] != right[at] && !in_jmp_buf(at)) else {
        let values = runs.map(|(_, heap_pointer)| format!("{heap_pointer:#010x}"));
        return (values[0] != values[1]).then(|| Difference {
            variable: None,
            place: "the heap pointer".into(),
            values,
        });
    };
    let address = map.variables.start + at as u32;
    let global = globals.iter().find(|(_, addresses)| addresses.contains(&address));
    let place = match global {
        Some((name, addresses)) => format!("byte {} of `{name}`", address - addresses.start),
        None if address >= map.heap.start => format!("the heap at {address:#010x}"),
        None => format!("the padding at {address:#010x}"),
    };
    let shown = |bytes: &[u8]| {
        bytes[at..].iter().take(SHOWN_BYTES).map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ")
    };
    Some(Difference { variable: global.map(|(name, _)| name.clone()), place, values: [left, right].map(shown) })
}
