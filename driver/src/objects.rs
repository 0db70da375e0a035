//! Reads the files that `tandem cc` writes, and archives of them.
//!
//! An object holds preprocessed C, so it serves every engine and does not depend on tandem's inner languages. A
//! *bundle* of them is a line with `MAGIC` and the version, a line of JSON that lists the units, and their texts.
//! Object files, shared libraries and executables are ELF files with a bundle in the section [`SECTION`]. In version 1
//! an object file is a bare bundle whose texts are not compressed, and an executable has a two-line shell script before
//! that.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::sync::Arc;

use object::read::archive::ArchiveFile;
use object::read::elf::{ElfFile64, FileHeader};
use object::{LittleEndian, Object as _, ObjectKind, ObjectSection, ObjectSymbol, archive, elf};
use serde::{Deserialize, Serialize};
use tandem_frontend::{DataModel, LayoutFlags};

pub const SECTION: &str = ".tandem.units";

const MAGIC: &str = "tandem objects, version ";
const VERSION: u32 = 2;
const SHELL: &[u8] = b"#!/bin/sh\n";

/// LZ4 makes nothing smaller by more than this factor.
const BEST_COMPRESSION: usize = 255;

pub const DAMAGED: &str = "the object file is damaged";
const MACHINE_CODE: &str = "it holds machine code, not C; compile its source with `tandem cc`";

/// One translation unit. A field with a default is not in version 1.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Object {
    pub name: String,
    /// As `-std=` spells it.
    pub standard: String,
    #[serde(default)]
    pub gnu_inline: bool,
    /// Its text is DLX assembly.
    #[serde(default)]
    pub is_assembly: bool,
    pub big_endian: bool,
    #[serde(default)]
    pub data_model: DataModel,
    pub unsigned_char: bool,
    #[serde(default)]
    pub layout: LayoutFlags,
    /// The names that it defines for other units. These and the names below are the linker's, after `naming`.
    pub exports: Vec<String>,
    /// The names that it needs of other units, and not weakly.
    #[serde(default)]
    pub imports: Option<Vec<String>>,
    #[serde(default)]
    pub hidden: Vec<String>,
    #[serde(default)]
    pub protected: Vec<String>,
    /// Whether it has a constructor or a destructor.
    #[serde(default)]
    pub has_hooks: bool,
    #[serde(default)]
    pub naming: Naming,
    /// The shared library that it is part of.
    #[serde(default)]
    pub library: Option<Library>,
    #[serde(skip)]
    pub text: Text,
}

/// How the names in a unit's text become the linker's.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Naming {
    /// What `--wrap` and `--defsym` make of a name that the unit uses and does not define.
    pub redirected: BTreeMap<String, String>,
    /// Each of these then gets `@` and `mark` after it, so that no unit without that mark can name it.
    pub private: BTreeSet<String>,
    pub mark: String,
    /// The private names whose definitions also keep the plain name.
    pub still_exported: BTreeSet<String>,
}

/// A shared library, as each of its units knows it.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Library {
    /// Its `-soname`, or else the name of its file.
    pub name: String,
    pub has_soname: bool,
    /// A hash of all that it holds.
    pub digest: String,
    /// As in `csharpminor::Home`. The link of a program gives the rank.
    pub depth: u32,
    pub rank: u32,
}

/// A unit's text. It stays compressed until the unit is needed.
#[derive(Clone, Default)]
pub struct Text(Arc<[u8]>);

impl Text {
    pub fn pack(text: &[u8]) -> Self {
        Self(lz4_flex::compress_prepend_size(text).into())
    }

    /// `None` if it is damaged.
    pub fn unpack(&self) -> Option<Vec<u8>> {
        let (size, packed) = lz4_flex::block::uncompressed_size(&self.0).ok()?;
        if size / BEST_COMPRESSION > packed.len() {
            return None;
        }
        lz4_flex::decompress(packed, size).ok().filter(|text| text.len() == size)
    }
}

/// What an input file holds.
pub enum Contents {
    /// Anything that is none of the others.
    Source,
    Objects(Vec<Object>),
    /// Objects that are linked only if they define something that is missing.
    Archive(Vec<Object>),
    /// The units of a shared library, and then those of the libraries that it needs.
    Library(Vec<Object>),
}

fn split_line(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    bytes.iter().position(|&byte| byte == b'\n').map(|at| (&bytes[..at], &bytes[at + 1..]))
}

fn after_script(bytes: &[u8]) -> Option<&[u8]> {
    Some(split_line(bytes.strip_prefix(SHELL)?)?.1)
}

/// Whether the file looks like a whole program from `tandem cc`.
pub fn is_executable(bytes: &[u8]) -> bool {
    let is_elf_executable = |header: &elf::FileHeader64<LittleEndian>| header.e_type(LittleEndian) == elf::ET_EXEC;
    after_script(bytes).is_some_and(|rest| rest.starts_with(MAGIC.as_bytes()))
        || elf::FileHeader64::parse(bytes).is_ok_and(is_elf_executable)
}

/// `open` reads a member of a thin archive, by the name that it has there. The error says what is wrong with the file.
pub fn read(bytes: &[u8], open: &dyn Fn(PathBuf) -> Result<Arc<[u8]>, String>) -> Result<Contents, String> {
    if bytes.starts_with(&archive::MAGIC) || bytes.starts_with(&archive::THIN_MAGIC) {
        return read_archive(bytes, open).map(Contents::Archive);
    }
    read_single(bytes)
}

fn read_single(bytes: &[u8]) -> Result<Contents, String> {
    if bytes.starts_with(&elf::ELFMAG) {
        return read_elf(bytes);
    }
    let mut bundle = after_script(bytes).unwrap_or(bytes);
    if !bundle.starts_with(MAGIC.as_bytes()) {
        return Ok(Contents::Source);
    }
    take_bundle(&mut bundle).map(Contents::Objects)
}

fn read_elf(bytes: &[u8]) -> Result<Contents, String> {
    let is_like_ours = bytes[elf::ELFMAG.len()..].starts_with(&[elf::ELFCLASS64, elf::ELFDATA2LSB]);
    if !is_like_ours {
        return Err(MACHINE_CODE.into());
    }
    let file = ElfFile64::<LittleEndian>::parse(bytes).map_err(|_| DAMAGED)?;
    let mut bundles = file.section_by_name(SECTION).ok_or(MACHINE_CODE)?.data().map_err(|_| DAMAGED)?;
    // The host's `ld -r` puts one bundle after another.
    let mut objects = take_bundle(&mut bundles)?;
    while !bundles.is_empty() {
        objects.extend(take_bundle(&mut bundles)?);
    }
    match file.kind() {
        ObjectKind::Relocatable => require_same_symbols(&file, &objects).map(|()| Contents::Objects(objects)),
        ObjectKind::Dynamic if objects.iter().all(|object| object.library.is_some()) => Ok(Contents::Library(objects)),
        ObjectKind::Dynamic => Err("the host's linker made it; link it with `tandem cc -shared`".into()),
        _ => Ok(Contents::Objects(objects)),
    }
}

/// Fails if a tool of the host has joined machine code to the units, or has renamed a symbol.
fn require_same_symbols(file: &ElfFile64<'_, LittleEndian>, objects: &[Object]) -> Result<(), String> {
    let exports: BTreeSet<&[u8]> = objects.iter().flat_map(|object| &object.exports).map(String::as_bytes).collect();
    let defined = file.symbols().filter(|symbol| symbol.is_global() && !symbol.is_undefined());
    match defined.filter_map(|symbol| symbol.name_bytes().ok()).find(|name| !exports.contains(name)) {
        Some(name) => Err(format!("another tool has given it the symbol `{}`, which its C lacks", name.escape_ascii())),
        None => Ok(()),
    }
}

/// Reads the bundle at the start of `bytes`, and moves past it.
fn take_bundle(bytes: &mut &[u8]) -> Result<Vec<Object>, String> {
    let (version, rest) = bytes.strip_prefix(MAGIC.as_bytes()).and_then(split_line).ok_or(DAMAGED)?;
    let Some(version) = (1..=VERSION).find(|known| version == known.to_string().as_bytes()) else {
        let version = version.escape_ascii();
        return Err(format!("its format is version {version}, and this tandem reads up to version {VERSION}"));
    };
    let (list, texts) = split_line(rest).ok_or(DAMAGED)?;
    let units: Vec<(Object, usize)> = serde_json::from_slice(list).map_err(|_| DAMAGED)?;
    *bytes = texts;
    let mut objects = Vec::new();
    for (object, length) in units {
        let stored = bytes.split_off(..length).ok_or(DAMAGED)?;
        let text = if version == 1 { Text::pack(stored) } else { Text(stored.into()) };
        objects.push(Object { text, ..object });
    }
    Ok(objects)
}

fn read_archive(bytes: &[u8], open: &dyn Fn(PathBuf) -> Result<Arc<[u8]>, String>) -> Result<Vec<Object>, String> {
    let damaged = |error| format!("the archive is damaged: {error}");
    let mut objects = Vec::new();
    for member in ArchiveFile::parse(bytes).map_err(damaged)?.members() {
        let member = member.map_err(damaged)?;
        let contents = match member.is_thin() {
            true => open(OsStr::from_bytes(member.name()).into()).and_then(|data| read_single(&data)),
            false => read_single(member.data(bytes).map_err(damaged)?),
        };
        let name = member.name().escape_ascii();
        match contents {
            Ok(Contents::Objects(units)) => objects.extend(units),
            Ok(_) => return Err(format!("its member `{name}` is not an object file from `tandem cc`")),
            Err(problem) => return Err(format!("in its member `{name}`: {problem}")),
        }
    }
    Ok(objects)
}

/// The bytes of a bundle of these units. [`read`] takes them as they are for an object file.
pub fn bundle<'a>(objects: impl IntoIterator<Item = &'a Object>) -> Vec<u8> {
    let units: Vec<_> = objects.into_iter().map(|object| (object, object.text.0.len())).collect();
    let mut bytes = format!("{MAGIC}{VERSION}\n{}\n", serde_json::json!(units)).into_bytes();
    units.iter().for_each(|(object, _)| bytes.extend_from_slice(&object.text.0));
    bytes
}
