//! Finds the loops that may be waiting for another thread or a handler: they set nothing that their exits test.
//!
//! `for (;;);` and `while (!done) work();` are such loops. Those that count, search or interpret are not, and so keep
//! their speed.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashSet;

use crate::cminor::{Address, Call, Expr, ExprId, ExprKind, Stmt, StmtKind, Var};
use crate::ops::Binary;

/// Something that a loop reads or sets, told apart only roughly.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Var(Var),
    Object(Address),
    /// Whatever lies at this offset from any pointer.
    Member(u64),
}

struct Survey<'a> {
    exprs: &'a PrimaryMap<ExprId, Expr>,
    set: FxHashSet<Place>,
    /// The conditions that an exit depends on.
    tests: Vec<ExprId>,
}

/// Takes the body of a loop.
pub fn may_wait(exprs: &PrimaryMap<ExprId, Expr>, round: &[Stmt]) -> bool {
    let mut survey = Survey { exprs, set: FxHashSet::default(), tests: Vec::new() };
    survey.statements(round, 0);
    !survey.tests_what_it_sets()
}

impl Survey<'_> {
    fn place_at(&self, mut address: ExprId) -> Place {
        let mut offset = 0;
        loop {
            match self.exprs[address].kind {
                ExprKind::Address(object) => return Place::Object(object),
                ExprKind::Binary(Binary::Add, base, step) => {
                    if let ExprKind::Const(bytes) = self.exprs[step].kind {
                        offset = bytes;
                    }
                    address = base;
                }
                _ => return Place::Member(offset),
            }
        }
    }

    /// Gives whether the statements, which lie within so many blocks in the loop, may leave it.
    fn statements(&mut self, body: &[Stmt], blocks: u32) -> bool {
        let mut leaves = false;
        for stmt in body {
            leaves |= self.statement(&stmt.kind, blocks);
        }
        leaves
    }

    fn statement(&mut self, stmt: &StmtKind, blocks: u32) -> bool {
        match *stmt {
            StmtKind::Assign(var, _) => _ = self.set.insert(Place::Var(var)),
            StmtKind::Store { address, .. } => _ = self.set.insert(self.place_at(address)),
            StmtKind::Call(Call { result, .. }) | StmtKind::Builtin { result, .. } => {
                self.set.extend(result.map(Place::Var))
            }
            StmtKind::If { condition, ref then, ref otherwise, .. } => {
                let leaves = self.statements(then, blocks) | self.statements(otherwise, blocks);
                self.tests.extend(leaves.then_some(condition));
                return leaves;
            }
            StmtKind::Switch(value, _) => self.tests.push(value),
            StmtKind::Loop(ref inner) => return self.statements(inner, blocks),
            StmtKind::Block(ref inner) => return self.statements(inner, blocks + 1),
            StmtKind::Exit(depth) => return depth >= blocks,
            StmtKind::Goto(_) | StmtKind::Return(_) => return true,
            StmtKind::Label(_) => {}
        }
        false
    }

    fn tests_what_it_sets(mut self) -> bool {
        let mut seen = FxHashSet::default();
        while let Some(expr) = self.tests.pop() {
            match self.exprs[expr].kind {
                _ if !seen.insert(expr) => {}
                ExprKind::Var(var) if self.set.contains(&Place::Var(var)) => return true,
                ExprKind::Load(_, address) if self.set.contains(&self.place_at(address)) => return true,
                ExprKind::Load(_, x) | ExprKind::Unary(_, x) => self.tests.push(x),
                ExprKind::Binary(_, x, y) => self.tests.extend([x, y]),
                ExprKind::Var(_) | ExprKind::Const(_) | ExprKind::Address(_) => {}
            }
        }
        false
    }
}
