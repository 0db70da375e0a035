//! A whole DLX program, ready to run, with the names and lines that a report needs.

use tandem_midend::address_map::{ByteOrder, InitialMemory};
use tandem_midend::value::{DataModel, External};

use crate::core::Core;
use crate::isa::Op;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    /// That of the file that it was read from, which tells which C library it has.
    pub format_version: u32,
    pub core: Core,
    /// That of the C program. The code runs the same way whatever it is.
    pub data_model: DataModel,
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
        let big = self.core.machine.byte_order() == ByteOrder::Big;
        self.code.iter().flat_map(|word| if big { word.to_be_bytes() } else { word.to_le_bytes() }).collect()
    }

    /// Whether its parts fit its address map, and its tables are in order.
    pub fn is_well_formed(&self) -> bool {
        let (memory, map) = (&self.memory, &self.memory.map);
        map.is_well_formed()
            && map.byte_order == self.core.machine.byte_order()
            && self.code.len() * 4 <= map.constants.start as usize
            && memory.constants.len() <= map.constants.len()
            && memory.variables.len() <= map.variables.len()
            && self.functions.is_sorted_by_key(|function| function.address)
    }

    /// The bytes from the data base to the end of the last global.
    pub fn data_size(&self) -> u32 {
        let (memory, map) = (&self.memory, &self.memory.map);
        let filled = [(&map.constants, &memory.constants), (&map.variables, &memory.variables)]
            .into_iter()
            .filter(|part| !part.1.is_empty());
        let ends = self
            .globals
            .iter()
            .filter(|global| global.size > 0)
            .map(|global| global.address.saturating_add(global.size));
        let end = ends.chain(filled.map(|(region, bytes)| region.start + bytes.len() as u32)).max().unwrap_or(0);
        end.clamp(map.constants.start, map.variables.end) - map.constants.start
    }

    /// The number of each trap instruction.
    pub fn traps(&self) -> impl Iterator<Item = i32> {
        self.code
            .iter()
            .filter_map(|&word| self.core.decode(word))
            .filter(|inst| inst.op == Op::Trap)
            .map(|inst| inst.imm)
    }

    /// How many delay slots hold useful work, and how many there are.
    pub fn delay_slots(&self) -> (usize, usize) {
        let is_jump =
            |word| !self.core.no_delay_slot && self.core.decode(word).is_some_and(|inst| inst.op.is_delayed());
        let slots = self.code.windows(2).filter(|pair| is_jump(pair[0]));
        slots.fold((0, 0), |(filled, all), pair| (filled + usize::from(pair[1] != 0), all + 1))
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
