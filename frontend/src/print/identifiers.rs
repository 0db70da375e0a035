//! Identifiers for things whose names are missing, shared or not allowed in C.

use rustc_hash::FxHashMap;

/// Ordinary names in some editions of C, and keywords or macros in GNU C17.
const RESERVED: [&str; 7] = ["asm", "typeof", "inline", "restrict", "linux", "unix", "i386"];

/// The identifier that is nearest to `name`.
pub(super) fn identifier(name: &str) -> String {
    let allowed = |c: char| if c.is_ascii_alphanumeric() || c == '$' || !c.is_ascii() { c } else { '_' };
    let word: String = name.trim_start_matches('.').chars().map(allowed).collect();
    let is_usable = word.starts_with(|c: char| !c.is_ascii_digit()) && !RESERVED.contains(&&*word);
    if is_usable { word } else { format!("_{word}") }
}

/// The identifiers of one scope, each with the last number that was added to it.
#[derive(Default)]
pub(super) struct Identifiers(FxHashMap<String, u32>);

impl Identifiers {
    /// An identifier like `name` that is new both here and in `outer`.
    pub fn fresh(&mut self, name: &str, outer: Option<&Self>) -> String {
        let stem = identifier(name);
        let mut word = stem.clone();
        while self.0.contains_key(&word) || outer.is_some_and(|outer| outer.0.contains_key(&word)) {
            let number = self.0.entry(stem.clone()).or_insert(1);
            *number += 1;
            word = format!("{stem}_{number}");
        }
        self.0.insert(word.clone(), 1);
        word
    }
}
