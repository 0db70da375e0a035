//! A function's statements in a row, so that a place in it is one number.

use cranelift_entity::EntityRef;
use tandem_midend::cminor::{Function, Stmt, StmtKind};

/// A statement, with the positions at which control may go on.
pub struct Step<'a> {
    pub stmt: &'a Stmt,
    /// What follows it; for an `If`, the start of `then`.
    pub next: usize,
    /// For an `If`, the start of `otherwise`.
    pub other: usize,
}

/// The statements are in the order of `cminor::walk`. The position after the last returns.
pub struct Flat<'a> {
    pub steps: Vec<Step<'a>>,
    pub labels: Vec<usize>,
}

/// A link that is still to be made: a position, and whether it is that step's `other`.
type Loose = (usize, bool);

impl<'a> Flat<'a> {
    pub fn of(function: &'a Function) -> Self {
        let mut flat = Self { steps: Vec::new(), labels: vec![0; function.label_count as usize] };
        let loose = flat.add(&function.body, Vec::new(), &mut Vec::new());
        flat.link(loose, flat.steps.len());
        flat
    }

    fn link(&mut self, loose: Vec<Loose>, target: usize) {
        for (position, other) in loose {
            let step = &mut self.steps[position];
            *(if other { &mut step.other } else { &mut step.next }) = target;
        }
    }

    /// Adds statements that `loose` leads to, and gives the links that lead past them.
    fn add(&mut self, body: &'a [Stmt], mut loose: Vec<Loose>, exits: &mut Vec<Vec<Loose>>) -> Vec<Loose> {
        for stmt in body {
            let here = self.steps.len();
            self.steps.push(Step { stmt, next: here, other: here });
            self.link(std::mem::replace(&mut loose, vec![(here, false)]), here);
            match &stmt.kind {
                StmtKind::If { then, otherwise, .. } => {
                    let mut first = self.add(then, loose, exits);
                    loose = self.add(otherwise, vec![(here, true)], exits);
                    loose.append(&mut first);
                }
                StmtKind::Loop(round) => {
                    let ends = self.add(round, std::mem::take(&mut loose), exits);
                    self.link(ends, here);
                }
                StmtKind::Block(inner) => {
                    exits.push(Vec::new());
                    loose = self.add(inner, loose, exits);
                    loose.extend(exits.pop().into_iter().flatten());
                }
                StmtKind::Exit(blocks) => {
                    let index = exits.len() - 1 - *blocks as usize;
                    exits[index].append(&mut loose);
                }
                StmtKind::Label(label) => self.labels[label.index()] = here,
                _ => {}
            }
        }
        loose
    }
}
