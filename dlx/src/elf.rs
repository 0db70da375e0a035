//! Images as 32-bit ELF executables.
//!
//! `.text`, `.rodata`, `.data` and `.bss` are loaded. `.symtab` and DWARF give names and lines. `.tandem` holds the
//! rest as JSON: the format's version, the core, the data model, the address map and the meaning of the traps.

mod dwarf;
mod read;
mod write;

use serde::{Deserialize, Serialize};
use tandem_midend::address_map::AddressMap;
use tandem_midend::value::{DataModel, External};

pub use self::read::{ImageError, read};
pub use self::write::write;
use crate::core::Core;
use crate::image::Image;

pub const FORMAT_VERSION: u32 = 2;

/// The number that GNU binutils gives DLX.
const EM_DLX: u16 = 0x5AA5;
const MANIFEST: &str = ".tandem";

#[derive(Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub version: u32,
    #[serde(flatten)]
    pub core: Core,
    /// Version 1 has only ILP32, and does not say so.
    #[serde(default)]
    pub data_model: DataModel,
    pub map: AddressMap,
    pub externals: Vec<External>,
}

impl Manifest {
    pub fn of(image: &Image) -> Self {
        Self {
            version: FORMAT_VERSION,
            core: image.core,
            data_model: image.data_model,
            map: image.memory.map.clone(),
            externals: image.externals.clone(),
        }
    }

    pub fn to_json(&self) -> Vec<u8> {
        serde_json::json!(self).to_string().into_bytes()
    }

    pub fn parse(json: &[u8]) -> Result<Self, ImageError> {
        let damaged = |problem: serde_json::Error| ImageError::Damaged(problem.to_string());
        let value: serde_json::Value = serde_json::from_slice(json).map_err(damaged)?;
        match value["version"].as_u64() {
            Some(version) if version > FORMAT_VERSION.into() => Err(ImageError::TooNew(version)),
            _ => serde_json::from_value(value).map_err(damaged),
        }
    }
}
