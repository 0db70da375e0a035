//! The reader of ELF images, and the disassembler on what it accepts.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(image) = tandem_dlx::elf::read(bytes) {
        assert!(image.is_well_formed());
        drop(image.assembly().to_string());
    }
});
