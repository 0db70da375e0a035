//! Calls and builtins. A `va_list` is a pointer into the variable arguments.

use tandem_frontend::clight::{self, Destination};
use tandem_frontend::types;

use super::passing::Passing;
use super::places::Place;
use super::{Resolver, symbol_of};
use crate::cminor::{Builtin, ExprId, Var};
use crate::csharpminor::{Address, Call, Callee, ExprKind, Prototype, Shape, StmtKind, Variable};
use crate::ops::{Binary, Chunk};
use crate::value::Type;

impl Resolver<'_> {
    fn variable_for(&self, result: Destination) -> Var {
        match result {
            Destination::Temp(temp) => self.temps[temp],
            Destination::Local(local) => self.local(local),
        }
    }

    fn type_of(&self, result: Destination) -> types::Type {
        match result {
            Destination::Temp(temp) => self.source.temps[temp],
            Destination::Local(local) => self.source.locals[local].ty,
        }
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
        let passing = result.map_or(Passing::Scalar, |result| Passing::of_result(self.types, self.type_of(result)));
        let destination = result.map(|result| self.variable_for(result));
        let mut args = Vec::with_capacity(given.len() + 1);
        let result = match passing {
            Passing::Scalar => destination,
            Passing::Words(_) => Some(self.temporary(Chunk::I64)),
            Passing::Address => {
                args.extend(destination.map(|var| self.address_of(var)));
                None
            }
        };
        let variadic = signature.filter(|signature| signature.variadic);
        let fixed_count = variadic.map_or(given.len(), |signature| signature.params.len().min(given.len()));
        let (fixed, variable) = given.split_at(fixed_count);
        fixed.iter().for_each(|&arg| self.pass(arg, false, &mut args));
        let prototype = match signature {
            Some(signature) if signature.variadic => Prototype::Variadic(args.len()),
            Some(signature) if signature.prototyped => Prototype::Fixed,
            _ => Prototype::Unknown,
        };
        variable.iter().for_each(|&arg| self.pass(arg, true, &mut args));
        self.emit(StmtKind::Call(Call { result, callee, args, prototype }));
        if let (Passing::Words(_), Some(aggregate), Some(word)) = (passing, destination, result) {
            let word = self.read(word);
            self.store_word(aggregate, 0, word);
        }
    }

    /// Adds what travels for one argument.
    fn pass(&mut self, arg: clight::ExprId, is_variable: bool, args: &mut Vec<ExprId>) {
        let clight::Expr { ty, misaligned, .. } = self.source.exprs[arg];
        match Passing::of_argument(self.types, ty) {
            Passing::Scalar => args.push(self.value(arg)),
            Passing::Words(count) => {
                let address = self.address(arg);
                let align = self.alignment(ty, misaligned);
                args.extend((0..count).map(|index| self.load_word(address, index, align)));
            }
            // `va_arg` copies late, when the original may have changed.
            Passing::Address if misaligned || is_variable => args.push(self.private_copy(arg, ty, misaligned)),
            Passing::Address => args.push(self.address(arg)),
        }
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
            clight::Builtin::Launch => Builtin::Launch,
            clight::Builtin::HeapPointer => Builtin::HeapPointer,
            clight::Builtin::SetHeapPointer => Builtin::SetHeapPointer,
        };
        self.function.traits.calls_setjmp |= builtin == Builtin::Setjmp;
        self.function.traits.moves_stack |=
            matches!(builtin, Builtin::Alloca | Builtin::SaveStack | Builtin::RestoreStack);
        let word = |&arg| if builtin == Builtin::Alloca { self.saturated(arg) } else { self.low_word(arg) };
        let args = args.iter().map(word).collect();
        let result = result.map(|result| self.variable_for(result));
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

    /// `va_arg`
    fn next_argument(&mut self, result: Destination, list: clight::ExprId) {
        let ty = self.type_of(result);
        let var = self.variable_for(result);
        let list = self.place(list);
        match Passing::of_argument(self.types, ty) {
            Passing::Scalar => {
                let value = self.take(list, super::chunk_of(self.types, ty).map_or(Type::I32, Chunk::ty));
                self.emit(StmtKind::Assign(var, value));
            }
            Passing::Words(count) => {
                for index in 0..count {
                    let word = self.take(list, Type::I64);
                    self.store_word(var, index, word);
                }
            }
            Passing::Address => {
                let from = self.take(list, Type::ADDRESS);
                let to = self.address_of(var);
                self.copy(to, from, ty, false);
            }
        }
    }

    /// Steps a `va_list` over its next value, and gives that.
    fn take(&mut self, list: Place, wanted: Type) -> ExprId {
        let pointer = self.pointer_type();
        let stored = if wanted == Type::I32 { pointer } else { wanted };
        let size = u64::from(stored.size().max(pointer.size()));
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
        self.convert(value, wanted, false)
    }
}
