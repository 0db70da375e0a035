//! The instruction mix, a profile, and the cycles that a run would take on the classic five-stage pipeline.
//!
//! The pipeline forwards every result, decides branches in its second stage, and has no cache misses.

use std::collections::BTreeMap;
use std::fmt;

use tandem_dlx::image::Image;
use tandem_dlx::isa::{Class, Fpu, Inst, Op};

use crate::Commit;

/// The cycles until the first instruction leaves the pipeline, less its own.
const FILL: u64 = 4;
const PROFILE_LENGTH: usize = 20;
const FLAG: usize = 64;

#[derive(Clone, Copy, Default)]
enum Stall {
    #[default]
    Branch,
    Load,
    Arithmetic,
    Jump,
}

const STALLS: [&str; 4] = [
    "a branch waits for its operand",
    "a load is used at once",
    "a long operation",
    "a taken jump without a delay slot",
];

pub struct Statistics<'a> {
    image: &'a Image,
    /// How often each word ran.
    counts: Vec<u64>,
    cycle: u64,
    /// For each register and the flag: the first cycle in which its value can be used, and what a wait for it is.
    ready: [(u64, Stall); FLAG + 1],
    stalls: [u64; STALLS.len()],
    next_address: u32,
}

fn kind(inst: Inst) -> &'static str {
    match inst.op {
        _ if inst == Inst::NOP => "nop",
        Op::Alu(_) | Op::AluImm(_) | Op::FromSpecial | Op::ToSpecial => "integer",
        Op::Load(_) => "load",
        Op::Store(_) => "store",
        Op::Branch(_) | Op::BranchFlag(_) => "branch",
        Op::Jump { .. } | Op::JumpRegister { .. } | Op::ReturnFromException => "jump",
        Op::Trap => "trap",
        _ => "floating-point unit",
    }
}

impl<'a> Statistics<'a> {
    pub fn new(image: &'a Image) -> Self {
        Self {
            image,
            counts: vec![0; image.code.len()],
            cycle: 0,
            ready: [Default::default(); FLAG + 1],
            stalls: Default::default(),
            next_address: 0,
        }
    }

    pub fn add(&mut self, &Commit { address, inst, .. }: &Commit) {
        self.counts[address as usize / 4] += 1;
        let jumped = std::mem::replace(&mut self.next_address, address + 4) != address;
        let penalty = u64::from(jumped && self.image.core.no_delay_slot);
        self.stalls[Stall::Jump as usize] += penalty;
        self.cycle += 1 + penalty;

        let index = |register: u8, class| usize::from(register) + if class == Class::Integer { 0 } else { 32 };
        let [rd, rs1, rs2] = inst.op.operands();
        let flag = matches!(inst.op, Op::BranchFlag(_)).then_some(FLAG);
        // A jump needs its operand a stage early, and a store needs its value a stage late.
        let first = rs1.map(|class| index(inst.rs1, class)).or(flag).map(|at| (at, i64::from(inst.op.is_delayed())));
        let second = rs2.map(|class| (index(inst.rs2, class), -i64::from(matches!(inst.op, Op::Store(_)))));
        for (register, early) in first.into_iter().chain(second).filter(|operand| operand.0 != 0) {
            let (ready, cause) = self.ready[register];
            let wait = ready.saturating_add_signed(early).saturating_sub(self.cycle);
            self.stalls[cause as usize] += wait;
            self.cycle += wait;
        }
        let (latency, cause) = match inst.op {
            Op::Load(_) => (2, Stall::Load),
            Op::Fpu(Fpu::Add | Fpu::Sub, _) | Op::Convert(..) => (4, Stall::Arithmetic),
            Op::Fpu(Fpu::Mul | Fpu::MulU, _) => (7, Stall::Arithmetic),
            Op::Fpu(Fpu::Div | Fpu::DivU, _) => (25, Stall::Arithmetic),
            _ => (1, Stall::Branch),
        };
        if let Some(written) =
            rd.map(|class| index(inst.rd, class)).or(matches!(inst.op, Op::Compare(..)).then_some(FLAG))
        {
            self.ready[written] = (self.cycle + latency, cause);
        }
    }

    /// The counts summed by what `key` says of each address, the largest first.
    fn totals(&self, key: impl Fn(u32) -> Option<&'a str>) -> Vec<(&'a str, u64)> {
        let mut totals = BTreeMap::new();
        for (address, &count) in (0..).step_by(4).zip(&self.counts).filter(|entry| *entry.1 > 0) {
            *totals.entry(key(address).unwrap_or("(other)")).or_default() += count;
        }
        let mut totals: Vec<(&str, u64)> = totals.into_iter().collect();
        totals.sort_by_key(|total| std::cmp::Reverse(total.1));
        totals
    }
}

impl fmt::Display for Statistics<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (image, all, cycles) = (self.image, self.counts.iter().sum::<u64>(), self.cycle + FILL);
        write!(f, "{all} instructions, {cycles} cycles ({:.2} each)", cycles as f64 / all.max(1) as f64)?;
        let mix = self.totals(|address| image.core.decode(image.word_at(address)?).map(kind));
        let profile = self.totals(|address| image.function_at(address).map(|function| function.name.as_str()));
        let stalls = STALLS.into_iter().zip(self.stalls).collect();
        for (title, rows, whole) in [("mix", mix, all), ("stalls", stalls, cycles), ("functions", profile, all)] {
            write!(f, "\n{title}:")?;
            for (name, count) in rows.into_iter().take(PROFILE_LENGTH) {
                write!(f, "\n{count:14} {:5.1}%  {name}", 100.0 * count as f64 / whole.max(1) as f64)?;
            }
        }
        Ok(())
    }
}
