//! Where each register of an RTL function holds a value that is still needed.
//!
//! Item `n` reads at position `2n` and writes at position `2n + 1`.

use std::ops::Range;

use smallvec::SmallVec;

use super::rtl::{Function, Item, PHYSICAL, Reg, RegSet};

/// Ascending and disjoint.
pub type Lifetime = SmallVec<[Range<u32>; 2]>;

struct Block {
    items: Range<usize>,
    predecessors: SmallVec<[usize; 2]>,
    live_out: Vec<Reg>,
}

fn split_into_blocks(function: &Function) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut block_of = vec![0; function.label_count as usize];
    let mut ended = true;
    for (index, item) in function.items.iter().enumerate() {
        if ended || matches!(item, Item::Label(_)) {
            blocks.push(Block { items: index..index, predecessors: SmallVec::new(), live_out: Vec::new() });
        }
        let last = blocks.len() - 1;
        blocks[last].items.end = index + 1;
        if let Item::Label(label) = item {
            block_of[label.0 as usize] = last;
        }
        ended = !item.falls_through() || !item.targets().is_empty();
    }
    for index in 0..blocks.len() {
        let last = &function.items[blocks[index].items.end - 1];
        let next = (last.falls_through() && index + 1 < blocks.len()).then_some(index + 1);
        for successor in last.targets().iter().map(|label| block_of[label.0 as usize]).chain(next) {
            if blocks[successor].predecessors.last() != Some(&index) {
                blocks[successor].predecessors.push(index);
            }
        }
    }
    blocks
}

/// Follows each virtual register backwards from the blocks that read it before writing it.
fn find_live_out(function: &Function, blocks: &mut [Block]) {
    let mut writers = vec![SmallVec::<[usize; 2]>::new(); function.classes.len()];
    let mut readers = writers.clone();
    for (index, block) in blocks.iter().enumerate() {
        for item in &function.items[block.items.clone()] {
            item.reads(|reg| {
                if !reg.is_physical() && writers[reg.index()].last() != Some(&index) {
                    readers[reg.index()].push(index);
                }
            });
            item.writes(|reg| writers[reg.index()].extend((!reg.is_physical()).then_some(index)));
        }
    }
    let [mut writes, mut live_in, mut live_out] = [(); 3].map(|()| vec![Reg(0); blocks.len()]);
    for reg in (PHYSICAL..function.classes.len() as u32).map(Reg) {
        writers[reg.index()].iter().for_each(|&block| writes[block] = reg);
        let work = &mut readers[reg.index()];
        while let Some(block) = work.pop() {
            if std::mem::replace(&mut live_in[block], reg) == reg {
                continue;
            }
            for at in 0..blocks[block].predecessors.len() {
                let source = blocks[block].predecessors[at];
                if std::mem::replace(&mut live_out[source], reg) != reg {
                    blocks[source].live_out.push(reg);
                    work.extend((writes[source] != reg).then_some(source));
                }
            }
        }
    }
}

/// The lifetime of every virtual and every allocatable register. A physical one never outlives its block.
pub fn lifetimes(function: &Function) -> Vec<Lifetime> {
    let mut blocks = split_into_blocks(function);
    find_live_out(function, &mut blocks);
    let allocatable = RegSet::allocatable();
    let is_tracked = |reg: Reg| !reg.is_physical() || allocatable.contains(reg);
    let mut lifetimes = vec![Lifetime::new(); function.classes.len()];
    let mut add = |reg: Reg, range: Range<u32>| match lifetimes[reg.index()].last_mut() {
        Some(later) if later.start <= range.end => later.start = range.start,
        _ => lifetimes[reg.index()].push(range),
    };
    let mut needed_until: Vec<Option<u32>> = vec![None; function.classes.len()];
    for block in blocks.into_iter().rev() {
        let mut open = block.live_out;
        open.iter().for_each(|reg| needed_until[reg.index()] = Some(2 * block.items.end as u32));
        for index in block.items.clone().rev() {
            let written = 2 * index as u32 + 1;
            function.items[index].writes(|reg| {
                if is_tracked(reg) {
                    add(reg, written..needed_until[reg.index()].take().unwrap_or(written + 1));
                }
            });
            function.items[index].reads(|reg| {
                if is_tracked(reg) && needed_until[reg.index()].is_none() {
                    needed_until[reg.index()] = Some(written);
                    open.push(reg);
                }
            });
        }
        for reg in open {
            if let Some(end) = needed_until[reg.index()].take() {
                add(reg, 2 * block.items.start as u32..end);
            }
        }
    }
    lifetimes.iter_mut().for_each(|lifetime| lifetime.reverse());
    lifetimes
}
