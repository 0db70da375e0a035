//! RTL to machine instructions: registers go to their homes, frames are made, and each jump gets a delay slot.

use tandem_midend::address_map::ByteOrder;
use tandem_midend::ops::Chunk;

use super::Generator;
use super::allocate::{Allocation, Home};
use super::immediates::{constant_sequence, immediate_form, split};
use super::lines::{Code, Line, Reference};
use super::rtl::{Callee, Function, Item, Label, Reg, RegSet, ZERO};
use crate::abi::{self, FLOAT_SCRATCH, LINK, SCRATCH, STACK};
use crate::isa::{Alu, Class, Format, Inst, Op};

/// Gives the code and the size of its frame.
pub fn emit(generator: &Generator<'_>, function: &Function, allocation: &Allocation) -> (Code, u32) {
    let mut changed = Vec::new();
    function
        .items
        .iter()
        .for_each(|item| item.writes(|reg| changed.extend(RegSet::callee_saved().contains(reg).then_some(reg))));
    let virtual_homes = allocation.homes.iter().skip(super::rtl::PHYSICAL as usize);
    let used: RegSet = virtual_homes
        .filter_map(|home| if let Home::Register(reg) = home { Some(*reg) } else { None })
        .chain(changed)
        .collect();
    let exists = |reg: Reg| !generator.core.soft_float || function.classes[reg.index()] == Class::Integer;
    let mut end = allocation.frame_end;
    let saved = RegSet::callee_saved().iter().filter(|&reg| used.contains(reg) && exists(reg)).map(|reg| {
        let chunk = chunk_of(function.classes[reg.index()]);
        end = end.max(abi::HEADER_SIZE).next_multiple_of(chunk.size()) + chunk.size();
        (reg.number(), chunk, end - chunk.size())
    });
    let saved = saved.collect();
    let lines = Vec::with_capacity(function.items.len() * 2);
    let (frame_size, label_count) = (end.next_multiple_of(8), function.label_count);
    let mut emitter =
        Emitter { generator, function, allocation, saved, frame_size, lines, label_count, epilogue: None };
    let mut items = function.items.iter();
    items.next().into_iter().for_each(|place| emitter.item(place));
    emitter.prologue();
    items.for_each(|item| emitter.item(item));
    (Code { lines: emitter.lines, label_count: emitter.label_count }, frame_size)
}

fn chunk_of(class: Class) -> Chunk {
    match class {
        Class::Integer => Chunk::I32,
        Class::Single => Chunk::F32,
        Class::Double => Chunk::F64,
    }
}

struct Emitter<'a> {
    generator: &'a Generator<'a>,
    function: &'a Function,
    allocation: &'a Allocation,
    /// Each register to save, with how and where.
    saved: Vec<(u8, Chunk, u32)>,
    frame_size: u32,
    lines: Vec<Line>,
    label_count: u32,
    /// Where the first return restores the registers. If that takes long, the others share it.
    epilogue: Option<Label>,
}

impl Emitter<'_> {
    fn put(&mut self, op: Op, rd: u8, rs1: u8, rs2: u8, imm: i32) {
        self.lines.push(Line::Inst(Inst::new(op, rd, rs1, rs2, imm), None));
    }

    fn jump(&mut self, op: Op, rs1: u8, target: Option<Reference>) {
        self.lines.extend(Line::jump(self.generator.core, Inst::new(op, 0, rs1, 0, 0), target));
    }

    fn new_label(&mut self) -> Label {
        self.label_count += 1;
        Label(self.label_count - 1)
    }

    fn class(&self, reg: Reg) -> Class {
        self.function.classes[reg.index()]
    }

    fn add(&mut self, rd: u8, rs1: u8, bits: u32) {
        if let Some((op, imm)) = immediate_form(self.generator.core.machine, Alu::Add, bits) {
            return self.put(op, rd, rs1, 0, imm);
        }
        let mut so_far = 0;
        for (op, imm) in constant_sequence(self.generator.core.machine, bits) {
            self.put(op, SCRATCH[2], std::mem::replace(&mut so_far, SCRATCH[2]), 0, imm);
        }
        self.put(Op::Alu(Alu::Add), rd, rs1, so_far, 0);
    }

    /// The base register and immediate for a place in the frame.
    fn in_frame(&mut self, offset: u32) -> (u8, i32) {
        let (high, low) = split(offset);
        if high == 0 {
            return (STACK, low);
        }
        self.add(SCRATCH[2], STACK, high);
        (SCRATCH[2], low)
    }

    fn load(&mut self, chunk: Chunk, rd: u8, offset: u32) {
        let (base, imm) = self.in_frame(offset);
        self.put(Op::Load(chunk), rd, base, 0, imm);
    }

    fn store(&mut self, chunk: Chunk, value: u8, offset: u32) {
        let (base, imm) = self.in_frame(offset);
        self.put(Op::Store(chunk), 0, base, value, imm);
    }

    fn scratch(class: Class, index: usize) -> u8 {
        if class == Class::Integer { SCRATCH[index] } else { FLOAT_SCRATCH[index] }
    }

    /// The physical register that holds `reg`, which is loaded into `spare` if it lives in the frame.
    fn read_into(&mut self, reg: Reg, spare: u8) -> u8 {
        match self.allocation.homes[reg.index()] {
            Home::Register(home) => home.number(),
            Home::Frame(offset) => {
                self.load(chunk_of(self.class(reg)), spare, offset);
                spare
            }
            Home::Nowhere => unreachable!("a register that is read has a home"),
        }
    }

    fn read(&mut self, reg: Reg, scratch: usize) -> u8 {
        self.read_into(reg, Self::scratch(self.class(reg), scratch))
    }

    fn write(&mut self, reg: Reg, compute: impl FnOnce(&mut Self, u8)) {
        match self.allocation.homes[reg.index()] {
            Home::Register(home) => compute(self, home.number()),
            Home::Frame(offset) => {
                let scratch = Self::scratch(self.class(reg), 0);
                compute(self, scratch);
                self.store(chunk_of(self.class(reg)), scratch, offset);
            }
            Home::Nowhere => unreachable!("a register that is written has a home"),
        }
    }

    /// An unwinder knows a function with a frame by the first of these instructions.
    fn prologue(&mut self) {
        if self.frame_size == 0 {
            return;
        }
        let previous = abi::PREVIOUS_FRAME as u32;
        if self.frame_size < 0x8000 {
            self.store(Chunk::I32, STACK, previous.wrapping_sub(self.frame_size));
            self.add(STACK, STACK, self.frame_size.wrapping_neg());
        } else {
            self.put(Op::Alu(Alu::Add), SCRATCH[0], STACK, 0, 0);
            self.add(STACK, STACK, self.frame_size.wrapping_neg());
            self.store(Chunk::I32, SCRATCH[0], previous);
        }
        self.store(Chunk::I32, LINK, abi::RETURN_ADDRESS as u32);
        if self.function.returns_aggregate {
            self.store(Chunk::I32, *abi::ARGUMENTS.start(), abi::RESULT_ADDRESS as u32);
        }
        for (reg, chunk, offset) in self.saved.clone() {
            self.store(chunk, reg, offset);
        }
    }

    fn ret(&mut self) {
        if let Some(shared) = self.epilogue.filter(|_| self.saved.len() > 2) {
            return self.jump(Op::Jump { link: false }, 0, Some(Reference::Label(shared)));
        }
        let label = self.new_label();
        self.epilogue = Some(label);
        self.lines.extend((self.saved.len() > 2).then_some(Line::Label(label)));
        for (reg, chunk, offset) in self.saved.clone() {
            self.load(chunk, reg, offset);
        }
        if self.frame_size > 0 {
            self.load(Chunk::I32, LINK, abi::RETURN_ADDRESS as u32);
            self.add(STACK, STACK, self.frame_size);
        }
        self.jump(Op::JumpRegister { link: false }, LINK, None);
    }

    fn copy(&mut self, to: Reg, from: Reg) {
        let class = if to.is_physical() { self.class(from) } else { self.class(to) };
        if from == ZERO && class != Class::Integer {
            let halves = if class == Class::Double { 0..2 } else { 0..1 };
            return self
                .write(to, |emitter, rd| halves.for_each(|half| emitter.put(Op::FromInteger, rd + half, 0, 0, 0)));
        }
        match self.allocation.homes[to.index()] {
            home if home == self.allocation.homes[from.index()] => {}
            Home::Frame(offset) => {
                let value = self.read(from, 0);
                self.store(chunk_of(class), value, offset);
            }
            _ => self.write(to, |emitter, rd| match (emitter.read_into(from, rd), class) {
                (rs, _) if rs == rd => {}
                (rs, Class::Integer) => emitter.add(rd, rs, 0),
                (rs, Class::Single) => emitter.put(Op::Copy(Format::Single), rd, rs, 0, 0),
                (rs, Class::Double) => emitter.put(Op::Copy(Format::Double), rd, rs, 0, 0),
            }),
        }
    }

    /// Which register of a pair holds a double's high or low word: the even one has the word at the lower address.
    fn half(&self, high: bool) -> u8 {
        u8::from(high == (self.generator.core.machine.byte_order() == ByteOrder::Little))
    }

    fn address_of(&mut self, rd: u8, label: Label) {
        self.lines.extend([
            Line::Inst(Inst::new(Op::AluImm(Alu::High), rd, 0, 0, 0), Some(Reference::High(label))),
            Line::Inst(Inst::new(Op::AluImm(Alu::Add), rd, rd, 0, 0), Some(Reference::Low(label))),
        ]);
    }

    /// Code cannot be read as data, so a table is a run of jumps.
    fn table(&mut self, index: Reg, targets: &[Label]) {
        let (index, table) = (self.read(index, 0), self.new_label());
        self.put(Op::AluImm(Alu::Shl), SCRATCH[0], index, 0, self.generator.core.jump_size().ilog2() as i32);
        self.address_of(SCRATCH[1], table);
        self.put(Op::Alu(Alu::Add), SCRATCH[0], SCRATCH[0], SCRATCH[1], 0);
        self.jump(Op::JumpRegister { link: false }, SCRATCH[0], None);
        self.lines.push(Line::Label(table));
        targets.iter().for_each(|&target| self.jump(Op::Jump { link: false }, 0, Some(Reference::Label(target))));
    }

    /// Loads where to go on, and both stack pointers, from the buffer at r2.
    fn jump_through_buffer(&mut self) {
        for (offset, reg) in (0..).step_by(4).zip([SCRATCH[0], STACK, abi::DATA_STACK]) {
            self.put(Op::Load(Chunk::I32), reg, 2, 0, offset);
        }
        self.jump(Op::JumpRegister { link: false }, SCRATCH[0], None);
    }

    fn item(&mut self, item: &Item) {
        match *item {
            Item::Place(loc) => self.lines.push(Line::Place(loc)),
            Item::Statement(number) => self.lines.push(Line::Statement(number)),
            Item::Call { callee: Callee::Assembly(id), .. } => self.lines.push(self.generator.assembly_line(id)),
            Item::Label(label) => self.lines.push(Line::Label(label)),
            Item::Inst(Inst { op, rd, rs1, rs2, imm }) => {
                let (rs1, rs2) = (self.read(rs1, 0), self.read(rs2, 1));
                self.write(rd, |emitter, rd| emitter.put(op, rd, rs1, rs2, imm));
            }
            Item::Move { to, from } => self.copy(to, from),
            Item::Join { to, words } => self.write(to, |emitter, rd| {
                for (word, high) in words.into_iter().zip([false, true]) {
                    let word = emitter.read(word, 0);
                    emitter.put(Op::FromInteger, rd + emitter.half(high), word, 0, 0);
                }
            }),
            Item::Half { to, from, high } => {
                let half = self.read(from, 0) + self.half(high);
                self.write(to, |emitter, rd| emitter.put(Op::ToInteger, rd, half, 0, 0));
            }
            Item::Incoming { to, offset } => {
                self.write(to, |emitter, rd| {
                    emitter.load(chunk_of(emitter.class(to)), rd, emitter.frame_size + offset)
                });
            }
            Item::Branch(branch, target) => {
                let tested = self.read(branch.rs1, 0);
                self.jump(branch.op, tested, Some(Reference::Label(target)));
            }
            Item::Jump(target) => self.jump(Op::Jump { link: false }, 0, Some(Reference::Label(target))),
            Item::Table(index, ref targets) => self.table(index, targets),
            Item::Call { callee: Callee::Function(id), .. } => {
                self.jump(Op::Jump { link: true }, 0, Some(Reference::Function(id, 0)))
            }
            Item::Call { callee: Callee::Register(pointer), .. } => {
                let pointer = self.read(pointer, 0);
                self.jump(Op::JumpRegister { link: true }, pointer, None);
            }
            Item::Call { callee: Callee::Trap(number), .. } | Item::Fault(number) => {
                self.put(Op::Trap, 0, 0, 0, number)
            }
            Item::Setjmp => {
                let resume = self.new_label();
                self.address_of(SCRATCH[0], resume);
                for (offset, reg) in (0..).step_by(4).zip([SCRATCH[0], STACK, abi::DATA_STACK]) {
                    self.put(Op::Store(Chunk::I32), 0, 1, reg, offset);
                }
                self.add(1, 0, 0);
                self.lines.push(Line::Label(resume));
            }
            Item::Longjmp => self.jump_through_buffer(),
            Item::Launch => {
                self.add(LINK, 0, 0);
                self.jump_through_buffer();
            }
            Item::Return(_) => self.ret(),
        }
    }
}
