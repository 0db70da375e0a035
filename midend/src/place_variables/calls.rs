//! Calls. A direct one is made to fit the function that it reaches, and variable arguments are written to the stack
//! block and passed as one address.
//!
//! On x86-64 every integer travels in 64 bits, so programs get away with passing an `int` for a `long` or a pointer, and
//! the other way round. With 64-bit pointers the same holds here wherever the linker cannot see both sides of a call:
//! among variable arguments, and through a pointer.

use super::{Home, Placer, Resolved};
use crate::cminor::{Call, Callee, ExprId, ExprKind, FuncId, StackObject, Stmt, StmtKind, Var};
use crate::csharpminor::{self as source, Prototype};
use crate::ops::{Binary, Chunk, Relation, Unary};
use crate::value::{Signature, Type};

/// How a function takes its arguments and gives its result.
pub struct Convention {
    /// The fixed parameters and the result.
    pub declared: Signature,
    pub variadic: bool,
    /// Each `I32` travels as an `I64`.
    pub widened: bool,
}

impl Convention {
    /// What really travels.
    pub(super) fn signature(&self) -> Signature {
        let mut signature = self.declared.clone();
        signature.params.extend(self.variadic.then_some(Type::ADDRESS));
        if self.widened { signature.widened() } else { signature }
    }
}

impl Placer<'_> {
    /// Emits a statement that gives a value of type `given`, and brings that value to `home`.
    pub(super) fn with_result(
        &mut self,
        home: Option<Home>,
        given: Option<Type>,
        statement: impl FnOnce(Option<Var>) -> StmtKind,
        out: &mut Vec<Stmt>,
    ) {
        let receiver = home.zip(given).map(|(home, given)| match home {
            Home::Var(var) if self.vars[var].ty == given => var,
            _ => self.temporary(given),
        });
        out.push(Stmt { kind: statement(receiver), loc: self.loc });
        match home {
            Some(Home::Var(var)) if Some(var) == receiver => {}
            Some(home) => {
                let value = receiver.map(|var| self.read(Home::Var(var)));
                let value = self.coerce(value, self.home_type(home));
                self.write(home, value, out);
            }
            None => {}
        }
    }

    /// Where caller and callee disagree, a value is converted and a missing one is 0.
    fn coerce(&mut self, value: Option<ExprId>, ty: Type) -> ExprId {
        match value {
            Some(value) if self.exprs[value].ty == ty => value,
            Some(value) => self.make(ExprKind::Unary(Unary::Convert, value), ty),
            None => self.make(ExprKind::Const(0), ty),
        }
    }

    pub(super) fn call(&mut self, call: source::Call, out: &mut Vec<Stmt>) {
        let context = self.context;
        let args: Vec<ExprId> = call.args.iter().map(|&arg| self.translated[arg]).collect();
        let result = call.result.map(|var| self.homes[var]);
        let pointer = match call.callee {
            source::Callee::Pointer(pointer) => self.translated[pointer],
            source::Callee::Symbol(symbol) => match context.symbols[symbol] {
                Resolved::Function(id) if context.functions[id].does_nothing => return,
                Resolved::Function(id) if !context.functions[id].untyped => {
                    return self.call_function(id, &args, result, out);
                }
                Resolved::External(id) => {
                    let declared = context.externals[id].signature.clone();
                    let convention = Convention { declared, variadic: false, widened: false };
                    return self.call_as(Callee::External(id), &convention, &args, result, out);
                }
                Resolved::Function(_) | Resolved::Global(..) | Resolved::ThreadLocal { .. } | Resolved::Absolute(_) => {
                    self.symbol_address(symbol)
                }
            },
        };
        let (fixed, variadic) = match call.prototype {
            Prototype::Variadic(fixed) => (fixed, true),
            Prototype::Fixed | Prototype::Unknown => (args.len(), false),
        };
        let params = args[..fixed].iter().map(|&arg| self.exprs[arg].ty).collect();
        let declared = Signature { params, result: result.map(|home| self.home_type(home)) };
        let convention = Convention { declared, variadic, widened: context.widens_indirect_calls };
        let mut otherwise = Vec::new();
        self.call_as(Callee::Pointer(pointer), &convention, &args, result, &mut otherwise);

        // A variadic function takes its arguments in a way of its own, so a call without a prototype must tell.
        for &id in if call.prototype == Prototype::Unknown { context.variadic } else { &[] } {
            let condition = self.with_constant(Binary::Compare(Relation::Eq), pointer, context.functions[id].address);
            let mut then = Vec::new();
            self.call_function(id, &args, result, &mut then);
            otherwise = vec![Stmt { kind: StmtKind::If { condition, likely: None, then, otherwise }, loc: self.loc }];
        }
        out.append(&mut otherwise);
    }

    fn call_function(&mut self, id: FuncId, args: &[ExprId], result: Option<Home>, out: &mut Vec<Stmt>) {
        self.call_as(Callee::Function(id), &self.context.functions[id].convention, args, result, out);
    }

    fn call_as(
        &mut self,
        callee: Callee,
        convention: &Convention,
        given: &[ExprId],
        result: Option<Home>,
        out: &mut Vec<Stmt>,
    ) {
        let mut given = given.iter().copied();
        let mut args: Vec<ExprId> =
            convention.declared.params.iter().map(|&ty| self.coerce(given.next(), ty)).collect();
        if convention.variadic {
            args.push(self.store_variable_arguments(given, out));
        }
        let mut result_type = convention.declared.result;
        if convention.widened {
            args.iter_mut().for_each(|arg| *arg = self.resized(*arg, Type::I64));
            result_type = result_type.map(Type::widened);
        }
        self.with_result(result, result_type, |result| StmtKind::Call(Call { result, callee, args }), out);
    }

    /// Gives their address.
    fn store_variable_arguments(&mut self, values: impl Iterator<Item = ExprId>, out: &mut Vec<Stmt>) -> ExprId {
        let pointer_type = self.context.pointer_type;
        let placeholder = || StackObject { name: None, offset: 0, size: 0, align: 1 };
        let (slot, needed) = self.outgoing.unwrap_or_else(|| (self.slots.push(placeholder()), 0));
        let area = self.stack_address(slot, Type::I64.size());
        let mut end = 0u32;
        for mut value in values {
            if self.exprs[value].ty == Type::I32 {
                value = self.resized(value, pointer_type);
            }
            let ty = self.exprs[value].ty;
            let size = ty.size().max(pointer_type.size());
            let offset = end.next_multiple_of(size);
            end = offset + size;
            let address = if offset == 0 { area } else { self.within(area, offset) };
            out.push(Stmt { kind: StmtKind::Store { access: Chunk::of(ty).into(), address, value }, loc: self.loc });
        }
        self.outgoing = Some((slot, needed.max(end)));
        area
    }
}
