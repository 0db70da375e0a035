//! Simplifies calls: makes them direct, and puts the host's own instructions and routines in place of the library's.

use super::Simplifier;
use crate::cminor::{Builtin, FuncId};
use crate::ops::{Binary, Chunk, Relation, Unary};
use crate::optimise::host_functions::{Replacement, instruction_for};
use crate::ssa::{Call, Callee, Op, Routine, Value};
use crate::value::{Signature, Type};

/// The longest `memcpy` or `memset` that becomes a copy of an object.
const MAX_FIXED_COPY: u64 = 128;
/// The bits of a 64-bit pointer that are no part of its address.
const HIGH_HALF: u64 = !(u32::MAX as u64);

impl Simplifier<'_> {
    /// Makes a call through a constant pointer direct, if it has exactly the signature of the function there.
    fn make_direct(&mut self, value: Value, call: &mut Call, pointer: Value) -> Option<FuncId> {
        let program = &self.optimiser.program;
        let id = program.function_at(self.function.as_constant(pointer)? as u32)?;
        let signature = &program.functions[id].signature;
        let params = call.args.iter().map(|&arg| self.function.ty(arg)).collect();
        // A call that ignores the result fits any.
        let result = call.result.or(signature.result);
        if *signature != (Signature { params, result }) {
            return None;
        }
        call.callee = Callee::Function(id);
        call.result = result;
        let inst = &mut self.function.insts[value];
        inst.op = Op::Call(Box::new(call.clone()));
        inst.ty = result.unwrap_or(inst.ty);
        Some(id)
    }

    /// What the host has in place of a call, or the result of an equal call of a function without effects.
    pub(super) fn call(&mut self, value: Value, mut call: Call) -> Option<Value> {
        let id = match call.callee {
            Callee::Function(id) => id,
            Callee::Pointer(pointer) => self.make_direct(value, &mut call, pointer)?,
            Callee::External(id) => {
                let intrinsic = instruction_for(&self.optimiser.program.externals[id])?;
                return Some(self.make(Op::Intrinsic(intrinsic, call.args[0], call.args[0]), self.function.ty(value)));
            }
        };
        let facts = &self.optimiser.summary.functions[id];
        let ty = self.function.ty(value);
        // The last argument also fills the operands that an intrinsic or a routine ignores.
        let arg = |index: usize| call.args[index.min(call.args.len() - 1)];
        match facts.replacement {
            Some(Replacement::Intrinsic(intrinsic)) => {
                let operand_type = self.function.ty(arg(0));
                let result = self.make(Op::Intrinsic(intrinsic, arg(0), arg(1)), operand_type);
                Some(if operand_type == ty { result } else { self.make(Op::Unary(Unary::Convert, result), ty) })
            }
            Some(Replacement::Routine(routine)) => Some(self.call_routine(routine, [0, 1, 2].map(arg), ty)),
            None if !facts.effects.touches_memory && !facts.effects.uses_stack => {
                self.reuse(Op::Call(Box::new(Call { depth: 0, ..call })), ty, value)
            }
            None => None,
        }
    }

    /// A routine takes and gives 32 bits, where the library function may have 64.
    fn call_routine(&mut self, routine: Routine, [pointer, second, count]: [Value; 3], ty: Type) -> Value {
        let count = if routine.takes_length() { self.saturated(count) } else { self.low_half(count) };
        let args = [self.low_half(pointer), self.low_half(second), count];
        let result = self.routine(routine, args).unwrap_or_else(|| self.emit(Op::Routine(routine, args), Type::I32));
        if routine.writes() {
            return pointer;
        }
        let extended = self.with_zeros(result, ty);
        if ty == Type::I32 || !routine.searches() {
            return extended;
        }
        // What is found has the high bits of where the search began.
        let high_bits = self.with_constant(Binary::And, pointer, HIGH_HALF);
        let found = self.binary(Binary::Or, extended, high_bits);
        self.make(Op::Select(result, found, extended), ty)
    }

    /// A length in 32 bits. One that does not fit becomes the greatest, which reaches unmapped memory just as surely.
    fn saturated(&mut self, length: Value) -> Value {
        let low = self.low_half(length);
        if low == length {
            return length;
        }
        let is_too_long = self.with_constant(Binary::Compare(Relation::GtU), length, u32::MAX.into());
        let greatest = self.function.constant(Type::I32, u64::MAX);
        self.make(Op::Select(is_too_long, greatest, low), Type::I32)
    }

    /// A cheaper way to do what a host routine does, for operands that are known.
    pub(super) fn routine(&mut self, routine: Routine, [first, second, count]: [Value; 3]) -> Option<Value> {
        let size = self.function.as_constant(count).filter(|&size| size <= MAX_FIXED_COPY).map(|size| size as u32);
        let op = match routine {
            Routine::Strlen => {
                let length = self.constant_bytes(first)?.iter().position(|&byte| byte == 0)?;
                return Some(self.function.constant(Type::I32, length as u64));
            }
            Routine::Memmove if matches!(size?, 1 | 2 | 4 | 8) => {
                let chunk = Chunk::integer(size?, false);
                let loaded = self
                    .read_constant(chunk, second)
                    .unwrap_or_else(|| self.emit(Op::Load(chunk.into(), second), chunk.ty()));
                Op::Store(chunk.into(), first, loaded)
            }
            Routine::Memmove => Op::Builtin(Builtin::Copy { size: size?, align: 1 }, [Some(first), Some(second)]),
            Routine::Memset if self.function.as_constant(second) == Some(0) => {
                Op::Builtin(Builtin::Zero { size: size?, align: 1 }, [Some(first), None])
            }
            _ => return None,
        };
        self.emit(op, Type::I32);
        Some(first)
    }
}
