//! Makes each volatile access in the program's own code report itself, by a call of an external function.
//!
//! The call takes the address and the value. It is the runtime that knows whether the address is in a global.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use crate::cminor::{
    Address, Call, Callee, Expr, ExprId, ExprKind, ExternalId, Program, Stmt, StmtKind, Var, Variable,
};
use crate::ops::Unary;
use crate::sources::Loc;
use crate::value::{External, Type};

/// `reports` are for a load and a store of an integer, and then the same of a float.
pub fn watch_volatiles(program: &mut Program, reports: [External; 4]) {
    let reports = reports.map(|external| program.externals.push(external));
    for function in program.functions.values_mut().filter(|function| !function.traits.library) {
        let mut watcher = Watcher { exprs: &mut function.exprs, vars: &mut function.vars, reports, loc: function.loc };
        watcher.statements(&mut function.body);
    }
}

struct Watcher<'a> {
    exprs: &'a mut PrimaryMap<ExprId, Expr>,
    vars: &'a mut PrimaryMap<Var, Variable>,
    reports: [ExternalId; 4],
    loc: Loc,
}

impl Watcher<'_> {
    fn make(&mut self, kind: ExprKind, ty: Type) -> ExprId {
        self.exprs.push(Expr { kind, ty, loc: self.loc })
    }

    /// Evaluates an expression once, now.
    fn keep(&mut self, value: ExprId, out: &mut Vec<Stmt>) -> ExprId {
        let ty = self.exprs[value].ty;
        let var = self.vars.push(Variable { name: None, ty });
        out.push(Stmt { kind: StmtKind::Assign(var, value), loc: self.loc });
        self.make(ExprKind::Var(var), ty)
    }

    fn report(&mut self, store: bool, address: ExprId, value: ExprId, out: &mut Vec<Stmt>) {
        let ty = self.exprs[value].ty;
        let wide = if ty.is_float() { Type::F64 } else { Type::I64 };
        let value = if ty == wide { value } else { self.make(ExprKind::Unary(Unary::Convert, value), wide) };
        let callee = Callee::External(self.reports[2 * usize::from(ty.is_float()) + usize::from(store)]);
        out.push(Stmt {
            kind: StmtKind::Call(Call { result: None, callee, args: vec![address, value] }),
            loc: self.loc,
        });
    }

    fn is_on_stack(&self, address: ExprId) -> bool {
        matches!(self.exprs[address].kind, ExprKind::Address(Address::Stack(_)))
    }

    /// The same value, with its volatile loads done and reported beforehand.
    fn expr(&mut self, id: ExprId, done: &mut FxHashMap<ExprId, ExprId>, out: &mut Vec<Stmt>) -> ExprId {
        if let Some(&known) = done.get(&id) {
            return known;
        }
        let Expr { kind, ty, .. } = self.exprs[id];
        let changed = match kind {
            ExprKind::Load(access, address) if access.volatile && !self.is_on_stack(address) => {
                let address = self.expr(address, done, out);
                let address = self.keep(address, out);
                let load = self.make(ExprKind::Load(access, address), ty);
                let value = self.keep(load, out);
                self.report(false, address, value, out);
                self.exprs[value].kind
            }
            ExprKind::Load(access, address) => ExprKind::Load(access, self.expr(address, done, out)),
            ExprKind::Unary(op, x) => ExprKind::Unary(op, self.expr(x, done, out)),
            ExprKind::Binary(op, x, y) => ExprKind::Binary(op, self.expr(x, done, out), self.expr(y, done, out)),
            ExprKind::Const(_) | ExprKind::Var(_) | ExprKind::Address(_) => return id,
        };
        let new = if changed == kind { id } else { self.make(changed, ty) };
        done.insert(id, new);
        new
    }

    /// Clight reads a volatile only to set a temporary, or to store a bit-field, so no other statement has one.
    fn statements(&mut self, body: &mut Vec<Stmt>) {
        for mut stmt in std::mem::take(body) {
            self.loc = stmt.loc;
            let mut stored = None;
            match &mut stmt.kind {
                StmtKind::Assign(_, value) => *value = self.expr(*value, &mut FxHashMap::default(), body),
                StmtKind::Store { access, address, value } => {
                    *value = self.expr(*value, &mut FxHashMap::default(), body);
                    if access.volatile && !self.is_on_stack(*address) {
                        (*address, *value) = (self.keep(*address, body), self.keep(*value, body));
                        stored = Some((*address, *value));
                    }
                }
                StmtKind::If { then, otherwise, .. } => {
                    [then, otherwise].into_iter().for_each(|body| self.statements(body))
                }
                StmtKind::Loop(inner) | StmtKind::Block(inner) => self.statements(inner),
                _ => {}
            }
            body.push(stmt);
            stored.into_iter().for_each(|(address, value)| self.report(true, address, value, body));
        }
    }
}
