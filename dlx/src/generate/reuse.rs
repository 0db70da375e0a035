//! Drops an integer instruction whose result an earlier one of the same straight run has left in a register.

use rustc_hash::FxHashMap;

use super::rtl::{Function, Item, Reg};
use crate::isa::Op;

/// The most instructions back that a result is taken from, so that it does not hold a register for long.
const MAX_DISTANCE: usize = 40;

pub fn reuse(function: &mut Function) {
    // Only registers that are set once, and are no variable's, take part.
    let mut writes = vec![0u32; function.classes.len()];
    function.items.iter().for_each(|item| item.writes(|reg| writes[reg.index()] += 1));
    function.variables.iter().for_each(|variable| writes[variable.2.index()] += 1);
    let is_temporary = |reg: Reg| !reg.is_physical() && writes[reg.index()] == 1;

    let mut names: Vec<Reg> = (0..writes.len() as u32).map(Reg).collect();
    let (mut versions, mut known, mut index, mut start) = (vec![0; writes.len()], FxHashMap::default(), 0usize, 0usize);
    function.items.retain_mut(|item| {
        index += 1;
        item.rename_reads(|reg| names[reg.index()]);
        match *item {
            Item::Inst(inst) if matches!(inst.op, Op::Alu(_) | Op::AluImm(_)) && is_temporary(inst.rd) => {
                let key = (inst.op, inst.imm, [inst.rs1, inst.rs2].map(|reg| (reg.0, versions[reg.index()])));
                if let Some(&(holder, _)) = known.get(&key).filter(|&&(_, at)| at > start && index - at <= MAX_DISTANCE)
                {
                    names[inst.rd.index()] = holder;
                    return false;
                }
                known.insert(key, (inst.rd, index));
            }
            Item::Label(_) | Item::Call { .. } | Item::Setjmp => start = index,
            _ => {}
        }
        item.writes(|reg| versions[reg.index()] = if reg.0 == 0 { 0 } else { index });
        true
    });
}
