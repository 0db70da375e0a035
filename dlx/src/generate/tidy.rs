//! Straightens the control flow of RTL: jumps go directly to where they end up, and unreachable code is dropped.

use super::rtl::{Function, Item, Label};
use crate::isa::Op;

/// The longest chain of jumps that is followed. An endless loop is a chain too.
const MAX_HOPS: usize = 16;

pub fn tidy(function: &mut Function) {
    for _ in 0..2 {
        shorten_jumps(function);
        drop_unreachable(function);
        fall_through(function);
    }
}

/// For each label, the index of the first item at or after it that does something.
pub fn landings(function: &Function) -> Vec<usize> {
    let mut landings = vec![0; function.label_count as usize];
    let mut next = function.items.len();
    for (index, item) in function.items.iter().enumerate().rev() {
        match item {
            Item::Label(label) => landings[label.0 as usize] = next,
            Item::Place(_) => {}
            _ => next = index,
        }
    }
    landings
}

fn shorten_jumps(function: &mut Function) {
    let onward: Vec<Option<Label>> = (landings(function).into_iter())
        .map(|landing| if let Some(Item::Jump(label)) = function.items.get(landing) { Some(*label) } else { None })
        .collect();
    let shorten = |label: &mut Label| {
        let chain = std::iter::successors(Some(*label), |label| onward[label.0 as usize]);
        *label = chain.take(MAX_HOPS).last().unwrap_or(*label);
    };
    for item in &mut function.items {
        match item {
            Item::Branch(_, label) | Item::Jump(label) => shorten(label),
            Item::Table(_, labels) => labels.iter_mut().for_each(shorten),
            _ => {}
        }
    }
}

/// Also drops the labels that nothing goes to.
fn drop_unreachable(function: &mut Function) {
    let landings = landings(function);
    let (mut reached, mut wanted) = (vec![false; function.items.len()], vec![false; landings.len()]);
    let mut work = vec![0];
    while let Some(index) = work.pop() {
        if index == reached.len() || std::mem::replace(&mut reached[index], true) {
            continue;
        }
        let item = &function.items[index];
        for label in item.targets() {
            wanted[label.0 as usize] = true;
            work.push(landings[label.0 as usize]);
        }
        work.extend(item.falls_through().then_some(index + 1));
    }
    let mut reached = reached.into_iter();
    function.items.retain(|item| {
        let reached = reached.next() == Some(true);
        match item {
            Item::Label(label) => wanted[label.0 as usize],
            Item::Place(_) => true,
            _ => reached,
        }
    });
}

/// Drops a jump to the next instruction, and turns a branch over a jump into the opposite branch.
fn fall_through(function: &mut Function) {
    let landings = landings(function);
    let items = &mut function.items;
    let next = |items: &[Item], index: usize| {
        (index + 1..items.len())
            .find(|&at| !matches!(items[at], Item::Label(_) | Item::Place(_)))
            .unwrap_or(items.len())
    };
    let mut dropped = vec![false; items.len()];
    for index in 0..items.len() {
        let (Item::Jump(target) | Item::Branch(_, target)) = items[index] else { continue };
        let after = next(items, index);
        if landings[target.0 as usize] == after {
            dropped[index] = true;
        } else if let (Item::Branch(mut branch, _), Some(&Item::Jump(far))) = (items[index].clone(), items.get(after))
            && landings[target.0 as usize] == next(items, after)
            && !items[index..after].iter().any(|item| matches!(item, Item::Label(_)))
        {
            branch.op = opposite(branch.op);
            items[index] = Item::Branch(branch, far);
            dropped[after] = true;
        }
    }
    let mut dropped = dropped.into_iter();
    items.retain(|_| dropped.next() != Some(true));
}

/// The branch that is taken when this one is not.
pub fn opposite(branch: Op) -> Op {
    match branch {
        Op::Branch(when) => Op::Branch(!when),
        Op::BranchFlag(when) => Op::BranchFlag(!when),
        other => other,
    }
}
