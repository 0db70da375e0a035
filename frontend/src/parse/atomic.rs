//! The `__atomic` and `__sync` builtins. Threads share one core, so these are ordinary reads and writes of one atomic
//! lvalue, between which no thread is ever switched.

use super::{Parsed, Parser};
use crate::source::Loc;
use crate::typed::{BinaryOp, ExprId, ExprKind, UnaryOp};
use crate::types::{Qualifiers, Type};

/// Where it is `indirect`, values are passed and received through pointers.
#[derive(Clone, Copy)]
pub(super) enum Atomic {
    Load {
        indirect: bool,
    },
    Store {
        indirect: bool,
    },
    Exchange {
        indirect: bool,
    },
    /// The expected value is behind a pointer, and is updated on failure.
    CompareExchange {
        indirect: bool,
    },
    CompareAndSwap {
        gives_old: bool,
    },
    /// Without an operator, "not and".
    Update {
        op: Option<BinaryOp>,
        gives_old: bool,
    },
    TestAndSet,
    Clear,
    Release,
    Fence,
    IsLockFree,
}

impl Atomic {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "__atomic_load" | "__atomic_load_n" => Self::Load { indirect: !name.ends_with("_n") },
            "__atomic_store" | "__atomic_store_n" => Self::Store { indirect: !name.ends_with("_n") },
            "__atomic_exchange" => Self::Exchange { indirect: true },
            "__atomic_exchange_n" | "__sync_lock_test_and_set" => Self::Exchange { indirect: false },
            "__atomic_compare_exchange" => Self::CompareExchange { indirect: true },
            "__atomic_compare_exchange_n" => Self::CompareExchange { indirect: false },
            "__sync_bool_compare_and_swap" => Self::CompareAndSwap { gives_old: false },
            "__sync_val_compare_and_swap" => Self::CompareAndSwap { gives_old: true },
            "__atomic_test_and_set" => Self::TestAndSet,
            "__atomic_clear" => Self::Clear,
            "__sync_lock_release" => Self::Release,
            "__atomic_thread_fence" | "__atomic_signal_fence" | "__sync_synchronize" => Self::Fence,
            "__atomic_always_lock_free" | "__atomic_is_lock_free" => Self::IsLockFree,
            _ => return Self::update(name),
        })
    }

    fn update(name: &str) -> Option<Self> {
        let before = name.strip_prefix("__atomic_fetch_").or_else(|| name.strip_prefix("__sync_fetch_and_"));
        let after = || {
            let atomic = name.strip_prefix("__atomic_").and_then(|rest| rest.strip_suffix("_fetch"));
            atomic.or_else(|| name.strip_prefix("__sync_")?.strip_suffix("_and_fetch"))
        };
        let op = match before.or_else(after)? {
            "add" => Some(BinaryOp::Add),
            "sub" => Some(BinaryOp::Sub),
            "and" => Some(BinaryOp::And),
            "or" => Some(BinaryOp::Or),
            "xor" => Some(BinaryOp::Xor),
            "nand" => None,
            _ => return None,
        };
        Some(Self::Update { op, gives_old: before.is_some() })
    }

    /// The arguments before the memory orders.
    fn operands(self) -> usize {
        match self {
            Self::Fence | Self::IsLockFree => 0,
            Self::Load { indirect: false } | Self::TestAndSet | Self::Clear | Self::Release => 1,
            Self::Load { .. } | Self::Store { .. } | Self::Exchange { indirect: false } | Self::Update { .. } => 2,
            Self::Exchange { .. } | Self::CompareExchange { .. } | Self::CompareAndSwap { .. } => 3,
        }
    }
}

impl Parser<'_> {
    pub(super) fn atomic_builtin(&mut self, atomic: Atomic, loc: Loc) -> Parsed<ExprId> {
        let args = self.argument_values(atomic.operands(), loc)?;
        let (operands, orders) = args.split_at(atomic.operands());
        if let Some(&void) = operands.iter().find(|&&operand| self.types.is_void(self.ty(operand))) {
            return self.fail(self.exprs[void].loc, "an argument cannot have type `void`");
        }
        let mut setup = Vec::new();
        let operands: Vec<ExprId> = operands.iter().map(|&operand| self.share(operand, &mut setup)).collect();
        let result = match atomic {
            Atomic::Fence => self.nothing(loc),
            Atomic::IsLockFree => self.int(1, Type::BOOL, loc),
            _ => self.atomic_access(atomic, &operands, &mut setup, loc)?,
        };
        let result = self.after_effects_of(orders, result);
        Ok(self.after(&setup, result))
    }

    fn atomic_access(
        &mut self,
        atomic: Atomic,
        operands: &[ExprId],
        setup: &mut Vec<ExprId>,
        loc: Loc,
    ) -> Parsed<ExprId> {
        let pointer = match atomic {
            Atomic::TestAndSet | Atomic::Clear => self.cast(operands[0], Type::CHAR_POINTER, loc)?,
            _ => operands[0],
        };
        let declared = self.dereference(pointer, loc)?;
        let object = self.as_atomic(declared, pointer, loc)?;
        let operand = |this: &mut Self, index: usize, indirect| {
            if indirect { this.dereference(operands[index], loc) } else { Ok(operands[index]) }
        };
        let store = match atomic {
            Atomic::Load { indirect: false } => return self.value(object),
            Atomic::Load { indirect: true } => {
                operand(self, 1, true).and_then(|result| self.assign(result, object, loc))?
            }
            Atomic::Store { indirect } => operand(self, 1, indirect).and_then(|new| self.assign(object, new, loc))?,
            Atomic::Update { op, gives_old } => {
                // A plain pointer moves by bytes, as in gcc, and an `_Atomic` one by elements, as C11 asks.
                let by_bytes = self.types.is_pointer(self.ty(declared)) && !self.ty(declared).is_atomic();
                return self.atomic_update(object, (op, by_bytes), operands[1], gives_old, loc);
            }
            Atomic::Exchange { indirect } => {
                let (old, new) = (self.remember(object, setup)?, operand(self, 1, indirect)?);
                setup.push(self.assign(object, new, loc)?);
                if !indirect {
                    return Ok(old);
                }
                operand(self, 2, true).and_then(|result| self.assign(result, old, loc))?
            }
            Atomic::TestAndSet => {
                let (old, one) = (self.remember(object, setup)?, self.int(1, Type::INT, loc));
                setup.push(self.assign(object, one, loc)?);
                return Ok(self.convert(old, Type::BOOL));
            }
            Atomic::CompareExchange { indirect } => {
                let (expected, new) = (operand(self, 1, true)?, operand(self, 2, indirect)?);
                let failure = self.assign(expected, object, loc)?;
                return self.compare_and_store(object, expected, new, failure, setup, loc);
            }
            Atomic::CompareAndSwap { gives_old } => {
                let (old, failure) = (self.remember(object, setup)?, self.nothing(loc));
                let expected = self.cast(operands[1], self.ty(object), loc)?;
                let matched = self.compare_and_store(object, expected, operands[2], failure, setup, loc)?;
                return Ok(if gives_old { old } else { matched });
            }
            Atomic::Clear | Atomic::Release | Atomic::Fence | Atomic::IsLockFree => {
                let zero = self.int(0, Type::INT, loc);
                self.assign(object, zero, loc)?
            }
        };
        Ok(self.convert(store, Type::VOID))
    }

    /// The `object` that `pointer` points to, with an atomic type if it is a scalar.
    fn as_atomic(&mut self, object: ExprId, pointer: ExprId, loc: Loc) -> Parsed<ExprId> {
        let ty = self.ty(object);
        if !self.types.is_real(ty) && !self.types.is_pointer(ty) {
            return Ok(object);
        }
        let atomic_pointer = self.types.pointer_to(ty.qualified(Qualifiers::ATOMIC));
        let pointer = self.cast(pointer, atomic_pointer, loc)?;
        self.dereference(pointer, loc)
    }

    /// The value that `object` has at this point of `setup`.
    fn remember(&mut self, object: ExprId, setup: &mut Vec<ExprId>) -> Parsed<ExprId> {
        let value = self.value(object)?;
        Ok(self.share(value, setup))
    }

    /// Stores `new` if `object` equals `expected`, and otherwise evaluates `failure`. Gives which it was.
    fn compare_and_store(
        &mut self,
        object: ExprId,
        expected: ExprId,
        new: ExprId,
        failure: ExprId,
        setup: &mut Vec<ExprId>,
        loc: Loc,
    ) -> Parsed<ExprId> {
        let ty = self.ty(object);
        let matched = if self.types.is_integer(ty) || self.types.is_pointer(ty) {
            self.binary(BinaryOp::Eq, object, expected, loc)?
        } else {
            let args =
                vec![self.address_of(object, loc)?, self.address_of(expected, loc)?, self.size_expression(ty, loc)];
            let difference = self.call_library("memcmp", args, loc)?;
            self.unary(Some(UnaryOp::Not), difference, loc)?
        };
        let matched = self.share(matched, setup);
        let success = self.assign(object, new, loc)?;
        let [success, failure] = [success, failure].map(|branch| self.convert(branch, Type::VOID));
        setup.push(self.node(ExprKind::Conditional(matched, success, failure), Type::VOID, loc));
        Ok(self.convert(matched, Type::BOOL))
    }

    /// With `as_integer`, the operator takes a pointer for a number.
    fn atomic_update(
        &mut self,
        object: ExprId,
        (op, as_integer): (Option<BinaryOp>, bool),
        operand: ExprId,
        gives_old: bool,
        loc: Loc,
    ) -> Parsed<ExprId> {
        let ty = self.ty(object);
        self.modify(object, gives_old, loc, |this, mut old| {
            let mut operand = operand;
            if as_integer {
                (old, operand) =
                    (this.convert(old, this.types.size_t()), this.cast(operand, this.types.size_t(), loc)?);
            }
            let mut new = this.binary(op.unwrap_or(BinaryOp::And), old, operand, loc)?;
            if op.is_none() {
                new = this.unary(Some(UnaryOp::Complement), new, loc)?;
            }
            this.cast(new, ty, loc)
        })
    }
}
