//! A whole DLX program, ready to run, with the names and lines that a report needs.

use tandem_midend::address_map::{ByteOrder, InitialMemory};
use tandem_midend::value::External;

use crate::machine::Machine;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    pub machine: Machine,
    /// The words from address 0 on. Execution starts at the first.
    pub code: Vec<u32>,
    pub memory: InitialMemory,
    /// What the image's traps mean.
    pub externals: Vec<External>,
    /// By ascending address.
    pub functions: Vec<Symbol>,
    pub globals: Vec<Symbol>,
    pub files: Vec<String>,
    /// By ascending address. Each holds until the next.
    pub lines: Vec<SourceLine>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub address: u32,
    pub size: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SourceLine {
    pub address: u32,
    /// An index into `Image::files`.
    pub file: u32,
    pub line: u32,
    pub column: u32,
}

impl Image {
    /// The code in the machine's byte order.
    pub fn code_bytes(&self) -> Vec<u8> {
        let big = self.machine.byte_order() == ByteOrder::Big;
        self.code.iter().flat_map(|word| if big { word.to_be_bytes() } else { word.to_le_bytes() }).collect()
    }

    pub fn word_at(&self, address: u32) -> Option<u32> {
        self.code.get(address as usize / 4).copied().filter(|_| address.is_multiple_of(4))
    }

    pub fn function_at(&self, address: u32) -> Option<&Symbol> {
        let function = self.functions[..self.functions.partition_point(|symbol| symbol.address <= address)].last()?;
        (address - function.address < function.size).then_some(function)
    }

    pub fn line_at(&self, address: u32) -> Option<SourceLine> {
        self.lines[..self.lines.partition_point(|line| line.address <= address)].last().copied()
    }
}
