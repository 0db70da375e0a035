//! Embeds the headers and sources, with an index from each symbol to the source that defines it.
//!
//! The index needs no C parser, because of a convention: a definition with external linkage starts in column 0,
//! has its name on that line, and defines one name.
//!
//! A name has one source, but for one case. If a line starts with `WEAK`, that is the source, and another may replace
//! its definition in the programs that link both.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use flate2::read::GzDecoder;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Files by their path below a folder, which sorts them for binary search.
type Files = BTreeMap<String, PathBuf>;

/// The folders of routines that compiled code calls. They belong to the compiler, so a released library has today's.
const SUPPORT: [&str; 2] = ["builtins/", "dlx/"];

struct Library {
    headers: Files,
    private_headers: Files,
    sources: Files,
}

fn main() -> Result<()> {
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let output = PathBuf::from(env::var("OUT_DIR")?);
    let current = Library::find(&root)?;
    let version_1 = Library::unpack(&root.join("released/version-1.tar.gz"), &output.join("version-1"), &current)?;
    fs::write(output.join("current.rs"), current.as_rust()?)?;
    fs::write(output.join("version-1.rs"), version_1.as_rust()?)?;
    for folder in ["include", "src", "released"] {
        println!("cargo::rerun-if-changed={folder}");
    }
    Ok(())
}

impl Library {
    fn find(root: &Path) -> Result<Self> {
        Ok(Self {
            headers: find(&root.join("include"), "h")?,
            private_headers: find(&root.join("src"), "h")?,
            sources: find(&root.join("src"), "c")?,
        })
    }

    fn unpack(archive: &Path, folder: &Path, current: &Self) -> Result<Self> {
        tar::Archive::new(GzDecoder::new(fs::File::open(archive)?)).unpack(folder)?;
        let mut released = Self::find(folder)?;
        let support = |files: &Files| {
            files.clone().into_iter().filter(|(name, _)| SUPPORT.iter().any(|folder| name.starts_with(folder)))
        };
        released.private_headers.extend(support(&current.private_headers));
        released.sources.extend(support(&current.sources));
        Ok(released)
    }

    /// An expression of the crate's own type `Library`.
    fn as_rust(&self) -> Result<String> {
        let tables =
            [("headers", &self.headers), ("private_headers", &self.private_headers), ("sources", &self.sources)];
        let mut code = String::from("Library {\n");
        for (table, files) in tables {
            writeln!(code, "{table}: &[")?;
            for (name, path) in files {
                writeln!(code, "    File {{ name: {name:?}, text: include_str!({path:?}) }},")?;
            }
            writeln!(code, "],")?;
        }
        writeln!(code, "symbols: &{:?},\n}}", Vec::from_iter(index(&self.sources)?))?;
        Ok(code)
    }
}

/// For each symbol, the place of its source among all of them.
fn index(sources: &Files) -> Result<BTreeMap<String, usize>> {
    let mut strong = BTreeMap::new();
    let mut weak = BTreeMap::new();
    for (index, (name, path)) in sources.iter().enumerate() {
        for (symbol, is_weak) in definitions(&fs::read_to_string(path)?) {
            let symbols = if is_weak { &mut weak } else { &mut strong };
            if symbols.insert(symbol.to_owned(), index).is_some_and(|earlier| earlier != index) {
                return Err(format!("{name} defines `{symbol}`, and so does another source").into());
            }
        }
    }
    strong.extend(weak);
    Ok(strong)
}

fn find(root: &Path, extension: &str) -> Result<Files> {
    let mut files = Files::new();
    let mut folders = vec![root.to_owned()];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|found| found == extension) {
                files.insert(path.strip_prefix(root)?.to_string_lossy().into_owned(), path);
            }
        }
    }
    Ok(files)
}

/// Each name, and whether it is weak.
fn definitions(source: &str) -> impl Iterator<Item = (&str, bool)> {
    let line_starts = std::iter::once(0).chain(source.match_indices('\n').map(|(index, _)| index + 1));
    line_starts.map(|start| &source[start..]).filter_map(|text| Some((defined_name(text)?, text.starts_with("WEAK "))))
}

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The name of the external function or variable whose definition starts `text`, if one does.
fn defined_name(text: &str) -> Option<&str> {
    let line = text.lines().next().filter(|line| line.starts_with(is_word))?;
    let line = match line.strip_prefix("__attribute__") {
        Some(attributed) => attributed.split_once(")) ")?.1,
        None => line,
    };
    let (head, tail) = line.split_at(line.find(['(', '[', '=', ';', '{', ':'])?);
    let words: Vec<_> = head.split(|c| !is_word(c)).filter(|word| !word.is_empty()).collect();
    if words.iter().any(|word| matches!(*word, "static" | "typedef" | "extern")) {
        return None;
    }
    if let Some(pointer) = tail.strip_prefix("(*") {
        return pointer.split(|c| !is_word(c)).find(|word| !matches!(*word, "" | "const"));
    }
    let is_definition = match (tail.as_bytes()[0], &words[..]) {
        // A label, a macro call, or a type that is being declared.
        (b':' | b'{', _) | (_, [_] | ["struct" | "union" | "enum", _]) => false,
        (b'(', _) => text.matches(['{', ';']).next() == Some("{"),
        _ => true,
    };
    words.last().copied().filter(|_| is_definition)
}
