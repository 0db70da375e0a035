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

include!(concat!(env!("OUT_DIR"), "/tables.rs"));

/// The header that `#include <name>` names.
pub fn header(name: &str) -> Option<&'static File> {
    HEADERS.binary_search_by_key(&name, |file| file.name).ok().map(|index| &HEADERS[index])
}

/// The header that `#include "name"` names in one of the library's sources. Only the last component counts: no two
/// private headers share it.
pub fn private_header(name: &str) -> Option<&'static File> {
    PRIVATE_HEADERS.iter().find(|file| base_name(file.name) == base_name(name))
}

/// The source that defines a function or variable.
pub fn source_defining(symbol: &str) -> Option<&'static File> {
    look_up(SYMBOLS, symbol)
}

/// The same for the replay of a trace of version 1. Its run had no scheduler, whose data would move the program's.
pub fn source_for_version_1(symbol: &str) -> Option<&'static File> {
    look_up(VERSION_1_SYMBOLS, symbol).or_else(|| source_defining(symbol))
}

fn look_up(symbols: &[(&str, usize)], symbol: &str) -> Option<&'static File> {
    symbols.binary_search_by_key(&symbol, |&(name, _)| name).ok().map(|index| &SOURCES[symbols[index].1])
}

/// Every public header, in order of name.
pub fn headers() -> &'static [File] {
    HEADERS
}

/// Every source, in order of name.
pub fn sources() -> &'static [File] {
    SOURCES
}

/// Every symbol that the library defines, in order.
pub fn symbols() -> impl Iterator<Item = &'static str> {
    SYMBOLS.iter().map(|&(name, _)| name)
}

fn base_name(path: &str) -> &str {
    path.rsplit_once('/').map_or(path, |(_, name)| name)
}
