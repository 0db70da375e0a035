//! The symbols and the initial data of a file, as the host's tools see them. tandem itself never reads these back.

use std::collections::{BTreeMap, BTreeSet};

use tandem_midend::cminor::Program;
use tandem_midend::csharpminor::{self, Definition, Linkage, SymbolId};

use crate::objects::Object;

/// Each function is this one instruction, which traps if the host's linker has been given the file.
const BREAKPOINT: u8 = 0xCC;

/// No object is aligned to more in the file.
pub const ALIGN: usize = 16;

/// No more room than this is given to the zeros that end an object. The kernel maps an executable's, to no purpose.
const MOST_ZEROS: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Text,
    Constants,
    Data,
    Zeroed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Undefined,
    Common,
    /// So many bytes into a section.
    In(Section, u64),
}

#[derive(Clone)]
pub struct Symbol {
    pub name: String,
    pub place: Place,
    pub size: u64,
    pub linkage: Linkage,
    pub is_hidden: bool,
}

#[derive(Default)]
pub struct Listing {
    pub text: Vec<u8>,
    pub constants: Vec<u8>,
    pub data: Vec<u8>,
    pub zeroed_size: u64,
    pub symbols: Vec<Symbol>,
}

impl Listing {
    /// That of some objects, each with its translation.
    pub fn of_units<'a>(units: impl IntoIterator<Item = (&'a Object, &'a csharpminor::Unit)>) -> Self {
        let mut listing = Self::default();
        let mut shared: BTreeMap<&str, Symbol> = BTreeMap::new();
        for (object, unit) in units {
            let hidden: BTreeSet<&String> = object.hidden.iter().collect();
            let places: BTreeMap<SymbolId, (Place, u64)> =
                unit.symbols.iter().map(|(id, symbol)| (id, listing.place(symbol))).collect();
            for (id, csharpminor::Symbol { name, linkage, definition, .. }) in &unit.symbols {
                let (place, size) = match *definition {
                    Definition::Alias(target, further) => match places[&target] {
                        (Place::In(section, offset), size) => (Place::In(section, offset + u64::from(further)), size),
                        other => other,
                    },
                    _ => places[&id],
                };
                let is_hidden = hidden.contains(name);
                let symbol = Symbol { name: name.clone(), place, size, linkage: *linkage, is_hidden };
                if *linkage == Linkage::Internal {
                    listing.symbols.push(symbol);
                } else if shared.get(name.as_str()).is_none_or(|known| strength(known) < strength(&symbol)) {
                    shared.insert(name, symbol);
                }
            }
        }
        listing.symbols.extend(shared.into_values());
        listing
    }

    /// That of a whole program, with `start_code` first in its text. Only the `exports` are global.
    pub fn of_program(program: &Program, start_code: Vec<u8>, mut exports: BTreeSet<&str>) -> Self {
        let memory = &program.memory;
        let start = Symbol {
            name: "_start".into(),
            place: Place::In(Section::Text, 0),
            size: start_code.len() as u64,
            linkage: Linkage::External,
            is_hidden: false,
        };
        let mut listing = Self {
            text: start_code,
            constants: memory.constants.clone(),
            data: memory.variables.clone(),
            ..Self::default()
        };
        let mut symbol = |name: &String, place, size| {
            let linkage = if exports.remove(name.as_str()) { Linkage::External } else { Linkage::Internal };
            Symbol { name: name.clone(), place, size, linkage, is_hidden: false }
        };
        for function in program.functions.values() {
            let place = listing.place_function();
            listing.symbols.push(symbol(&function.name, place, 1));
        }
        for global in program.globals.values() {
            let size = u64::from(global.size);
            let place = match global.address.checked_sub(memory.map.variables.start) {
                None => Place::In(Section::Constants, (global.address - memory.map.constants.start).into()),
                Some(offset) if (offset as usize) < memory.variables.len() => Place::In(Section::Data, offset.into()),
                Some(_) => listing.place_zeros(size),
            };
            listing.symbols.push(symbol(&global.name, place, size));
        }
        listing.symbols.push(start);
        listing
    }

    /// Gives the common symbols a place, and makes those local that `is_private`.
    pub fn finish_library(&mut self, is_private: impl Fn(&str) -> bool) {
        let mut symbols = std::mem::take(&mut self.symbols);
        for symbol in &mut symbols {
            if symbol.place == Place::Common {
                symbol.place = self.place_zeros(symbol.size);
            }
            if is_private(&symbol.name) {
                symbol.linkage = Linkage::Internal;
            }
        }
        self.symbols = symbols;
    }

    /// Makes room for a definition, and gives its place and size.
    fn place(&mut self, symbol: &csharpminor::Symbol) -> (Place, u64) {
        match &symbol.definition {
            Definition::Elsewhere(_) | Definition::Alias(..) => (Place::Undefined, 0),
            Definition::Function(_) => (self.place_function(), 1),
            Definition::Object(object) if symbol.linkage == Linkage::Common => (Place::Common, object.size.into()),
            Definition::Object(object) => (self.place_object(object), object.size.into()),
        }
    }

    fn place_function(&mut self) -> Place {
        self.text.push(BREAKPOINT);
        Place::In(Section::Text, self.text.len() as u64 - 1)
    }

    fn place_zeros(&mut self, size: u64) -> Place {
        let offset = self.zeroed_size.next_multiple_of(ALIGN as u64);
        self.zeroed_size = offset + size.min(MOST_ZEROS as u64);
        Place::In(Section::Zeroed, offset)
    }

    fn place_object(&mut self, object: &csharpminor::Object) -> Place {
        let is_zero = object.relocations.is_empty() && object.bytes.iter().all(|&byte| byte == 0);
        let (section, bytes) = match object.constant {
            true => (Section::Constants, &mut self.constants),
            false if is_zero => return self.place_zeros(object.size.into()),
            false => (Section::Data, &mut self.data),
        };
        let offset = bytes.len().next_multiple_of((object.align as usize).clamp(1, ALIGN));
        bytes.resize(offset, 0);
        bytes.extend_from_slice(&object.bytes);
        bytes.resize(offset + (object.size as usize).min(object.bytes.len() + MOST_ZEROS), 0);
        Place::In(section, offset as u64)
    }
}

/// Of the symbols with one name, the strongest is listed.
fn strength(symbol: &Symbol) -> (bool, Linkage) {
    (symbol.place != Place::Undefined, symbol.linkage)
}
