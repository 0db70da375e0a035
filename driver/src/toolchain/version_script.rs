//! The linker's version scripts, for what they hide. A program holds its libraries, so their versions decide nothing.

use std::path::PathBuf;

use glob::Pattern;

use crate::Error;
use crate::files::{decode, read_file};

/// How closely an entry names a symbol. The closest one decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Closeness {
    Everything,
    Pattern,
    Name,
}

struct Entry {
    pattern: Pattern,
    closeness: Closeness,
    is_global: bool,
}

#[derive(Default)]
pub struct VersionScript {
    entries: Vec<Entry>,
}

/// The words, strings and punctuation of a script, without its comments.
fn tokens(mut text: &str) -> Result<Vec<&str>, String> {
    const PUNCTUATION: [char; 4] = ['{', '}', ';', ':'];
    let mut tokens = Vec::new();
    loop {
        text = text.trim_start();
        let length = if text.is_empty() {
            return Ok(tokens);
        } else if let Some(comment) = text.strip_prefix("/*") {
            text = comment.split_once("*/").ok_or("a comment is never closed")?.1;
            continue;
        } else if text.starts_with('#') {
            text = text.split_once('\n').unwrap_or_default().1;
            continue;
        } else if let Some(string) = text.strip_prefix('"') {
            string.find('"').ok_or("a string is never closed")? + "\"\"".len()
        } else if text.starts_with(PUNCTUATION) {
            1
        } else {
            text.find(|next: char| next.is_whitespace() || PUNCTUATION.contains(&next)).unwrap_or(text.len())
        };
        let (token, rest) = text.split_at(length);
        tokens.push(token);
        text = rest;
    }
}

impl VersionScript {
    /// All these scripts as one.
    pub fn read(paths: &[PathBuf]) -> Result<Self, Error> {
        let mut script = Self::default();
        for path in paths {
            let text = decode(&read_file(path).map_err(|error| Error::file("read", path, error))?);
            script.parse(&text).map_err(|problem| Error::file("read the version script", path, problem))?;
        }
        Ok(script)
    }

    /// `script: (name? { entries } name* ;)*`
    fn parse(&mut self, text: &str) -> Result<(), String> {
        let tokens = tokens(text)?;
        if tokens.is_empty() {
            return Err("it is empty".into());
        }
        let mut rest = &tokens[..];
        while !rest.is_empty() {
            let (["{", body @ ..] | [_, "{", body @ ..]) = rest else {
                return Err(format!("expected a version's name and `{{` at `{}`", rest[0]));
            };
            let parents = self.entries(body)?;
            let end = parents.iter().position(|&token| token == ";").ok_or("expected `;` after `}`")?;
            rest = &parents[end + 1..];
        }
        Ok(())
    }

    /// `entries: (global : | local : | extern string { entries } | pattern | ;)*`. Gives what follows their `}`.
    fn entries<'a>(&mut self, mut rest: &'a [&'a str]) -> Result<&'a [&'a str], String> {
        let mut is_global = true;
        // For each `extern` that is open, whether it is for C.
        let mut languages = Vec::new();
        loop {
            rest = match rest {
                [] => return Err("a `{` is never closed".into()),
                ["}", after @ ..] if languages.pop().is_none() => return Ok(after),
                ["}" | ";", after @ ..] => after,
                [scope @ ("global" | "local"), ":", after @ ..] => {
                    is_global = *scope == "global";
                    after
                }
                ["extern", language, "{", after @ ..] => {
                    languages.push(*language == "\"C\"");
                    after
                }
                [_, after @ ..] if languages.last() == Some(&false) => after,
                [pattern, after @ ..] if matches!(after, [";" | "}", ..]) => {
                    self.add(pattern, is_global);
                    after
                }
                [other, ..] => return Err(format!("expected `;` after `{other}`")),
            };
        }
    }

    fn add(&mut self, written: &str, is_global: bool) {
        let is_pattern = !written.starts_with('"') && written.contains(['*', '?', '[']);
        let (pattern, closeness) = match Pattern::new(&written.replace("[^", "[!")) {
            Ok(pattern) if written == "*" => (pattern, Closeness::Everything),
            Ok(pattern) if is_pattern => (pattern, Closeness::Pattern),
            _ => (Pattern::new(&Pattern::escape(written.trim_matches('"'))).unwrap_or_default(), Closeness::Name),
        };
        self.entries.push(Entry { pattern, closeness, is_global });
    }

    /// Whether a name is local. Of two entries that are as close, the global one decides.
    pub fn hides(&self, name: &str) -> bool {
        let matching = self.entries.iter().filter(|entry| entry.pattern.matches(name));
        matching.max_by_key(|entry| (entry.closeness, entry.is_global)).is_some_and(|entry| !entry.is_global)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<VersionScript, String> {
        let mut script = VersionScript::default();
        script.parse(text).map(|()| script)
    }

    #[test]
    fn the_closest_entry_decides() {
        let text = "/* old */ V1 { global: get_*; \"put\"; extern \"C++\" { a::*; cxx; }; local: get_secret; *; };\n\
            # new\nV2 { extern \"C\" { v[0-9] }; } V1;";
        let script = parse(text).unwrap();
        let names = ["get_one", "put", "v2", "get_secret", "cxx", "other"];
        assert_eq!(names.map(|name| script.hides(name)), [false, false, false, true, true, true]);
        assert!(!parse("{ global: one; };").unwrap().hides("other"));
    }

    #[test]
    fn a_malformed_script_is_refused() {
        for text in ["# nothing", "V1", "{ one two; };", "{ one;", "{ one; }", "/* open", "{ \"open"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
