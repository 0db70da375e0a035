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

const SLOT: isize = size_of::<Slot>() as isize;

#[derive(Clone, Copy)]
pub struct Slot {
    pub handler: Handler,
    rd: u8,
    rs1: u8,
    rs2: u8,
    imm: i32,
}

impl Slot {
    pub fn new(inst: Inst) -> Self {
        Self { handler: |slot, _, _, limit| (slot, limit), rd: inst.rd, rs1: inst.rs1, rs2: inst.rs2, imm: inst.imm }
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
unsafe fn execute<const KIND: Kind>(slot: &Slot, x: u32, cpu: &mut Cpu, port: Port) -> Option<u32> {
    let (op, big) = match const { MEANINGS[KIND as usize] } {
        Meaning::Nothing => return Some(0),
        Meaning::Slow => return None,
        Meaning::Op(op) => (op, false),
        Meaning::Swapped(op) => (op, true),
    };
    let address = x.wrapping_add(slot.imm as u32);
    let format_of = |chunk| if chunk == Chunk::F64 { Format::Double } else { Format::Integer };
    let (format, bits) = match op {
        Op::Alu(alu) => (Format::Integer, alu.evaluate(x, cpu.integer(slot.rs2) | slot.imm as u32)?.into()),
        // SAFETY: by the module's contract.
        Op::Load(chunk) => (format_of(chunk), unsafe { port.load(chunk, big, address) }?),
        Op::Store(chunk) => {
            // SAFETY: by the module's contract.
            return unsafe { port.store(chunk, big, address, read(cpu, slot.rs2, format_of(chunk))) }.map(|()| 0);
        }
        Op::Fpu(fpu, format) => {
            let op = match fpu {
                Fpu::Add => Binary::Add,
                Fpu::Sub => Binary::Sub,
                Fpu::Mul | Fpu::MulU => Binary::Mul,
                Fpu::Div => Binary::Div,
                Fpu::DivU => Binary::DivU,
            };
            (format, op.evaluate(format.ty(), read(cpu, slot.rs1, format), read(cpu, slot.rs2, format))?)
        }
        Op::Copy(format) => (format, read(cpu, slot.rs1, format)),
        Op::Negate(format) => (format, read(cpu, slot.rs1, format) ^ format.ty().sign_bit()),
        Op::Convert(from, to) => (to, Unary::Convert.evaluate(from.ty(), to.ty(), read(cpu, slot.rs1, from))),
        Op::Compare(_, format) => {
            let (x, y) = (read(cpu, slot.rs1, format), read(cpu, slot.rs2, format));
            cpu.set_flag(slot.imm as u8 & comparison(format.ty().float(x), format.ty().float(y)) != 0);
            return Some(0);
        }
        _ => return None,
    };
    write(cpu, slot.rd, format, bits);
    Some(bits as u32)
}

/// Executes the instruction in a slot, or stops the run before `$restart`.
macro_rules! execute {
    ($kind:ident, $slot:expr, $x:expr, $core:ident, $port:ident, $limit:ident, $restart:expr) => {
        match execute::<$kind>(&*$slot, $x, &mut (*$core).cpu, $port) {
            Some(word) => word,
            None => {
                std::hint::cold_path();
                return ($restart, $limit);
            }
        }
    };
}

#[inline(always)]
unsafe fn first_operand(slot: *const Slot, core: *mut Core) -> u32 {
    // SAFETY: by the module's contract.
    unsafe { (*core).cpu.integer((*slot).rs1) }
}

#[inline(always)]
unsafe fn proceed(slot: *const Slot, core: *mut Core, port: Port, limit: isize) -> Stopped {
    // SAFETY: by the module's contract.
    unsafe { ((*slot).handler)(slot, core, port, limit) }
}

unsafe fn single<const A: Kind>(slot: *const Slot, core: *mut Core, port: Port, limit: isize) -> Stopped {
    // SAFETY: by the module's contract.
    unsafe {
        execute!(A, slot, first_operand(slot, core), core, port, limit, slot);
        proceed(slot.add(1), core, port, limit)
    }
}

/// With `CHAINED`, the second instruction's first operand is the result of the first.
#[inline(always)]
unsafe fn pair<const A: Kind, const B: Kind, const CHAINED: bool>(
    slot: *const Slot,
    core: *mut Core,
    port: Port,
    limit: isize,
) -> Stopped {
    // SAFETY: by the module's contract.
    unsafe {
        let result = execute!(A, slot, first_operand(slot, core), core, port, limit, slot);
        let second = slot.add(1);
        execute!(B, second, if CHAINED { result } else { first_operand(second, core) }, core, port, limit, second);
        proceed(slot.add(2), core, port, limit)
    }
}

/// A jump and its delay slot. Unless `TEST` is `NOP`, that instruction comes first and gives the branch's operand.
/// `DELAY` is `SLOW` on a core that has no delay slots.
#[inline(always)]
unsafe fn jump<const TEST: Kind, const JUMP: Kind, const DELAY: Kind>(
    slot: *const Slot,
    core: *mut Core,
    port: Port,
    limit: isize,
) -> Stopped {
    // SAFETY: by the module's contract; the target of a jump through a register is checked here.
    unsafe {
        let (jump, x) = match first_operand(slot, core) {
            x if TEST == NOP => (slot, x),
            x => (slot.add(1), execute!(TEST, slot, x, core, port, limit, slot)),
        };
        let (delay, next) = (jump.add(1), jump.add(if DELAY == SLOW { 1 } else { 2 }));
        let taken = match JUMP {
            BEQZ | BNEZ => (x != 0) == (JUMP == BNEZ),
            BFPF | BFPT => (*core).cpu.flag() == (JUMP == BFPT),
            JR | JALR if x.wrapping_sub(1) >= (*core).end || !x.is_multiple_of(4) => return (jump, limit),
            _ => true,
        };
        if matches!(JUMP, JAL | JALR) {
            (*core).cpu.set_integer(LINK, (next as usize - (*core).slots as usize) as u32 / (SLOT as u32 / 4));
        }
        if DELAY != SLOW {
            execute!(DELAY, delay, first_operand(delay, core), core, port, limit, jump);
        }
        if !taken {
            return proceed(next, core, port, limit);
        }
        let target = if matches!(JUMP, JR | JALR) {
            (*core).slots.add(x as usize / 4)
        } else {
            jump.offset((*jump).imm as isize)
        };
        let left = limit - next as isize;
        if left <= 0 {
            std::hint::cold_path();
            return (target, target as isize + left);
        }
        proceed(target, core, port, target as isize + left)
    }
}

unsafe fn triple<const A: Kind, const B: Kind, const C: Kind>(
    slot: *const Slot,
    core: *mut Core,
    port: Port,
    limit: isize,
) -> Stopped {
    // SAFETY: by the module's contract.
    unsafe {
        execute!(A, slot, first_operand(slot, core), core, port, limit, slot);
        pair::<B, C, false>(slot.add(1), core, port, limit)
    }
}

/// An instruction before what `jump` executes.
unsafe fn then_jump<const A: Kind, const TEST: Kind, const JUMP: Kind, const DELAY: Kind>(
    slot: *const Slot,
    core: *mut Core,
    port: Port,
    limit: isize,
) -> Stopped {
    // SAFETY: by the module's contract.
    unsafe {
        execute!(A, slot, first_operand(slot, core), core, port, limit, slot);
        jump::<TEST, JUMP, DELAY>(slot.add(1), core, port, limit)
    }
}

/// Evaluates `$then` with `$constant` equal to `$kind`, if that is in the list.
macro_rules! among {
    ($kind:expr, $constant:ident in [$($name:ident)*] => $then:expr) => {
        match $kind {
            $($name => {
                const $constant: Kind = $name;
                $then
            })*
            _ => None,
        }
    };
    ($kind:expr, $constant:ident in common => $then:expr) => {
        among!($kind, $constant in [ADD SUB AND OR XOR SHL SHR SHRU EQ LT LBU LHU LW SB SH SW LW_BIG SW_BIG] => $then)
    };
    ($kind:expr, $constant:ident in commonest => $then:expr) => {
        among!($kind, $constant in [ADD AND XOR SHL LBU LW SB SW] => $then)
    };
    ($kind:expr, $constant:ident in tests => $then:expr) => {
        among!($kind, $constant in [EQ NE LT GE LTU GEU AND OR SHRU LBU LW] => $then)
    };
    ($kind:expr, $constant:ident in all => $then:expr) => {
        among!($kind, $constant in [
            NOP ADD SUB AND OR XOR SHL SHR SHRU EQ NE LT GE LTU GEU
            LB LBU LH LHU LW LD SB SH SW SD LH_BIG LHU_BIG LW_BIG LD_BIG SH_BIG SW_BIG SD_BIG
            MUL DIV DIVU ADD_S SUB_S MUL_S DIV_S ADD_D SUB_D MUL_D DIV_D COPY_D NEG_D COMPARE_S COMPARE_D
            I_TO_S I_TO_D S_TO_I S_TO_D D_TO_I D_TO_S
        ] => $then)
    };
}

/// The handlers that could start at the first of these slots, each with how many it executes unless it jumps.
pub fn choices(kinds: &[Kind], slots: &[Slot], no_delay_slot: bool) -> [Option<(Handler, Option<usize>)>; 7] {
    let [first, second, third, fourth] = [0, 1, 2, 3].map(|index| kinds.get(index).copied().unwrap_or(SLOW));
    let feeds = |kind, index: usize| {
        !matches!(kind, SB | SH | SW | SW_BIG) && slots.get(index + 1).is_some_and(|next| next.rs1 == slots[index].rd)
    };
    let chained = feeds(first, 0);
    let prepared = among!(first, A in [ADD AND XOR SHRU LBU LW SW] => among!(second, TEST in [EQ NE LT GE AND LW] => {
        among!(third, JUMP in [BEQZ BNEZ] => among!(fourth, DELAY in [NOP ADD] => {
            (feeds(second, 1) && !no_delay_slot).then_some(then_jump::<A, TEST, JUMP, DELAY> as Handler)
        }))
    }));
    let tested = among!(first, TEST in tests => among!(second, JUMP in [BEQZ BNEZ] => {
        match no_delay_slot {
            true => Some(jump::<TEST, JUMP, SLOW> as Handler),
            false => among!(third, DELAY in [NOP ADD SHL LW SW] => Some(jump::<TEST, JUMP, DELAY> as Handler)),
        }
    }));
    let jumped = among!(first, JUMP in [BEQZ BNEZ BFPF BFPT J JAL JR JALR] => {
        match no_delay_slot {
            true => Some(jump::<NOP, JUMP, SLOW> as Handler),
            false => among!(second, DELAY in all => Some(jump::<NOP, JUMP, DELAY> as Handler)),
        }
    });
    let paired = among!(first, A in common => among!(second, B in common => {
        Some(if chained { pair::<A, B, true> as Handler } else { pair::<A, B, false> })
    }));
    let alone = among!(first, A in all => Some(single::<A> as Handler));
    let led = among!(first, A in commonest => among!(second, JUMP in [J JAL JR] => {
        among!(third, DELAY in [NOP ADD LW SW] => (!no_delay_slot).then_some(then_jump::<A, NOP, JUMP, DELAY> as Handler))
    }));
    let tripled = among!(first, A in commonest => among!(second, B in commonest => {
        among!(third, C in commonest => Some(triple::<A, B, C> as Handler))
    }));
    let lengths = [None, None, None, None, Some(2), Some(3), Some(1)];
    let handlers = [prepared, tested.filter(|_| chained), led, jumped, paired, tripled, alone];
    std::array::from_fn(|index| Some((handlers[index]?, lengths[index])))
}
