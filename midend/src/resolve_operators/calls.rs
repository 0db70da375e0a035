//! Calls and builtins: aggregates travel as addresses, and a `va_list` is a pointer into the variable arguments.

use tandem_frontend::clight::{self, Destination};
use tandem_frontend::types;

use super::places::Place;
use super::{Resolver, symbol_of};
use crate::cminor::{Builtin, ExprId, Var};
use crate::csharpminor::{Address, Call, Callee, ExprKind, Prototype, Shape, StmtKind, Variable};
use crate::ops::{Binary, Chunk};
use crate::value::Type;

impl Resolver<'_> {
    fn destination(&self, result: Option<Destination>) -> Option<Var> {
        result.map(|result| match result {
            Destination::Temp(temp) => self.temps[temp],
            Destination::Local(local) => self.local(local),
        })
    }

    pub(super) fn call(&mut self, result: Option<Destination>, callee: clight::ExprId, given: &[clight::ExprId]) {
        let exprs = &self.source.exprs;
        let signature = self.types.signature(exprs[callee].ty);
        let callee = match exprs[callee].kind {
            clight::ExprKind::AddressOf(named) if let clight::ExprKind::Global(global) = exprs[named].kind => {
                Callee::Symbol(symbol_of(global))
            }
            _ => Callee::Pointer(self.low_word(callee)),
        };
        let mut result = self.destination(result);
        let for_result = result.take_if(|&mut var| matches!(self.function.vars[var].shape, Shape::Bytes(_)));
        let mut args = Vec::with_capacity(given.len() + 1);
        args.extend(for_result.map(|var| self.address_of(var)));
        let fixed = signature.filter(|signature| signature.variadic).map(|signature| signature.params.len());
        let prototype = match fixed {
            Some(fixed) => Prototype::Variadic(args.len() + fixed),
            None if signature.is_some_and(|signature| signature.prototyped) => Prototype::Fixed,
            None => Prototype::Unknown,
        };
        for (index, &arg) in given.iter().enumerate() {
            let clight::Expr { ty, misaligned, .. } = exprs[arg];
            args.push(if !self.types.is_aggregate(ty) {
                self.value(arg)
            } else if misaligned || fixed.is_some_and(|fixed| index >= fixed) {
                // `va_arg` copies late, when the original may have changed.
                self.private_copy(arg, ty, misaligned)
            } else {
                self.address(arg)
            });
        }
        self.emit(StmtKind::Call(Call { result, callee, args, prototype }));
    }

    fn private_copy(&mut self, original: clight::ExprId, ty: types::Type, misaligned: bool) -> ExprId {
        let (shape, align) = (Shape::Bytes(self.types.size_of(ty)), self.types.natural_align_of(ty));
        let var = self.function.vars.push(Variable { name: None, shape, align });
        let (to, from) = (self.address_of(var), self.address(original));
        self.copy(to, from, ty, misaligned);
        to
    }

    pub(super) fn builtin(&mut self, result: Option<Destination>, builtin: clight::Builtin, args: &[clight::ExprId]) {
        let builtin = match builtin {
            clight::Builtin::VaStart => {
                let list = self.place(args[0]);
                let first = self.make(ExprKind::Address(Address::VariableArguments), Type::ADDRESS);
                let first = self.pointer_from(first);
                return self.store(list, first);
            }
            clight::Builtin::VaArg => return result.into_iter().for_each(|result| self.next_argument(result, args[0])),
            clight::Builtin::Zero => {
                let clight::Expr { ty, misaligned, .. } = self.source.exprs[args[0]];
                let builtin = Builtin::Zero { size: self.types.size_of(ty), align: self.alignment(ty, misaligned) };
                let args = vec![self.address(args[0])];
                return self.emit(StmtKind::Builtin { result: None, builtin, args });
            }
            clight::Builtin::Alloca => Builtin::Alloca,
            clight::Builtin::StackSave | clight::Builtin::FrameAddress => Builtin::SaveStack,
            clight::Builtin::StackRestore => Builtin::RestoreStack,
            clight::Builtin::Trap => Builtin::Trap,
            clight::Builtin::SetJmp => Builtin::Setjmp,
            clight::Builtin::LongJmp => Builtin::Longjmp,
            clight::Builtin::HeapPointer => Builtin::HeapPointer,
            clight::Builtin::SetHeapPointer => Builtin::SetHeapPointer,
        };
        self.function.traits.calls_setjmp |= builtin == Builtin::Setjmp;
        self.function.traits.moves_stack |=
            matches!(builtin, Builtin::Alloca | Builtin::SaveStack | Builtin::RestoreStack);
        let word = |&arg| if builtin == Builtin::Alloca { self.saturated(arg) } else { self.low_word(arg) };
        let args = args.iter().map(word).collect();
        let result = self.destination(result);
        let Some(wide) = result.filter(|&var| matches!(self.function.vars[var].shape, Shape::Scalar(Chunk::I64)))
        else {
            return self.emit(StmtKind::Builtin { result, builtin, args });
        };
        let address = self.temporary(Chunk::I32);
        self.emit(StmtKind::Builtin { result: Some(address), builtin, args });
        let address = self.read(address);
        let pointer = self.pointer_from(address);
        self.emit(StmtKind::Assign(wide, pointer));
    }

    fn next_argument(&mut self, result: Destination, list: clight::ExprId) {
        let ty = match result {
            Destination::Temp(temp) => self.source.temps[temp],
            Destination::Local(local) => self.source.locals[local].ty,
        };
        let scalar = super::chunk_of(self.types, ty);
        let wanted = scalar.map_or(Type::ADDRESS, Chunk::ty);
        let pointer = self.pointer_type();
        let stored = if wanted == Type::I32 { pointer } else { wanted };
        let size = u64::from(stored.size().max(pointer.size()));
        let list = self.place(list);
        let mut next = self.load(list);
        if stored.size() > pointer.size() {
            next = self.with(Binary::Add, next, size - 1);
            next = self.with(Binary::And, next, size.wrapping_neg());
        }
        let here = self.temporary(Chunk::of(pointer));
        self.emit(StmtKind::Assign(here, next));
        let here = self.read(here);
        let after = self.with(Binary::Add, here, size);
        self.store(list, after);
        let address = self.convert(here, Type::ADDRESS, false);
        let value = self.load(Place::Memory(Chunk::of(stored).into(), address));
        let value = self.convert(value, wanted, false);
        match self.destination(Some(result)) {
            Some(var) if scalar.is_none() => {
                let to = self.address_of(var);
                self.copy(to, value, ty, false);
            }
            var => var.into_iter().for_each(|var| self.emit(StmtKind::Assign(var, value))),
        }
    }
}
