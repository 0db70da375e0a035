//! Compares the globals and the heap that two runs leave behind.

use std::ops::Range;

use tandem_runtime::{Finished, JMP_BUF_MARK};

const WORD: usize = size_of::<u32>();
/// The words of a `jmp_buf` that each engine fills in its own way.
const JMP_BUF_WORDS: usize = 4;
/// The low bits of a marked word, which hold a function's number.
const FUNCTION_BITS: u32 = 20;
const SHOWN_BYTES: usize = 8;

/// The first place at which the two differ.
#[derive(Debug)]
pub struct Difference {
    /// `None` outside the globals.
    pub variable: Option<String>,
    pub place: String,
    /// What each engine has there.
    pub jit: String,
    pub dlx: String,
}

/// Whether a byte of the JIT's memory lies in a `jmp_buf`, which is known by the mark in its second word.
fn is_in_jmp_buf(memory: &[u8], offset: usize) -> bool {
    let (words, _) = memory.as_chunks::<WORD>();
    let is_marked = |word: &[u8; WORD]| u32::from_ne_bytes(*word) >> FUNCTION_BITS == JMP_BUF_MARK >> FUNCTION_BITS;
    let word = offset / WORD;
    let mut possible_starts = word.saturating_sub(JMP_BUF_WORDS - 1)..=word;
    possible_starts.any(|start| words.get(start + 1).is_some_and(is_marked))
}

fn shown(bytes: &[u8]) -> String {
    let digits: Vec<String> = bytes.iter().take(SHOWN_BYTES).map(|byte| format!("{byte:02x}")).collect();
    digits.join(" ")
}

/// `globals` gives the names and addresses of the variables.
pub fn compare(globals: &[(String, Range<u32>)], jit: &Finished, dlx: &Finished) -> Option<Difference> {
    let (jit_memory, jit_heap_pointer) = jit.memory.as_ref()?;
    let (dlx_memory, dlx_heap_pointer) = dlx.memory.as_ref()?;

    // The heap follows the variables, so one range holds both.
    let map = jit_memory.map();
    let start = map.variables.start;
    let end = *jit_heap_pointer.max(dlx_heap_pointer).clamp(&map.heap.start, &map.heap.end);
    let jit_bytes = jit_memory.slice(start, (end - start) as usize).unwrap_or_default();
    let dlx_bytes = dlx_memory.slice(start, (end - start) as usize).unwrap_or_default();

    let differs = |&offset: &usize| jit_bytes[offset] != dlx_bytes[offset] && !is_in_jmp_buf(jit_bytes, offset);
    let Some(offset) = (0..jit_bytes.len().min(dlx_bytes.len())).find(differs) else {
        return (jit_heap_pointer != dlx_heap_pointer).then(|| Difference {
            variable: None,
            place: "the heap pointer".into(),
            jit: format!("{jit_heap_pointer:#010x}"),
            dlx: format!("{dlx_heap_pointer:#010x}"),
        });
    };

    let address = start + offset as u32;
    let global = globals.iter().find(|(_, addresses)| addresses.contains(&address));
    let place = match global {
        Some((name, addresses)) => format!("byte {} of `{name}`", address - addresses.start),
        None if address >= map.heap.start => format!("the heap at {address:#010x}"),
        None => format!("the padding at {address:#010x}"),
    };
    let variable = global.map(|(name, _)| name.clone());
    Some(Difference { variable, place, jit: shown(&jit_bytes[offset..]), dlx: shown(&dlx_bytes[offset..]) })
}
