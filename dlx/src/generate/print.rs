//! One function's RTL, or its machine instructions before they have addresses, as text for `tandem emit rtl`.
//!
//! Instructions have the machine's own syntax. A virtual register is `%` and a number, with the name of its variable
//! if it has one.

use tandem_midend::cminor::{self, FuncId};

use super::Generator;
use super::allocate::{Allocation, Home};
use super::lines::{Code, Line, Reference};
use super::rtl::{self, Callee, Item, Label, PHYSICAL, Reg, RegSet};
use crate::abi::STACK;
use crate::isa::Inst;

pub struct Printer<'a> {
    pub generator: &'a Generator<'a>,
    pub source: &'a cminor::Function,
}

fn label(label: Label) -> String {
    format!("L{}", label.0)
}

fn physical(reg: Reg) -> String {
    format!("{}{}", if reg == Reg::integer(reg.number()) { 'r' } else { 'f' }, reg.number())
}

/// An item that is no instruction of the machine, in the same columns as one.
fn pseudo(mnemonic: &str, operands: impl IntoIterator<Item = String>) -> String {
    format!("{mnemonic:7} {}", Vec::from_iter(operands).join(",")).trim_end().to_owned()
}

impl Printer<'_> {
    /// With an allocation, each virtual register is shown as its home.
    pub fn rtl(&self, function: &rtl::Function, allocation: Option<&Allocation>) -> String {
        let names = self.register_names(function, allocation);
        let mut text = format!("function {}\n", self.source.name);
        for item in &function.items {
            match self.item(item, &names) {
                Some(line) if matches!(item, Item::Label(_)) => text += &format!("{line}\n"),
                Some(line) => text += &format!("    {line}\n"),
                None => {}
            }
        }
        text
    }

    /// An instruction in a delay slot is indented further.
    pub fn code(&self, code: &Code) -> String {
        let core = self.generator.core;
        let mut text = format!("function {}\n", self.source.name);
        let mut in_slot = false;
        for line in &code.lines {
            match *line {
                Line::Place(_) | Line::Statement(_) => {}
                Line::Label(here) => text += &format!("{}:\n", label(here)),
                Line::Assembly(_, size) => text += &format!("    {}\n", pseudo("asm", [format!("{size} bytes")])),
                Line::Inst(inst, reference) => {
                    let immediate = reference.map_or(inst.imm.to_string(), |reference| self.reference(reference));
                    let indent = if in_slot { "      " } else { "    " };
                    text += &format!("{indent}{}\n", core.machine.show(inst, immediate));
                    in_slot = inst.op.is_delayed() && !core.no_delay_slot;
                }
            }
        }
        text
    }

    fn function_name(&self, id: FuncId) -> String {
        self.generator.program.functions[id].name.clone()
    }

    fn reference(&self, reference: Reference) -> String {
        match reference {
            Reference::Label(target) => label(target),
            Reference::Function(id, 0) => self.function_name(id),
            Reference::Function(id, offset) => format!("{}+{offset}", self.function_name(id)),
            Reference::High(target) => format!("high({})", label(target)),
            Reference::Low(target) => format!("low({})", label(target)),
        }
    }

    /// The text of every register, by its index.
    fn register_names(&self, function: &rtl::Function, allocation: Option<&Allocation>) -> Vec<String> {
        let virtual_count = function.classes.len() as u32 - PHYSICAL;
        let mut names: Vec<String> = (0..PHYSICAL).map(|reg| physical(Reg(reg))).collect();
        names.extend((0..virtual_count).map(|number| format!("%{number}")));
        for &(var, _, reg) in &function.variables {
            if let Some(name) = self.source.vars[var].name.as_ref().filter(|_| !reg.is_physical()) {
                names[reg.index()] = format!("%{name}.{}", reg.0 - PHYSICAL);
            }
        }
        for (name, home) in names.iter_mut().zip(allocation.iter().flat_map(|allocation| &allocation.homes)) {
            match *home {
                Home::Register(reg) => *name = physical(reg),
                Home::Frame(offset) => *name = format!("[r{STACK}+{offset}]"),
                Home::Nowhere => {}
            }
        }
        names
    }

    /// `None` for an item that only marks a place in the source.
    fn item(&self, item: &Item, names: &[String]) -> Option<String> {
        let name = |reg: Reg| names[reg.index()].clone();
        let set = |regs: RegSet| regs.iter().map(name);
        let instruction = |inst: Inst<Reg>, immediate: String| {
            self.generator.core.machine.show_with_names(inst, |reg, _| name(reg), immediate)
        };
        Some(match *item {
            Item::Place(_) | Item::Statement(_) => return None,
            Item::Label(here) => format!("{}:", label(here)),
            Item::Inst(inst) => instruction(inst, inst.imm.to_string()),
            Item::Branch(inst, target) => instruction(inst, label(target)),
            Item::Jump(target) => pseudo("j", [label(target)]),
            Item::Move { to, from } => pseudo("move", [to, from].map(name)),
            Item::Join { to, words: [low, high] } => pseudo("join", [to, low, high].map(name)),
            Item::Half { to, from, high } => pseudo(if high { "high" } else { "low" }, [to, from].map(name)),
            Item::Incoming { to, offset } => pseudo("incoming", [name(to), offset.to_string()]),
            Item::Table(index, ref targets) => {
                pseudo("table", [name(index)].into_iter().chain(targets.iter().copied().map(label)))
            }
            Item::Call { callee, arguments, .. } => {
                let callee = match callee {
                    Callee::Function(id) => self.function_name(id),
                    Callee::Register(reg) => format!("({})", name(reg)),
                    Callee::Trap(number) => format!("trap<{number}>"),
                    Callee::Assembly(_) => "asm".into(),
                };
                pseudo("call", [format!("{callee}({})", Vec::from_iter(set(arguments)).join(","))])
            }
            Item::Setjmp => "setjmp".into(),
            Item::Longjmp => "longjmp".into(),
            Item::Launch => "launch".into(),
            Item::Fault(trap) => pseudo("fault", [trap.to_string()]),
            Item::Return(results) => pseudo("return", set(results)),
        })
    }
}
