//! The files that `tandem cc` writes, and archives of them.
//!
//! An object holds preprocessed C, so it serves every engine and does not depend on tandem's inner languages. The
//! file is a line with `MAGIC` and the version, a line of JSON that lists the units, and their texts. An executable
//! has a two-line shell script before that, and the program's data after it for build tools that look for strings.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Arc;

use object::read::archive::ArchiveFile;
use serde::{Deserialize, Serialize};
use tandem_frontend::{DataModel, LayoutFlags};

const MAGIC: &str = "tandem objects, version ";
const VERSION: u32 = 2;
const SHELL: &[u8] = b"#!/bin/sh\n";

/// One translation unit.
#[derive(Clone, Serialize, Deserialize)]
pub struct Object {
    pub name: String,
    /// As `-std=` spells it.
    pub standard: String,
    pub big_endian: bool,
    /// Version 1 has only ILP32, and does not say so.
    #[serde(default)]
    pub data_model: DataModel,
    pub unsigned_char: bool,
    /// Version 1 has none of these.
    #[serde(default)]
    pub layout: LayoutFlags,
    /// The names that it defines for other units.
    pub exports: Vec<String>,
    #[serde(skip)]
    pub text: Arc<[u8]>,
}

/// What an input file holds.
pub enum Contents {
    /// Anything that is none of the others.
    Source,
    Objects(Vec<Object>),
    /// Objects that are linked only if they define something that is missing.
    Archive(Vec<Object>),
}

fn split_line(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    bytes.iter().position(|&byte| byte == b'\n').map(|at| (&bytes[..at], &bytes[at + 1..]))
}

/// The error says what is wrong with the file.
pub fn read(bytes: &[u8]) -> Result<Contents, String> {
    if bytes.starts_with(&object::archive::MAGIC) {
        return read_archive(bytes).map(Contents::Archive);
    }
    if bytes.starts_with(&object::elf::ELFMAG) {
        return Err("it holds machine code, not C; compile its source with `tandem cc`".into());
    }
    let after_script = bytes.strip_prefix(SHELL).and_then(split_line).map_or(bytes, |(_, rest)| rest);
    let Some(rest) = after_script.strip_prefix(MAGIC.as_bytes()) else { return Ok(Contents::Source) };
    let damaged = || "the object file is damaged".to_owned();
    let (version, rest) = split_line(rest).ok_or_else(damaged)?;
    if !(1..=VERSION).any(|known| version == known.to_string().as_bytes()) {
        return Err(format!(
            "its format is version {}, and this tandem reads up to version {VERSION}",
            version.escape_ascii()
        ));
    }
    let (list, mut rest) = split_line(rest).ok_or_else(damaged)?;
    let units: Vec<(Object, usize)> = serde_json::from_slice(list).map_err(|_| damaged())?;
    let with_text =
        |(object, length)| Ok(Object { text: rest.split_off(..length).ok_or_else(damaged)?.into(), ..object });
    units.into_iter().map(with_text).collect::<Result<_, _>>().map(Contents::Objects)
}

fn read_archive(bytes: &[u8]) -> Result<Vec<Object>, String> {
    let damaged = |error| format!("the archive is damaged: {error}");
    let mut objects = Vec::new();
    for member in ArchiveFile::parse(bytes).map_err(damaged)?.members() {
        let member = member.map_err(damaged)?;
        let (name, data) = (member.name().escape_ascii(), member.data(bytes).map_err(damaged)?);
        match if data.starts_with(&object::archive::MAGIC) { Ok(Contents::Source) } else { read(data) } {
            Ok(Contents::Objects(units)) => objects.extend(units),
            Ok(_) => return Err(format!("its member `{name}` is not an object file from `tandem cc`")),
            Err(problem) => return Err(format!("in its member `{name}`: {problem}")),
        }
    }
    Ok(objects)
}

/// The bytes of an object file with these units.
pub fn write(objects: &[Object]) -> Vec<u8> {
    let units: Vec<_> = objects.iter().map(|object| (object, object.text.len())).collect();
    let mut bytes = format!("{MAGIC}{VERSION}\n{}\n", serde_json::json!(units)).into_bytes();
    objects.iter().for_each(|object| bytes.extend_from_slice(&object.text));
    bytes
}

/// A file that starts `tandem` on itself. `options` are put on that command line as they are.
pub fn write_executable(tandem: &Path, options: &str, objects: &[Object], data: &[&[u8]]) -> Vec<u8> {
    let pieces: Vec<&[u8]> = tandem.as_os_str().as_bytes().split(|&byte| byte == b'\'').collect();
    let command = format!("' run {options} $TANDEM_RUN_FLAGS \"$0\" -- \"$@\"\n");
    [SHELL, b"exec '", &pieces.join(&b"'\\''"[..]), command.as_bytes(), &write(objects), &data.concat()].concat()
}
