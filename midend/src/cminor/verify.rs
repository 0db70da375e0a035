//! The verifier for Cminor. It tests everything that the engines take for granted.

use cranelift_entity::EntityRef;

use super::{
    Address, Builtin, Call, Callee, Expr, ExprId, ExprKind, Function, Label, Program, Stmt, StmtKind, Var, walk,
};
use crate::address_map::STACK_ALIGN;
use crate::ops::Access;
use crate::value::{Signature, Type};

/// A pass made Cminor that is not well formed. This is a defect in tandem, never in the C program.
#[derive(Debug, thiserror::Error)]
#[error("ill-formed Cminor in {function}: {problem}")]
pub struct TypeError {
    pub function: String,
    pub problem: String,
}

/// Says what is wrong with the first ill-formed function.
pub fn verify(program: &Program) -> Result<(), TypeError> {
    program.functions.values().try_for_each(|function| {
        let mut verifier = Verifier { program, function, defined: vec![false; function.label_count as usize] };
        verifier.function().map_err(|problem| TypeError { function: function.name.clone(), problem })
    })
}

struct Verifier<'a> {
    program: &'a Program,
    function: &'a Function,
    defined: Vec<bool>,
}

fn require(holds: bool, problem: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(problem()) }
}

fn is_sound(access: Access, value: Type) -> bool {
    access.chunk.ty() == value && !(access.unaligned && value.is_float())
}

impl Verifier<'_> {
    fn function(&mut self) -> Result<(), String> {
        let function = self.function;
        let params = &function.signature.params;
        let vars = function.vars.values().map(|var| &var.ty).take(params.len());
        require(vars.eq(params), || "the first variables are not the parameters".into())?;
        require(function.stack_size.is_multiple_of(STACK_ALIGN), || "the stack block is misaligned".into())?;
        let mut end = 0;
        for (slot, object) in &function.slots {
            require(object.offset >= end, || format!("{slot} overlaps the object before it"))?;
            end = object.offset + object.size;
        }
        require(end <= function.stack_size, || "the stack block is too small".into())?;
        for (id, expr) in &function.exprs {
            require(self.is_typed(id, expr), || format!("{id} = {expr:?}"))?;
        }
        let mut labels_are_distinct = true;
        walk(&function.body, &mut |stmt| {
            if let StmtKind::Label(label) = stmt.kind {
                let defined = self.defined.get_mut(label.index());
                labels_are_distinct &= defined.is_some_and(|defined| !std::mem::replace(defined, true));
            }
        });
        require(labels_are_distinct, || "a label is defined twice or is out of range".into())?;
        self.statements(&function.body, 0)
    }

    fn ty(&self, expr: ExprId) -> Option<Type> {
        self.function.exprs.get(expr).map(|expr| expr.ty)
    }

    fn var(&self, var: Var) -> Option<Type> {
        self.function.vars.get(var).map(|var| var.ty)
    }

    fn is_typed(&self, id: ExprId, expr: &Expr) -> bool {
        let operand = |operand: ExprId| self.ty(operand).filter(|_| operand < id);
        match expr.kind {
            ExprKind::Const(bits) => expr.ty.wrap(bits) == bits,
            ExprKind::Var(var) => self.var(var) == Some(expr.ty),
            ExprKind::Address(_) if expr.ty != Type::ADDRESS => false,
            ExprKind::Address(Address::Global(global)) => self.program.globals.is_valid(global),
            ExprKind::Address(Address::Stack(slot)) => self.function.slots.is_valid(slot),
            ExprKind::Unary(op, x) => operand(x).is_some_and(|from| op.accepts(from, expr.ty)),
            ExprKind::Binary(op, x, y) => {
                operand(x).zip(operand(y)).and_then(|(x, y)| op.result(x, y)) == Some(expr.ty)
            }
            ExprKind::Load(access, address) => operand(address) == Some(Type::ADDRESS) && is_sound(access, expr.ty),
        }
    }

    fn statements(&self, body: &[Stmt], blocks: u32) -> Result<(), String> {
        body.iter().try_for_each(|stmt| match &stmt.kind {
            StmtKind::If { condition, then, otherwise, .. } => {
                require(self.ty(*condition) == Some(Type::I32), || format!("the condition {condition}"))?;
                self.statements(then, blocks)?;
                self.statements(otherwise, blocks)
            }
            StmtKind::Loop(body) => self.statements(body, blocks),
            StmtKind::Block(body) => self.statements(body, blocks + 1),
            simple => require(self.is_simple_typed(simple, blocks), || format!("{simple:?}")),
        })
    }

    fn is_simple_typed(&self, stmt: &StmtKind, blocks: u32) -> bool {
        let is_defined = |label: Label| self.defined.get(label.index()) == Some(&true);
        let fits = |signature: &Signature, result: &Option<Var>, args: &[ExprId]| {
            args.iter().map(|&arg| self.ty(arg)).eq(signature.params.iter().map(|&ty| Some(ty)))
                && result.is_none_or(|var| signature.result.is_some() && self.var(var) == signature.result)
        };
        match stmt {
            StmtKind::Assign(var, value) => self.var(*var).is_some() && self.var(*var) == self.ty(*value),
            StmtKind::Store { access, address, value } => {
                self.ty(*address) == Some(Type::ADDRESS) && self.ty(*value).is_some_and(|ty| is_sound(*access, ty))
            }
            StmtKind::Call(Call { result, callee, args }) => match *callee {
                Callee::Function(id) => {
                    self.program.functions.get(id).is_some_and(|f| fits(&f.signature, result, args))
                }
                Callee::External(id) => {
                    self.program.externals.get(id).is_some_and(|f| fits(&f.signature, result, args))
                }
                Callee::Pointer(pointer) => {
                    self.ty(pointer) == Some(Type::ADDRESS)
                        && args.iter().all(|&arg| self.ty(arg).is_some())
                        && result.is_none_or(|var| self.var(var).is_some())
                }
            },
            StmtKind::Builtin { result, builtin, args } => {
                let (count, has_result) = builtin.shape();
                let declared = match builtin {
                    Builtin::Setjmp => self.function.traits.calls_setjmp,
                    Builtin::Alloca | Builtin::SaveStack | Builtin::RestoreStack => self.function.traits.moves_stack,
                    _ => true,
                };
                let signature = Signature { params: vec![Type::I32; count], result: has_result.then_some(Type::I32) };
                declared && fits(&signature, result, args)
            }
            StmtKind::Exit(depth) => *depth < blocks,
            StmtKind::Switch(value, cases) => {
                let Some(ty @ (Type::I32 | Type::I64)) = self.ty(*value) else { return false };
                let ranges = &cases.ranges;
                ranges.iter().all(|case| case.low <= case.high && ty.wrap(case.high) == case.high)
                    && ranges.windows(2).all(|pair| pair[0].high < pair[1].low)
                    && ranges.iter().map(|case| case.target).chain([cases.default]).all(is_defined)
            }
            StmtKind::Goto(label) => is_defined(*label),
            StmtKind::Return(Some(value)) => {
                self.ty(*value).is_some() && self.ty(*value) == self.function.signature.result
            }
            _ => true,
        }
    }
}
