//! Internal to tandem: the guest's C library and its headers.
//!
//! The library is C source, embedded in the binary. The linker asks for the source that defines each symbol that a
//! program reaches and does not define itself, so every symbol here is weak. For that reason a standard function
//! calls only standard functions and reserved `__` names.
//!
//! Sources are compiled as GNU C17. They run on either byte order and never access memory out of alignment.

#![forbid(unsafe_code)]

/// An embedded file.
#[derive(Debug, PartialEq, Eq)]
pub struct File {
    /// The path below `include/` or `src/`, such as `sys/stat.h` or `stdio/printf.c`.
    pub name: &'static str,
    pub text: &'static str,
}

/// A whole C library. Each list is in order of name.
pub struct Library {
    pub headers: &'static [File],
    private_headers: &'static [File],
    pub sources: &'static [File],
    /// Each with the index of its source.
    symbols: &'static [(&'static str, usize)],
}

/// The library of this tandem.
pub static CURRENT: Library = include!(concat!(env!("OUT_DIR"), "/current.rs"));

/// The library with which traces of version 1 were recorded. With any other, a program might see other macros, make
/// other events or find its data elsewhere, and so depart from its trace.
pub static VERSION_1: Library = include!(concat!(env!("OUT_DIR"), "/version-1.rs"));

impl Library {
    /// The header that `#include <name>` names.
    pub fn header(&self, name: &str) -> Option<&'static File> {
        look_up(self.headers, name)
    }

    /// The header that `#include "name"` names in one of the library's sources. Only the last component counts: no two
    /// private headers share it.
    pub fn private_header(&self, name: &str) -> Option<&'static File> {
        self.private_headers.iter().find(|file| base_name(file.name) == base_name(name))
    }

    /// The file at a path that starts with `include/` or `src/`.
    pub fn file(&self, path: &str) -> Option<&'static File> {
        match path.strip_prefix("src/") {
            Some(name) => look_up(self.sources, name).or_else(|| self.private_header(name)),
            None => self.header(path.strip_prefix("include/")?),
        }
    }

    /// The source that defines a function or variable.
    pub fn source_defining(&self, symbol: &str) -> Option<&'static File> {
        let index = self.symbols.binary_search_by_key(&symbol, |&(name, _)| name).ok()?;
        Some(&self.sources[self.symbols[index].1])
    }

    /// Every symbol that the library defines, in order.
    pub fn symbols(&self) -> impl Iterator<Item = &'static str> {
        self.symbols.iter().map(|&(name, _)| name)
    }
}

fn look_up(files: &'static [File], name: &str) -> Option<&'static File> {
    files.binary_search_by_key(&name, |file| file.name).ok().map(|index| &files[index])
}

fn base_name(path: &str) -> &str {
    path.rsplit_once('/').map_or(path, |(_, name)| name)
}
