//! The check that a unit keeps to C0, the subset of C of Leinenbach, Paul and Petrova.
//!
//! C0 has `bool`, `char`, `int`, `unsigned`, pointers, fixed arrays and structures. Expressions have no effects, and
//! pointers no arithmetic. A statement is an assignment, a call, `if` or `while`; the one `return` comes last.

use crate::diagnostic::Diagnostic;
use crate::source::{Loc, SourceMap};
use crate::typed::{BinaryOp, Definition, ExprId, ExprKind, Function, StmtId, StmtKind, Unit};
use crate::types::{IntKind, Length, Type, TypeKind};

/// An error for each construct outside C0. What system headers declare, and their macros give, is exempt.
pub fn outside_c0(unit: &Unit, sources: &SourceMap) -> Vec<Diagnostic> {
    let mut subset = Subset { unit, sources, found: Vec::new() };
    for global in unit.globals.values().filter(|global| !global.name.starts_with('.')) {
        match (&global.definition, unit.types.signature(global.ty).filter(|_| unit.types.is_function(global.ty))) {
            (Definition::Function(function), Some(signature)) => {
                subset.refuse_if(signature.variadic, global.loc, "variable arguments");
                subset.refuse_if(unit.types.is_void(signature.result), global.loc, "functions without a result");
                subset.ty(signature.result, global.loc, &mut Vec::new());
                subset.function(function);
            }
            (Definition::Object(_), None) => subset.ty(global.ty, global.loc, &mut Vec::new()),
            _ => {}
        }
    }
    subset.found.sort_by_key(|error| sources.resolve(error.loc).map(|at| (at.file, at.line, at.column)));
    subset.found.dedup();
    subset.found
}

struct Subset<'a> {
    unit: &'a Unit,
    sources: &'a SourceMap,
    found: Vec<Diagnostic>,
}

impl Subset<'_> {
    fn refuse_if(&mut self, present: bool, loc: Loc, constructs: &str) {
        if present && !self.sources.is_system(loc) {
            self.found.push(Diagnostic::error(loc, format!("C0 has no {constructs}")));
        }
    }

    fn ty(&mut self, ty: Type, loc: Loc, seen: &mut Vec<Type>) {
        let types = &self.unit.types;
        if seen.contains(&ty) {
            return;
        }
        seen.push(ty);
        let constructs = match types.kind(ty) {
            TypeKind::Int(IntKind::Bool | IntKind::Char | IntKind::Int | IntKind::UnsignedInt)
            | TypeKind::Void
            | TypeKind::Error => return,
            TypeKind::Int(_) => "integer types but `bool`, `char`, `int` and `unsigned`",
            TypeKind::Enum(_) => "enumerations",
            TypeKind::Float(_) | TypeKind::Complex(_) => "floating types",
            TypeKind::Function(_) => "pointers to functions",
            TypeKind::Pointer(Type::VOID) => "pointers to `void`",
            TypeKind::Pointer(inner) | TypeKind::Array(inner, Length::Fixed(_)) => return self.ty(inner, loc, seen),
            TypeKind::Array(..) => "arrays without a fixed length",
            TypeKind::Record(_) => {
                let Some(record) = types.record(ty) else { return };
                self.refuse_if(record.is_union, loc, "unions");
                self.refuse_if(record.members.iter().any(|member| member.bits.is_some()), loc, "bit-fields");
                return record.members.iter().for_each(|member| self.ty(member.ty, loc, seen));
            }
        };
        self.refuse_if(true, loc, constructs);
    }

    fn function(&mut self, function: &Function) {
        let unit = self.unit;
        function
            .params
            .iter()
            .for_each(|&param| self.ty(unit.locals[param].ty, unit.locals[param].loc, &mut Vec::new()));
        let StmtKind::Block(body) = unit.stmts[function.body].kind else { return };
        let body = body.as_slice(&unit.stmt_lists);
        // `main` ends with a `return` of the parser's own, so it is the first that counts.
        let result = body.iter().position(|&stmt| matches!(unit.stmts[stmt].kind, StmtKind::Return(_)));
        let is_last = |&index: &usize| body[index + 1..].iter().all(|&stmt| unit.stmts[stmt].loc == function.end);
        self.refuse_if(result.is_none(), function.end, "functions that end without `return`");
        match result.filter(is_last).map(|index| (index, unit.stmts[body[index]].kind)) {
            Some((index, StmtKind::Return(value))) => {
                body[..index].iter().for_each(|&stmt| self.statement(stmt));
                value.into_iter().for_each(|value| self.expression(value));
            }
            _ => body.iter().for_each(|&stmt| self.statement(stmt)),
        }
    }

    fn statement(&mut self, id: StmtId) {
        let (unit, loc) = (self.unit, self.unit.stmts[id].loc);
        let constructs = match unit.stmts[id].kind {
            StmtKind::Expr(expr) => {
                return match unit.exprs[expr].kind {
                    ExprKind::Assign(target, value) => [Self::expression, Self::value_or_call]
                        .into_iter()
                        .zip([target, value])
                        .for_each(|(check, part)| check(self, part)),
                    ExprKind::Call(..) => {
                        self.refuse_if(true, loc, "calls whose result is not assigned");
                        self.value_or_call(expr);
                    }
                    _ => self.expression(expr),
                };
            }
            StmtKind::Block(body) => {
                return body.as_slice(&unit.stmt_lists).iter().for_each(|&stmt| self.statement(stmt));
            }
            StmtKind::Declare(local, initializer) => {
                self.ty(unit.locals[local].ty, unit.locals[local].loc, &mut Vec::new());
                let values = initializer
                    .iter()
                    .flat_map(|&initializer| &unit.initializers[initializer])
                    .filter_map(|item| item.value);
                return values.for_each(|value| self.value_or_call(value));
            }
            StmtKind::If(condition, then, otherwise) => {
                self.expression(condition);
                return [then].into_iter().chain(otherwise).for_each(|branch| self.statement(branch));
            }
            StmtKind::While { condition, step, body } => {
                self.refuse_if(condition.is_none() || step.is_some(), loc, "`for` loops");
                condition.into_iter().for_each(|condition| self.expression(condition));
                return self.statement(body);
            }
            StmtKind::DoWhile(body, _) => {
                self.statement(body);
                "`do` loops"
            }
            StmtKind::Switch(_) | StmtKind::Case(_) => "`switch`",
            StmtKind::Label(_) | StmtKind::Goto(_) | StmtKind::ComputedGoto(_) => "labels or `goto`",
            StmtKind::Break => "`break`",
            StmtKind::Continue => "`continue`",
            StmtKind::Return(_) => "`return` before the end of a function",
            StmtKind::Allocate(..) => "arrays without a fixed length",
            StmtKind::Cleanup(..) => "cleanups",
        };
        self.refuse_if(true, loc, constructs);
    }

    /// The right side of an assignment, which may be one call.
    fn value_or_call(&mut self, id: ExprId) {
        let unit = self.unit;
        match unit.exprs[id].kind {
            ExprKind::Cast(inner) if matches!(unit.exprs[inner].kind, ExprKind::Call(..)) => self.value_or_call(inner),
            ExprKind::Call(callee, args) => {
                self.refuse_if(
                    !matches!(unit.exprs[callee].kind, ExprKind::AddressOf(_)),
                    unit.exprs[id].loc,
                    "pointers to functions",
                );
                if !self.sources.is_system(unit.exprs[callee].loc) {
                    args.as_slice(&unit.expr_lists).iter().for_each(|&arg| self.expression(arg));
                }
            }
            _ => self.expression(id),
        }
    }

    fn expression(&mut self, id: ExprId) {
        let (unit, expr) = (self.unit, self.unit.exprs[id]);
        let is_array = |id: ExprId| match unit.exprs[id].kind {
            ExprKind::AddressOf(place) => unit.types.is_array(unit.exprs[place].ty),
            _ => false,
        };
        let (constructs, operands) = match expr.kind {
            ExprKind::Int(_) | ExprKind::Local(_) | ExprKind::Global(_) | ExprKind::Old => return,
            ExprKind::Deref(pointer) => match unit.exprs[pointer].kind {
                ExprKind::Binary(BinaryOp::PointerAdd, array, index) if is_array(array) => ("", vec![array, index]),
                _ => ("", vec![pointer]),
            },
            ExprKind::Cast(x) if unit.types.is_pointer(expr.ty) || unit.types.is_pointer(unit.exprs[x].ty) => {
                let (from, to) = (unit.types.pointee(unit.exprs[x].ty), unit.types.pointee(expr.ty));
                let is_null = |id: ExprId| matches!(unit.exprs[id].kind, ExprKind::Int(0));
                let is_harmless = is_null(x)
                    || matches!(unit.exprs[x].kind, ExprKind::Cast(zero) if is_null(zero))
                    || from.map(Type::unqualified) == to.map(Type::unqualified);
                (if is_harmless { "" } else { "casts of pointers" }, vec![x])
            }
            ExprKind::Member(x, _)
            | ExprKind::Load(x)
            | ExprKind::AddressOf(x)
            | ExprKind::Unary(_, x)
            | ExprKind::Cast(x)
            | ExprKind::Expect(x, _) => ("", vec![x]),
            ExprKind::Binary(BinaryOp::PointerAdd | BinaryOp::PointerSub | BinaryOp::PointerDiff, x, y) => {
                ("pointer arithmetic", vec![x, y])
            }
            ExprKind::Binary(_, x, y) | ExprKind::And(x, y) | ExprKind::Or(x, y) => ("", vec![x, y]),
            ExprKind::Float(_) | ExprKind::Complex(..) => ("floating types", Vec::new()),
            ExprKind::Conditional(x, y, z) => ("`?:`", vec![x, y, z]),
            ExprKind::Comma(x, y) => ("comma operator", vec![x, y]),
            ExprKind::Assign(x, y) => ("assignments inside expressions", vec![x, y]),
            ExprKind::Modify { target, .. } => ("`++`, `--` or compound assignment", vec![target]),
            ExprKind::Call(..) => ("calls inside expressions", Vec::new()),
            ExprKind::Literal(..) => ("compound literals", Vec::new()),
            ExprKind::Builtin(..) | ExprKind::Unreachable | ExprKind::Statements(..) => {
                ("builtins or statement expressions", Vec::new())
            }
        };
        self.refuse_if(!constructs.is_empty(), expr.loc, constructs);
        operands.into_iter().for_each(|operand| self.expression(operand));
    }
}
