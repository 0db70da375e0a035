//! Gives code its addresses: the jump table, the start-up code, and then each function that can be reached.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};
use tandem_midend::cminor::{Address, Assembly, ExprId, ExprKind, FuncId, Function, Program};
use tandem_midend::ops::Binary;

use super::immediates::{constant_sequence, long_sequence};
use super::lines::{Code, Line, Reference};
use super::rtl::Label;
use super::{Compiled, GenerateError, Generator, validate};
use crate::abi::{self, trap};
use crate::image::{Image, SourceLine, Symbol};
use crate::isa::{Inst, Op};

pub struct Layout<'a> {
    generator: &'a Generator<'a>,
    pub program: &'a Program,
    /// What lies at address 0.
    preamble: Code,
    pub functions: PrimaryMap<FuncId, Compiled>,
    /// `None` for a function that is left out.
    addresses: SecondaryMap<FuncId, Option<u32>>,
}

/// The jump table, whose null slot is where execution starts, and the code that sets the pointers up.
fn preamble(Generator { program, core, freestanding, .. }: &Generator<'_>) -> Code {
    let jump = |link, target| Line::Inst(Inst::new(Op::Jump { link }, 0, 0, 0, 0), Some(target));
    let slot = |target| [jump(false, target), Line::Inst(Inst::NOP, None)];
    let mut lines = Vec::from(slot(Reference::Label(Label(0))));
    lines.extend(program.jump_table.iter().flat_map(|&id| slot(Reference::Function(id, 0))));
    lines.push(Line::Label(Label(0)));
    let map = &program.memory.map;
    for (reg, address) in
        [(abi::DATA_STACK, map.data_stack.end), (abi::HEAP, map.heap.start), (abi::STACK, map.control_stack.end)]
    {
        let steps = constant_sequence(core.machine, address).zip([0, reg]);
        lines.extend(steps.map(|((op, imm), so_far)| Line::Inst(Inst::new(op, reg, so_far, 0, imm), None)));
    }
    lines.extend([jump(true, Reference::Function(program.entry, 0)), Line::Inst(Inst::NOP, None)]);
    lines.extend((!freestanding).then_some(Line::Inst(Inst::new(Op::Trap, 0, 0, 0, trap::ILLEGAL), None)));
    Code { lines, label_count: 1 }
}

impl<'a> Layout<'a> {
    pub fn new(generator: &'a Generator<'a>, functions: PrimaryMap<FuncId, Compiled>) -> Result<Self, GenerateError> {
        let (program, preamble, mut addresses) = (generator.program, preamble(generator), SecondaryMap::new());
        let mut work = vec![&preamble];
        while let Some(caller) = work.pop() {
            for line in &caller.lines {
                if let Line::Inst(_, Some(Reference::Function(callee, _))) = *line
                    && Option::replace(&mut addresses[callee], 0).is_none()
                {
                    work.push(&functions[callee].code);
                }
            }
        }
        let mut size = u64::from(preamble.size());
        for (id, address) in addresses.iter_mut().filter(|(_, address)| address.is_some()) {
            *address = Some(size as u32);
            size += u64::from(functions[id].code.size());
        }
        let data_base = program.memory.map.constants.start;
        if size > data_base.into() {
            return Err(GenerateError::DoesNotFit { size, data_base });
        }
        Ok(Self { generator, program, preamble, functions, addresses })
    }

    /// Each piece of code with its address, and its function unless it is the preamble.
    pub fn pieces(&self) -> impl Iterator<Item = (u32, Option<FuncId>, &Code)> {
        let functions =
            self.addresses.iter().filter_map(|(id, &address)| Some((address?, Some(id), &self.functions[id].code)));
        [(0, None, &self.preamble)].into_iter().chain(functions)
    }

    /// The instruction at `here`, with its reference turned into its immediate.
    fn resolved(&self, inst: Inst, reference: Option<Reference>, here: u32, label: impl Fn(Label) -> u32) -> Inst {
        let (machine, to) =
            (self.generator.core.machine, |target: u32| (inst.op, target.wrapping_sub(here + 4) as i32));
        let (op, imm) = match reference {
            None => return inst,
            Some(Reference::Label(target)) => to(label(target)),
            Some(Reference::Function(id, offset)) => to(self.addresses[id].unwrap_or(0) + offset),
            Some(Reference::High(target)) => long_sequence(machine, label(target))[0],
            Some(Reference::Low(target)) => long_sequence(machine, label(target))[1],
        };
        Inst { op, imm, ..inst }
    }

    /// The address that the linker found for one of the symbols of an assembly file.
    fn address(&self, function: &Function, expr: ExprId) -> Option<u32> {
        match function.exprs[expr].kind {
            ExprKind::Const(bits) => Some(bits as u32),
            ExprKind::Address(Address::Global(global)) => Some(self.program.globals[global].address),
            ExprKind::Binary(Binary::Add, x, y) => {
                Some(self.address(function, x)?.wrapping_add(self.address(function, y)?))
            }
            _ => None,
        }
    }

    fn assemble(&self, id: FuncId, start: u32, writer: &mut Writer) -> Result<(), GenerateError> {
        let (function, Some(source)) = (&self.program.functions[id], &self.generator.sources[id]) else {
            return Ok(());
        };
        let mut symbols = FxHashMap::default();
        if let Some(Assembly::File { symbols: names, .. }) = &function.assembly {
            symbols.extend(names.iter().map(String::as_str).zip(function.assembly_operands()));
            let file = Arc::from(function.name.as_str());
            source.lines().for_each(|(offset, line)| writer.mark(start + offset / 4 * 4, &file, line, 0));
        }
        writer.image.code.extend(source.words(start, &|name| self.address(function, *symbols.get(name)?))?);
        Ok(())
    }

    pub fn image(&self) -> Result<Image, GenerateError> {
        let (program, core) = (self.program, self.generator.core);
        let symbol = |name: &str, address, size| Symbol { name: name.to_owned(), address, size };
        let globals =
            program.globals.values().map(|global| symbol(&global.name, global.address, global.size)).collect();
        let (code, externals, functions, files, lines) = Default::default();
        let memory = program.memory.clone();
        let data_model = program.data_model;
        let image = Image {
            format_version: crate::elf::FORMAT_VERSION,
            core,
            data_model,
            code,
            memory,
            externals,
            functions,
            globals,
            files,
            lines,
        };
        let mut writer = Writer { image, files: FxHashMap::default() };
        for (start, id, code) in self.pieces() {
            let name = id.map_or("the jump table", |id| &program.functions[id].name);
            writer.image.functions.extend(id.map(|_| symbol(name, start, code.size())));
            let (labels, mut loc) = (code.label_offsets(), None);
            for (address, line) in code.with_offsets().map(|(offset, line)| (start + offset, line)) {
                if let Some(place) = loc.take_if(|_| line.size() > 0).and_then(|loc| program.sources.place(loc)) {
                    writer.mark(address, &place.file, place.line, place.column);
                }
                match line {
                    Line::Place(place) => loc = Some(place),
                    Line::Label(_) | Line::Statement(_) => {}
                    Line::Assembly(id, _) => self.assemble(id, address, &mut writer)?,
                    Line::Inst(inst, reference) => {
                        let inst = self.resolved(inst, reference, address, |label| start + labels[label.0 as usize]);
                        let word = core.machine.encode(inst).ok_or_else(|| format!("{inst:?} has no encoding"));
                        let word = word.and_then(|word| validate::encoding(core, inst, word));
                        writer.image.code.push(
                            word.map_err(|problem| GenerateError::Defect { function: name.to_owned(), problem })?,
                        );
                    }
                }
            }
        }
        let mut image = writer.image;
        image.lines.dedup_by_key(|line| (line.file, line.line, line.column));
        let traps: FxHashSet<i32> = image.traps().collect();
        image.externals =
            program.externals.values().filter(|external| traps.contains(&(external.number as i32))).cloned().collect();
        Ok(image)
    }
}

struct Writer {
    image: Image,
    files: FxHashMap<Arc<str>, u32>,
}

impl Writer {
    fn mark(&mut self, address: u32, file: &Arc<str>, line: u32, column: u32) {
        let file = *self.files.entry(file.clone()).or_insert_with(|| {
            self.image.files.push(file.to_string());
            self.image.files.len() as u32 - 1
        });
        self.image.lines.push(SourceLine { address, file, line, column });
    }
}
