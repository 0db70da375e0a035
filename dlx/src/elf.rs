//! Images as 32-bit ELF executables.
//!
//! `.text`, `.rodata`, `.data` and `.bss` are loaded. `.symtab` and DWARF give names and lines. `.tandem` holds the
//! rest as JSON: the format's version, the machine, the address map and the meaning of the traps.

mod dwarf;
mod read;
mod write;

use serde::{Deserialize, Serialize};
use tandem_midend::address_map::AddressMap;
use tandem_midend::value::External;

pub use self::read::{ImageError, read};
pub use self::write::write;

pub const FORMAT_VERSION: u32 = 1;

/// The number that GNU binutils gives DLX.
const EM_DLX: u16 = 0x5AA5;
const MANIFEST: &str = ".tandem";

#[derive(Serialize, Deserialize)]
struct Manifest {
    version: u32,
    machine: String,
    map: AddressMap,
    externals: Vec<External>,
}
