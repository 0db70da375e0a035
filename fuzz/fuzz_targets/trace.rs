//! The reader of traces. A changed block fails its checksum, so an input is also read as the records of a sound one.

#![no_main]

// The module is private to the runtime, and only its writer is wanted.
#[allow(dead_code)]
#[path = "../../runtime/src/trace/blocks.rs"]
mod blocks;

use tandem_runtime::trace::{Entry, Header, Reader, Writer};

fn read(file: &[u8]) {
    let Ok(mut reader) = Reader::new(file) else { return };
    while let Ok(Entry::Event(event)) = reader.read() {
        drop((event.to_string(), reader.site(&event)));
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    read(bytes);
    let mut file = Vec::new();
    Writer::new(&mut file, &Header::default()).expect("a vector can be written");
    let (start, header) = file.split_at(16);
    let mut chain = blocks::Chain::after(start);
    assert!(chain.read(&mut &*header, &mut Vec::new()).is_ok());
    chain.write(&mut file, bytes).expect("a vector can be written");
    read(&file);
});
