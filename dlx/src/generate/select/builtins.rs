//! The data stack, and Cminor's builtins.

use tandem_midend::address_map::STACK_ALIGN;
use tandem_midend::cminor::{Builtin, StmtKind, walk};
use tandem_midend::ops::{Chunk, Relation};

use super::words::Operand;
use super::{DATA_STACK, Selector};
use crate::abi::{self, trap};
use crate::generate::rtl::{Item, Reg, ZERO};
use crate::isa::Alu;

const HEAP: Reg = Reg::integer(abi::HEAP);

/// An object of more units than this is copied by a loop.
const MAX_UNROLLED: u32 = 12;
const UNITS_PER_ROUND: u32 = 4;

impl Selector<'_> {
    /// Faults unless the data stack has `size` bytes left.
    fn ensure_room(&mut self, size: Operand) {
        if self.generator.freestanding {
            return;
        }
        let program = self.generator.program;
        let limit = match program.running_stack {
            Some(stack) => Operand::Reg(self.load_at(Chunk::I32, (ZERO, stack.data_limit() as i32))),
            None => Operand::Const(program.memory.map.data_stack.start),
        };
        let room = self.alu(Alu::Sub, DATA_STACK, limit);
        let enough = self.compare(Relation::GeU, room, size);
        self.fault_unless(enough, trap::STACK_OVERFLOW);
    }

    /// Among several control stacks there are no gaps, so a function that calls another checks its own frame.
    pub(super) fn check_control_stack(&mut self) {
        let Some(stack) = self.generator.program.running_stack else { return };
        let mut calls = false;
        walk(&self.source.body, &mut |stmt| calls |= matches!(stmt.kind, StmtKind::Call(_)));
        if calls {
            let limit = self.load_at(Chunk::I32, (ZERO, stack.control_limit() as i32));
            let room = self.alu(Alu::Sub, Reg::integer(abi::STACK), limit);
            let enough = self.compare(Relation::Ge, room, Operand::Const(0));
            self.fault_unless(enough, trap::STACK_OVERFLOW);
        }
    }

    pub(super) fn take_stack_block(&mut self) {
        let size = self.source.stack_size;
        if size > self.generator.program.unchecked_stack_block() {
            self.ensure_room(Operand::Const(size));
        }
        if size > 0 {
            self.evaluate_into(DATA_STACK, |selector| selector.alu(Alu::Sub, DATA_STACK, size));
        }
        if self.source.traits.moves_stack {
            self.stack_block = self.copy_of(DATA_STACK);
        }
    }

    pub(super) fn give_back_stack_block(&mut self) {
        let (block, size) = (self.stack_block, self.source.stack_size);
        self.evaluate_into(DATA_STACK, |selector| selector.alu(Alu::Add, block, size));
    }

    pub(super) fn builtin(&mut self, builtin: Builtin, args: &[Reg]) -> Option<Reg> {
        match builtin {
            Builtin::Copy { size, align } => self.fill(args[0], Some(args[1]), size, align),
            Builtin::Zero { size, align } => self.fill(args[0], None, size, align),
            Builtin::Alloca => {
                self.ensure_room(Operand::Reg(args[0]));
                let lowered = self.alu(Alu::Sub, DATA_STACK, args[0]);
                self.evaluate_into(DATA_STACK, |selector| selector.alu(Alu::And, lowered, STACK_ALIGN.wrapping_neg()));
                return Some(DATA_STACK);
            }
            Builtin::SaveStack => return Some(DATA_STACK),
            Builtin::HeapPointer => return Some(HEAP),
            Builtin::RestoreStack => self.push(Item::Move { to: DATA_STACK, from: args[0] }),
            Builtin::SetHeapPointer => self.push(Item::Move { to: HEAP, from: args[0] }),
            Builtin::Setjmp => {
                self.code.outgoing_end = self.code.outgoing_end.max(abi::HEADER_SIZE);
                self.code.items.extend([Item::Move { to: Reg(1), from: args[0] }, Item::Setjmp]);
                return Some(Reg(1));
            }
            Builtin::Longjmp => {
                let moves = [Item::Move { to: Reg(2), from: args[0] }, Item::Move { to: Reg(1), from: args[1] }];
                self.code.items.extend(moves.into_iter().chain([Item::Longjmp]));
            }
            Builtin::Launch => self.code.items.extend([Item::Move { to: Reg(2), from: args[0] }, Item::Launch]),
            Builtin::Trap if self.generator.freestanding => {
                let here = self.new_label();
                self.code.items.extend([Item::Label(here), Item::Jump(here)]);
            }
            Builtin::Trap => self.push(Item::Fault(trap::ILLEGAL)),
        }
        None
    }

    /// Copies an object, or clears it if there is nothing to copy `from`.
    fn fill(&mut self, mut to: Reg, mut from: Option<Reg>, mut size: u32, align: u32) {
        let unit = align.clamp(1, 4);
        if size / unit > MAX_UNROLLED {
            let round = unit * UNITS_PER_ROUND;
            (to, from) = (self.copy_of(to), from.map(|from| self.copy_of(from)));
            let (end, again) = (self.alu(Alu::Add, to, size - size % round), self.new_label());
            self.push(Item::Label(again));
            self.fill(to, from, round, unit);
            for pointer in from.into_iter().chain([to]) {
                self.evaluate_into(pointer, |selector| selector.alu(Alu::Add, pointer, round));
            }
            self.branch_on_words(Relation::Ne, to, Operand::Reg(end), again);
            size %= round;
        }
        let mut done = 0;
        while done < size {
            let chunk = Chunk::integer(unit.min(1 << (size - done).ilog2()), false);
            let value = from.map_or(ZERO, |from| self.load_at(chunk, (from, done as i32)));
            self.store_at(chunk, (to, done as i32), value);
            done += chunk.size();
        }
    }
}
