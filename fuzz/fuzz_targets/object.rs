//! The reader of object files, shared libraries, executables and archives.

#![no_main]

// Only this module is wanted, without the code generators that its crate brings.
#[allow(dead_code)]
#[path = "../../driver/src/objects.rs"]
mod objects;

use objects::Contents;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let contents = objects::read(bytes, &|_| Ok(bytes.into()));
    if let Ok(Contents::Objects(units) | Contents::Archive(units) | Contents::Library(units)) = contents {
        units.iter().for_each(|unit| drop(unit.text.unpack()));
    }
});
