//! Gives a jump back to a loop's short test a copy of that test, so that each round takes one branch and no jump.

use super::rtl::{Function, Item, Label};
use super::tidy::{landings, opposite};
use crate::isa::Inst;

/// The most instructions before the test's branch.
const MAX_TEST: usize = 6;

/// The index of the branch that ends a short run of instructions.
fn test_end(items: &[Item], start: usize) -> Option<usize> {
    let mut run =
        (start..items.len()).filter(|&at| !matches!(items[at], Item::Place(_) | Item::Statement(_))).take(MAX_TEST + 1);
    run.find(|&at| !matches!(items[at], Item::Inst(_) | Item::Move { .. }))
        .filter(|&at| matches!(items[at], Item::Branch(..)))
}

pub fn rotate(function: &mut Function) {
    let (landings, old) = (landings(function), std::mem::take(&mut function.items));
    // For each jump back to a test, where that starts and ends; and for each such end, a label after it.
    let test = |(index, item): (usize, &Item)| {
        let Item::Jump(label) = item else { return None };
        let start = landings[label.0 as usize];
        Some(start).zip(test_end(&old, start).filter(|&end| end < index))
    };
    let tests: Vec<Option<(usize, usize)>> = old.iter().enumerate().map(test).collect();
    let mut bodies: Vec<Option<Label>> = vec![None; old.len()];
    for &(_, end) in tests.iter().flatten() {
        bodies[end] = Some(Label(function.label_count));
        function.label_count += 1;
    }
    for (index, item) in old.iter().enumerate() {
        if let Some((start, end)) = tests[index]
            && let (&Item::Branch(branch, exit), Some(body)) = (&old[end], bodies[end])
        {
            let place = old[..start].iter().rfind(|item| matches!(item, Item::Place(_)));
            function.items.extend(place.into_iter().chain(&old[start..end]).cloned());
            function.items.extend([Item::Branch(Inst { op: opposite(branch.op), ..branch }, body), Item::Jump(exit)]);
        } else {
            function.items.extend([item.clone()].into_iter().chain(bodies[index].map(Item::Label)));
        }
    }
}
