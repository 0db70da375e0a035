//! Internal to tandem: Clight to Cminor, the linker, the address map and the optimiser.

#![forbid(unsafe_code)]

pub mod address_map;
pub mod value;
