//! The handlers of the fast interpreter, made from a few generic functions.
//!
//! They share one safety contract. `slot` points into the slots that `run` was given, at one for which `choices`
//! chose the handler, so the slots that it reads and the targets of its direct jumps exist. `core` and the port
//! belong to that `run`.

use tandem_dlx::abi::LINK;
use tandem_dlx::isa::{Format, Fpu, Inst, Op};
use tandem_midend::ops::{Binary, Chunk, Unary};

use super::kinds::*;
use crate::bus::{Bus, Port};
use crate::cpu::{Cpu, comparison};

/// `limit` is the slot at which the budget would be spent if no jump were taken. Each jump moves it along, so
/// counting instructions costs nothing between jumps.
pub type Handler = unsafe fn(slot: *const Slot, core: *mut Core, port: Port, limit: isize) -> Stopped;

/// The slot to go on at, and the limit.
type Stopped = (*const Slot, isize);

/// Stands for no instruction in a handler's parameters, and for the slot of a core that has no delay slots.
pub const ABSENT: Kind = SLOW;

const SLOT: isize = size_of::<Slot>() as isize;

#[derive(Clone, Copy)]
pub struct Slot {
    pub handler: Handler,
    pub operands: Operands,
}

impl Slot {
    pub fn new(inst: Inst) -> Self {
        let registers = u32::from_le_bytes([inst.rs1, inst.rs2, 0, inst.rd]);
        let operands = Operands(u64::from(inst.imm as u32) << 32 | u64::from(registers));
        Self { handler: |slot, _, _, limit| (slot, limit), operands }
    }
}

/// One word, so that a handler can read those of all its instructions before it stores anything.
#[derive(Clone, Copy)]
pub struct Operands(u64);

impl Operands {
    #[inline(always)]
    pub fn rs1(self) -> u8 {
        self.0 as u8
    }

    #[inline(always)]
    fn rs2(self) -> u8 {
        (self.0 >> 8) as u8
    }

    #[inline(always)]
    pub fn rd(self) -> u8 {
        (self.0 >> 24) as u8
    }

    #[inline(always)]
    fn imm(self) -> i32 {
        (self.0 >> 32) as i32
    }
}

pub struct Core {
    cpu: Cpu,
    slots: *const Slot,
    /// The end of the code.
    end: u32,
}

/// Runs from slot `start`. Gives the slot to go on at, and the number of instructions executed.
pub fn run(slots: &[Slot], start: usize, cpu: &mut Cpu, bus: &mut Bus, budget: u32) -> (usize, u64) {
    let mut core = Core { cpu: cpu.clone(), slots: slots.as_ptr(), end: 4 * (slots.len() as u32 - 1) };
    let (handler, first) = (slots[start].handler, slots.as_ptr().wrapping_add(start));
    // SAFETY: the slot has the handler that was chosen for it, and the bus is borrowed exclusively.
    let (slot, limit) = unsafe { handler(first, &mut core, bus.port(), first as isize + budget as isize * SLOT) };
    *cpu = core.cpu;
    (
        (slot as usize - slots.as_ptr() as usize) / SLOT as usize,
        (budget as isize - (limit - slot as isize) / SLOT) as u64,
    )
}

#[inline(always)]
fn read(cpu: &Cpu, cell: u8, format: Format) -> u64 {
    let cell = usize::from(cell);
    match format {
        Format::Double => u64::from(cpu.cells[cell & !1]) | u64::from(cpu.cells[(cell & !1) + 1]) << 32,
        Format::Single | Format::Integer => cpu.cells[cell].into(),
    }
}

#[inline(always)]
fn write(cpu: &mut Cpu, cell: u8, format: Format, bits: u64) {
    let cell = usize::from(cell);
    match format {
        // SAFETY: an even cell and the next are inside the array, which is aligned for a `u64`.
        Format::Double => unsafe { cpu.cells.as_mut_ptr().add(cell & !1).cast::<u64>().write(bits.to_le()) },
        Format::Single | Format::Integer => cpu.cells[cell] = bits as u32,
    }
}

/// Executes an instruction that does not jump, whose first operand is `x`, and gives the word that it computed.
/// `None` leaves it, undone, to `Cpu::step`.
#[inline(always)]
unsafe fn execute<const KIND: Kind>(operands: Operands, x: u32, cpu: &mut Cpu, port: Port) -> Option<u32> {
    let (op, big) = match const { MEANINGS[KIND as usize] } {
        Meaning::Nothing => return Some(0),
        Meaning::Slow => return None,
        Meaning::Op(op) => (op, false),
        Meaning::Swapped(op) => (op, true),
    };
    let address = x.wrapping_add(operands.imm() as u32);
    let format_of = |chunk| if chunk == Chunk::F64 { Format::Double } else { Format::Integer };
    let (format, bits) = match op {
        Op::Alu(alu) => (Format::Integer, alu.evaluate(x, cpu.integer(operands.rs2()) | operands.imm() as u32)?.into()),
        // SAFETY: by the module's contract.
        Op::Load(chunk) => (format_of(chunk), unsafe { port.load(chunk, big, address) }?),
        Op::Store(chunk) => {
            // SAFETY: by the module's contract.
            return unsafe { port.store(chunk, big, address, read(cpu, operands.rs2(), format_of(chunk))) }.map(|()| 0);
        }
        Op::Fpu(fpu, format) => {
            let op = match fpu {
                Fpu::Add => Binary::Add,
                Fpu::Sub => Binary::Sub,
                Fpu::Mul | Fpu::MulU => Binary::Mul,
                Fpu::Div => Binary::Div,
                Fpu::DivU => Binary::DivU,
            };
            (format, op.evaluate(format.ty(), read(cpu, operands.rs1(), format), read(cpu, operands.rs2(), format))?)
        }
        Op::Copy(format) => (format, read(cpu, operands.rs1(), format)),
        Op::Negate(format) => (format, read(cpu, operands.rs1(), format) ^ format.ty().sign_bit()),
        Op::Convert(from, to) => (to, Unary::Convert.evaluate(from.ty(), to.ty(), read(cpu, operands.rs1(), from))),
        Op::Compare(_, format) => {
            let (x, y) = (read(cpu, operands.rs1(), format), read(cpu, operands.rs2(), format));
            cpu.set_flag(operands.imm() as u8 & comparison(format.ty().float(x), format.ty().float(y)) != 0);
            return Some(0);
        }
        _ => return None,
    };
    write(cpu, operands.rd(), format, bits);
    Some(bits as u32)
}

/// The operands of a slot, or of none if its kind is `ABSENT`.
#[inline(always)]
unsafe fn fetch<const KIND: Kind>(slot: *const Slot) -> Operands {
    // SAFETY: by the module's contract.
    if KIND == ABSENT || KIND == NOP { Operands(0) } else { unsafe { (*slot).operands } }
}

const fn length(kinds: &[Kind]) -> usize {
    match kinds {
        [] => 0,
        [first, rest @ ..] => (*first != ABSENT) as usize + length(rest),
    }
}

/// Executes an instruction unless it is `ABSENT`, or stops the run before `$restart`.
macro_rules! execute {
    ($kind:ident, $operands:ident, $core:ident, $port:ident, $limit:ident, $restart:expr) => {
        execute!($kind, $operands, (*$core).cpu.integer($operands.rs1()), $core, $port, $limit, $restart)
    };
    ($kind:ident, $operands:ident, $x:expr, $core:ident, $port:ident, $limit:ident, $restart:expr) => {
        match if $kind == ABSENT { Some(0) } else { execute::<$kind>($operands, $x, &mut (*$core).cpu, $port) } {
            Some(word) => word,
            None => {
                std::hint::cold_path();
                return ($restart, $limit);
            }
        }
    };
}

/// Up to three instructions that do not jump. With `CHAINED`, the second's first operand is the result of the first.
pub unsafe fn straight<const A: Kind, const B: Kind, const C: Kind, const CHAINED: bool>(
    slot: *const Slot,
    core: *mut Core,
    port: Port,
    limit: isize,
) -> Stopped {
    // SAFETY: by the module's contract.
    unsafe {
        let at = |index| slot.wrapping_add(index);
        let (a, b, c) = (fetch::<A>(slot), fetch::<B>(at(1)), fetch::<C>(at(2)));
        let result = execute!(A, a, core, port, limit, slot);
        execute!(B, b, if CHAINED { result } else { (*core).cpu.integer(b.rs1()) }, core, port, limit, at(1));
        execute!(C, c, core, port, limit, at(2));
        let next = at(const { length(&[A, B, C]) });
        ((*next).handler)(next, core, port, limit)
    }
}

/// A jump and its delay slot, after up to two instructions. The result of `TEST` is the branch's operand.
pub unsafe fn jump<const A: Kind, const TEST: Kind, const JUMP: Kind, const DELAY: Kind>(
    slot: *const Slot,
    core: *mut Core,
    port: Port,
    limit: isize,
) -> Stopped {
    // SAFETY: by the module's contract; the target of a jump through a register is checked here.
    unsafe {
        let at = |index| slot.wrapping_add(index);
        let (tester, jump) = (at(const { length(&[A]) }), at(const { length(&[A, TEST]) }));
        let (a, test) = (fetch::<A>(slot), fetch::<TEST>(tester));
        let (own, delay, next) =
            (fetch::<JUMP>(jump), fetch::<DELAY>(jump.add(1)), jump.add(const { length(&[JUMP, DELAY]) }));
        execute!(A, a, core, port, limit, slot);
        let x = if TEST == ABSENT {
            (*core).cpu.integer(own.rs1())
        } else {
            execute!(TEST, test, core, port, limit, tester)
        };
        let taken = match JUMP {
            BEQZ | BNEZ => (x != 0) == (JUMP == BNEZ),
            BFPF | BFPT => (*core).cpu.flag() == (JUMP == BFPT),
            JR | JALR if x.wrapping_sub(1) >= (*core).end || !x.is_multiple_of(4) => return (jump, limit),
            _ => true,
        };
        if matches!(JUMP, JAL | JALR) {
            (*core).cpu.set_integer(LINK, (next as usize - (*core).slots as usize) as u32 / (SLOT as u32 / 4));
        }
        execute!(DELAY, delay, core, port, limit, jump);
        if !taken {
            return ((*next).handler)(next, core, port, limit);
        }
        let target =
            if matches!(JUMP, JR | JALR) { (*core).slots.add(x as usize / 4) } else { jump.offset(own.imm() as isize) };
        let left = limit - next as isize;
        if left <= 0 {
            std::hint::cold_path();
            return (target, target as isize + left);
        }
        ((*target).handler)(target, core, port, target as isize + left)
    }
}
