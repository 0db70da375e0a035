//! How often the expressions of a function mention each variable.

use rustc_hash::FxHashMap;

use super::function::Variable;
use crate::clight::{ExprId, ExprKind, Function, Stmt, StmtKind};

pub(super) fn variable(kind: ExprKind) -> Option<Variable> {
    match kind {
        ExprKind::Local(local) => Some(Variable::Local(local)),
        ExprKind::Temp(temp) => Some(Variable::Temp(temp)),
        _ => None,
    }
}

pub(super) fn count(function: &Function) -> FxHashMap<Variable, u32> {
    let mut blocks: Vec<&[Stmt]> = vec![&function.body];
    let mut exprs: Vec<ExprId> = Vec::new();
    while let Some(block) = blocks.pop() {
        for statement in block {
            match &statement.kind {
                StmtKind::Assign(place, value) => exprs.extend([place, value]),
                StmtKind::Set(_, value) | StmtKind::Return(Some(value)) => exprs.push(*value),
                StmtKind::Call { callee, args, .. } => exprs.extend(args.iter().chain([callee])),
                StmtKind::Builtin { args, .. } => exprs.extend(args),
                StmtKind::If { condition, then, otherwise, .. } => {
                    exprs.push(*condition);
                    blocks.extend([&then[..], otherwise]);
                }
                StmtKind::Loop { body, step } => blocks.extend([&body[..], step]),
                StmtKind::Switch(switch) => {
                    exprs.push(switch.value);
                    blocks.extend(switch.arms.iter().map(Vec::as_slice));
                }
                _ => {}
            }
        }
    }
    let mut counts = FxHashMap::default();
    while let Some(id) = exprs.pop() {
        match function.exprs[id].kind {
            ExprKind::Binary(_, left, right) => exprs.extend([left, right]),
            ExprKind::Deref(inner)
            | ExprKind::Field { base: inner, .. }
            | ExprKind::AddressOf(inner)
            | ExprKind::Unary(_, inner)
            | ExprKind::Cast(inner) => exprs.push(inner),
            kind => variable(kind).into_iter().for_each(|variable| *counts.entry(variable).or_default() += 1),
        }
    }
    counts
}
