//! Gives code its addresses: the jump table, the start-up code, and then each function that can be reached.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use tandem_midend::cminor::{FuncId, Program};

use super::GenerateError;
use super::immediates::{constant_sequence, long_sequence};
use super::lines::{Code, Line, Reference};
use super::rtl::Label;
use crate::abi::{self, trap};
use crate::image::{Image, SourceLine, Symbol};
use crate::isa::{Inst, Op};
use crate::machine::Machine;

pub struct Layout<'a> {
    pub program: &'a Program,
    pub machine: Machine,
    /// What lies at address 0.
    pub preamble: Code,
    pub code: PrimaryMap<FuncId, Code>,
    /// `None` for a function that is left out.
    pub addresses: SecondaryMap<FuncId, Option<u32>>,
}

/// The jump table, whose null slot is where execution starts, and the code that sets the pointers up.
fn preamble(program: &Program, machine: Machine) -> Code {
    let jump = |link, target| {
        [Line::Inst(Inst::new(Op::Jump { link }, 0, 0, 0, 0), Some(target)), Line::Inst(Inst::NOP, None)]
    };
    let mut lines = Vec::from(jump(false, Reference::Label(Label(0))));
    lines.extend(program.jump_table.iter().flat_map(|&id| jump(false, Reference::Function(id))));
    lines.push(Line::Label(Label(0)));
    let map = &program.memory.map;
    let pointers =
        [(abi::DATA_STACK, map.data_stack.end), (abi::HEAP, map.heap.start), (abi::STACK, map.control_stack.end)];
    for (reg, address) in pointers {
        let steps = constant_sequence(machine, address).zip([0, reg]);
        lines.extend(steps.map(|((op, imm), so_far)| Line::Inst(Inst::new(op, reg, so_far, 0, imm), None)));
    }
    lines.extend(jump(true, Reference::Function(program.entry)));
    lines.push(Line::Inst(Inst::new(Op::Trap, 0, 0, 0, trap::ILLEGAL), None));
    Code { lines, label_count: 1 }
}

impl<'a> Layout<'a> {
    pub fn new(program: &'a Program, machine: Machine, code: PrimaryMap<FuncId, Code>) -> Result<Self, GenerateError> {
        let preamble = preamble(program, machine);
        let mut addresses = SecondaryMap::new();
        let mut work = vec![&preamble];
        while let Some(caller) = work.pop() {
            for line in &caller.lines {
                if let Line::Inst(_, Some(Reference::Function(callee))) = *line
                    && Option::replace(&mut addresses[callee], 0).is_none()
                {
                    work.push(&code[callee]);
                }
            }
        }
        let mut size = u64::from(preamble.size());
        for (id, address) in addresses.iter_mut().filter(|(_, address)| address.is_some()) {
            *address = Some(size as u32);
            size += u64::from(code[id].size());
        }
        let data_base = program.memory.map.constants.start;
        if size > data_base.into() {
            return Err(GenerateError::DoesNotFit { size, data_base });
        }
        Ok(Self { program, machine, preamble, code, addresses })
    }

    /// Each piece of code with its address, and its function unless it is the preamble.
    pub fn pieces(&self) -> impl Iterator<Item = (u32, Option<FuncId>, &Code)> {
        let functions = self.addresses.iter().filter_map(|(id, &address)| Some((address?, Some(id), &self.code[id])));
        [(0, None, &self.preamble)].into_iter().chain(functions)
    }

    /// The lines of a piece with their addresses, and with every reference turned into its immediate.
    pub fn resolved(&self, start: u32, code: &Code) -> impl Iterator<Item = (u32, Line)> {
        let offsets = code.label_offsets();
        code.with_offsets().map(move |(offset, line)| {
            let (here, label) = (start + offset, |label: Label| start + offsets[label.0 as usize]);
            let Line::Inst(inst, Some(reference)) = line else { return (here, line) };
            let (op, imm) = match reference {
                Reference::Label(target) => (inst.op, label(target).wrapping_sub(here + 4) as i32),
                Reference::Function(id) => (inst.op, self.addresses[id].unwrap_or(0).wrapping_sub(here + 4) as i32),
                Reference::High(target) => long_sequence(self.machine, label(target))[0],
                Reference::Low(target) => long_sequence(self.machine, label(target))[1],
            };
            (here, Line::Inst(Inst { op, imm, ..inst }, Some(reference)))
        })
    }

    pub fn image(&self) -> Result<Image, GenerateError> {
        let program = self.program;
        let globals = program.globals.values();
        let mut image = Image {
            machine: self.machine,
            code: Vec::new(),
            memory: program.memory.clone(),
            externals: program.externals.values().cloned().collect(),
            functions: Vec::new(),
            globals: globals
                .map(|global| Symbol { name: global.name.clone(), address: global.address, size: global.size })
                .collect(),
            files: Vec::new(),
            lines: Vec::new(),
        };
        let mut files = FxHashMap::default();
        for (start, id, code) in self.pieces() {
            let name = id.map_or("the jump table", |id| &program.functions[id].name);
            image.functions.extend(id.map(|_| Symbol { name: name.to_owned(), address: start, size: code.size() }));
            let mut loc = None;
            for (address, line) in self.resolved(start, code) {
                match line {
                    Line::Place(place) => loc = Some(place),
                    Line::Label(_) => {}
                    Line::Inst(inst, _) => {
                        let unencodable =
                            || GenerateError::Defect { function: name.to_owned(), problem: format!("{inst:?}") };
                        image.code.push(self.machine.encode(inst).ok_or_else(unencodable)?);
                        let Some(place) = loc.take().and_then(|loc| program.sources.place(loc)) else { continue };
                        let file = *files.entry(place.file.clone()).or_insert_with(|| {
                            image.files.push(place.file.to_string());
                            image.files.len() as u32 - 1
                        });
                        image.lines.push(SourceLine { address, file, line: place.line, column: place.column });
                    }
                }
            }
        }
        image.lines.dedup_by_key(|line| (line.file, line.line, line.column));
        Ok(image)
    }
}
