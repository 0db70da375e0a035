//! The assembler, for a whole program and for a file that joins C.

#![no_main]

use tandem_dlx::assemble::{self, Source};
use tandem_dlx::{Core, Machine};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for machine in Machine::ALL {
        if let Ok(source) = Source::parse(Core { machine, ..Core::default() }, "a.s", text) {
            let _ = (assemble::standalone(&source, Default::default()), assemble::unit(&source));
        }
    }
});
