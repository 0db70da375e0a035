//! A unit's control flow, and which integer registers travel along it in variables.
//!
//! Nothing here assumes a calling convention: whatever lies outside the unit may read and write every register.

use std::ops::Range;

use tandem_dlx::Core;
use tandem_dlx::abi::LINK;
use tandem_dlx::isa::{Class, Inst, Op};

/// A bit for each integer register.
pub type Registers = u32;
pub const ALL: Registers = !1;

/// The words of a loop that decide what it carries.
const MAX_LOOP: usize = 1 << 10;

pub fn each(registers: Registers) -> impl Iterator<Item = u8> {
    (1..32).filter(move |register| registers >> register & 1 == 1)
}

/// Where control goes after an instruction and its delay slot. The numbers are words of the image.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Next,
    Branch(usize),
    Jump(usize),
    /// `None` through a register.
    Call(Option<usize>),
    Indirect,
    Return,
    /// The instruction is left to `Cpu::step`.
    Step,
}

#[derive(Clone, Copy)]
pub struct Node {
    pub inst: Inst,
    pub delayed: Inst,
    pub exit: Exit,
    /// The word after the instruction and its slot.
    pub next: usize,
    reads: Registers,
    writes: Registers,
}

/// What holds before a word.
#[derive(Clone, Copy, Default)]
pub struct Facts {
    /// A run of straight code starts here.
    pub is_leader: bool,
    /// The host function can start here.
    pub is_entry: bool,
    /// The registers that the leader has in its variables.
    pub carried: Registers,
    /// The registers whose values may yet be seen. The cells of the others may be stale.
    pub observed: Registers,
    /// Those that the unit itself may read before it calls.
    wanted: Registers,
}

pub struct Flow {
    pub words: Range<usize>,
    nodes: Vec<Node>,
    facts: Vec<Facts>,
}

fn is_plain(inst: &Inst) -> bool {
    !matches!(inst.op, Op::Trap | Op::ReturnFromException | Op::FromSpecial | Op::ToSpecial) && !inst.op.is_delayed()
}

/// What an instruction reads, and what it writes.
pub fn registers(inst: Inst) -> (Registers, Registers) {
    let bit = |class, register: u8| if class == Some(Class::Integer) { 1 << register & ALL } else { 0 };
    let [rd, rs1, rs2] = inst.op.operands();
    let links = matches!(inst.op, Op::Jump { link: true } | Op::JumpRegister { link: true });
    (bit(rs1, inst.rs1) | bit(rs2, inst.rs2), bit(rd, inst.rd) | u32::from(links) << LINK)
}

impl Node {
    fn new(code: &[Option<Inst>], core: Core, word: usize) -> Option<Self> {
        let inst = code[word]?;
        let has_slot = inst.op.is_delayed() && !core.no_delay_slot;
        let delayed = if has_slot { code.get(word + 1)?.filter(is_plain)? } else { Inst::NOP };
        let target = (word + 1).checked_add_signed(inst.imm as isize / 4);
        let target = target.filter(|&target| inst.imm % 4 == 0 && target < code.len());
        let exit = match inst.op {
            Op::Branch(_) | Op::BranchFlag(_) => Exit::Branch(target?),
            Op::Jump { link: false } => Exit::Jump(target?),
            Op::Jump { link: true } => Exit::Call(Some(target?)),
            Op::JumpRegister { link: true } => Exit::Call(None),
            Op::JumpRegister { .. } if inst.rs1 == LINK => Exit::Return,
            Op::JumpRegister { .. } => Exit::Indirect,
            _ => is_plain(&inst).then_some(Exit::Next)?,
        };
        let (first, second) = (registers(inst), registers(delayed));
        let (reads, writes) = (first.0 | second.0 & !first.1, first.1 | second.1);
        Some(Self { inst, delayed, exit, next: word + 1 + usize::from(has_slot), reads, writes })
    }

    /// The words that control reaches with no other code between.
    fn successors(&self) -> impl Iterator<Item = usize> + use<> {
        let successors = match self.exit {
            Exit::Next => [Some(self.next), None],
            Exit::Branch(target) => [Some(self.next), Some(target)],
            Exit::Jump(target) => [Some(target), None],
            _ => [None; 2],
        };
        successors.into_iter().flatten()
    }

    fn leaves(&self) -> bool {
        self.successors().next().is_none()
    }
}

impl Flow {
    pub fn new(code: &[Option<Inst>], core: Core, words: Range<usize>) -> Self {
        let step = |next| Node { inst: Inst::NOP, delayed: Inst::NOP, exit: Exit::Step, next, reads: 0, writes: 0 };
        let nodes = words.clone().map(|word| Node::new(code, core, word).unwrap_or(step(word + 1))).collect();
        let mut flow = Self { nodes, facts: vec![Facts::default(); words.len()], words };
        while flow.propagate_uses() {}
        flow.find_leaders();
        flow
    }

    pub fn node(&self, word: usize) -> Node {
        self.nodes[word - self.words.start]
    }

    /// `None` outside the unit.
    pub fn facts(&self, word: usize) -> Option<Facts> {
        self.facts.get(word.wrapping_sub(self.words.start)).copied()
    }

    pub fn has_calls(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node.exit, Exit::Call(_)))
    }

    /// One backward round. Gives whether anything changed.
    fn propagate_uses(&mut self) -> bool {
        let mut changed = false;
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let after = node.successors().map(|word| self.facts(word).map_or((ALL, 0), |at| (at.observed, at.wanted)));
            let (observed, wanted) = after.fold((0, 0), |all, one| (all.0 | one.0, all.1 | one.1));
            let observed = if node.leaves() { ALL } else { node.reads | observed & !node.writes };
            let (wanted, facts) = (node.reads | wanted & !node.writes, &mut self.facts[index]);
            changed |= (facts.observed, facts.wanted) != (observed, wanted);
            (facts.observed, facts.wanted) = (observed, wanted);
        }
        changed
    }

    /// A leader carries what is wanted and every way to it has at hand. A loop without calls carries what it reads.
    fn find_leaders(&mut self) {
        let (start, count) = (self.words.start, self.nodes.len());
        let index_of = |word: usize| word.checked_sub(start).filter(|&index| index < count);
        let mut loop_ends = vec![None; count];
        for (index, node) in self.nodes.iter().enumerate() {
            if let Exit::Branch(target) | Exit::Jump(target) = node.exit
                && let Some(target) = index_of(target)
            {
                self.facts[target].is_leader = true;
                loop_ends[target] = (target <= index).then_some(index);
            }
        }
        // `None` until some way leads there.
        let mut at_hand: Vec<Option<Registers>> = vec![None; count];
        let (mut enters, mut after_jump) = (vec![false; count], vec![false; count]);
        enters[0] = true;
        for (index, node) in self.nodes.iter().enumerate() {
            let facts = &mut self.facts[index];
            // What follows a jump and is no target is reached through a register: it is a row of a table.
            facts.is_entry =
                enters[index] || loop_ends[index].is_some() || after_jump[index] && at_hand[index].is_none();
            facts.is_leader |= facts.is_entry;
            let mut known = match (loop_ends[index], at_hand[index]) {
                (Some(end), _) => {
                    let body = &self.nodes[index..=end];
                    let reads = |all, node: &Node| (!matches!(node.exit, Exit::Call(_))).then_some(all | node.reads);
                    body.iter().take(MAX_LOOP).try_fold(0, reads).unwrap_or(0)
                }
                _ if facts.is_entry => 0,
                (_, Some(known)) => known,
                (_, None) => {
                    facts.is_leader = false;
                    continue;
                }
            };
            if facts.is_leader {
                known &= facts.wanted;
                facts.carried = known;
            }
            known |= node.reads | node.writes;
            for successor in node.successors().filter_map(index_of) {
                // A jump into a delay slot runs on into code that the slot's own jump falls through to.
                self.facts[successor].is_leader |= at_hand[successor].is_some();
                at_hand[successor] = Some(known & at_hand[successor].unwrap_or(ALL));
            }
            if let Some(next) = index_of(node.next) {
                enters[next] |= matches!(node.exit, Exit::Call(_) | Exit::Step);
                after_jump[next] |= matches!(node.exit, Exit::Jump(_) | Exit::Indirect | Exit::Return);
            }
        }
    }
}
