//! Replaces a jump to a short run of instructions by a copy of that run. A loop then takes one branch a round and no
//! jump, and a truth value is tested where it is made, which is where it may be known.

use super::rtl::{Function, Item, Label};
use super::tidy::{landings, opposite};
use crate::isa::Inst;

/// The most instructions copied for a jump backwards, and for one forwards, which is likely to run less often.
const MAX_BACKWARDS: usize = 10;
const MAX_FORWARDS: usize = 3;

/// The index of the branch or the return that ends a run of at most `most` instructions.
fn run_end(items: &[Item], start: usize, most: usize) -> Option<usize> {
    let is_code = |&at: &usize| !matches!(items[at], Item::Place(_) | Item::Label(_));
    let mut run = (start..items.len()).filter(is_code).take(most + 1);
    run.find(|&at| !matches!(items[at], Item::Inst(_) | Item::Move { .. }))
        .filter(|&at| matches!(items[at], Item::Branch(..) | Item::Return(_)))
}

pub fn copy_tails(function: &mut Function) {
    let (landings, old) = (landings(function), std::mem::take(&mut function.items));
    // For each jump to such a run, where that starts and ends; and for each such end, a label after it.
    let tail = |(index, item): (usize, &Item)| {
        let Item::Jump(label) = item else { return None };
        let start = landings[label.0 as usize];
        Some(start).zip(run_end(&old, start, if start < index { MAX_BACKWARDS } else { MAX_FORWARDS }))
    };
    let tails: Vec<Option<(usize, usize)>> = old.iter().enumerate().map(tail).collect();
    let mut sequels: Vec<Option<Label>> = vec![None; old.len()];
    for &(_, end) in tails.iter().flatten() {
        sequels[end] = Some(Label(function.label_count));
        function.label_count += 1;
    }
    let place_before = |index: usize| old[..index].iter().rfind(|item| matches!(item, Item::Place(_)));
    for (index, item) in old.iter().enumerate() {
        let Some((start, end)) = tails[index] else {
            function.items.extend([item.clone()].into_iter().chain(sequels[index].map(Item::Label)));
            continue;
        };
        let run = old[start..end].iter().filter(|item| !matches!(item, Item::Label(_)));
        function.items.extend(place_before(start).into_iter().chain(run).cloned());
        match (&old[end], sequels[end]) {
            (&Item::Branch(branch, exit), Some(body)) if end < index => function
                .items
                .extend([Item::Branch(Inst { op: opposite(branch.op), ..branch }, body), Item::Jump(exit)]),
            (branch @ Item::Branch(..), Some(sequel)) => function.items.extend([branch.clone(), Item::Jump(sequel)]),
            (other, _) => function.items.push(other.clone()),
        }
        function.items.extend(place_before(index).cloned());
    }
}
