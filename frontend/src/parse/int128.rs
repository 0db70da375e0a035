//! What the parser does for 128-bit integers alone. Otherwise they are integers like the rest.

use super::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::options::Edition;
use crate::source::Loc;
use crate::typed::{BinaryOp, ExprId, ExprKind};
use crate::types::{HALF_BITS, IntKind, Type};

impl Parser<'_> {
    /// Must come before any use of the types. `what` is the construct that needs them.
    pub(super) fn require_int128(&mut self, what: &str, loc: Loc) -> Parsed<()> {
        if !IntKind::Int128.exists(self.types.target) {
            let error = Diagnostic::error(loc, format!("{what} needs a 64-bit target"));
            return self.fail_with(error.with_help("compile with `-m64`, or test `__SIZEOF_INT128__` first"));
        }
        self.types.admit_int128(&mut self.pp.cx.names);
        Ok(())
    }

    /// The type of a decimal constant that is too large for `long long`. Only C89 lets it become unsigned.
    pub(super) fn type_of_large_decimal(&mut self, loc: Loc) -> Parsed<Type> {
        if self.pp.options.standard.edition == Edition::C89 {
            return Ok(self.types.size_t());
        }
        self.require_int128("this constant", loc).map(|()| Type::INT128)
    }

    /// A constant of a 128-bit type, spelled with narrower ones.
    pub(super) fn int128_constant(&mut self, value: u128, ty: Type, loc: Loc) -> ExprId {
        let low = self.int(value as u64, Type::UNSIGNED_LONG_LONG, loc);
        let unsigned = match (value >> HALF_BITS) as u64 {
            0 => low,
            high => {
                let high = self.int(high, Type::UNSIGNED_LONG_LONG, loc);
                self.join_halves(low, high, loc)
            }
        };
        self.convert(unsigned, ty)
    }

    /// `(unsigned __int128)high << 64 | low`
    fn join_halves(&mut self, low: ExprId, high: ExprId, loc: Loc) -> ExprId {
        let low = self.convert(low, Type::UNSIGNED_INT128);
        let high = self.convert(high, Type::UNSIGNED_INT128);
        let count = self.int(HALF_BITS.into(), Type::INT, loc);
        let raised = self.node(ExprKind::Binary(BinaryOp::Shl, high, count), Type::UNSIGNED_INT128, loc);
        self.node(ExprKind::Binary(BinaryOp::Or, raised, low), Type::UNSIGNED_INT128, loc)
    }

    /// The low and the high half of an `unsigned __int128` that can be used many times.
    pub(super) fn split_halves(&mut self, value: ExprId, loc: Loc) -> [ExprId; 2] {
        let count = self.int(HALF_BITS.into(), Type::INT, loc);
        let lowered = self.node(ExprKind::Binary(BinaryOp::Shr, value, count), Type::UNSIGNED_INT128, loc);
        [value, lowered].map(|half| self.convert(half, Type::UNSIGNED_LONG_LONG))
    }

    /// The rest of `__builtin_bswap128`.
    pub(super) fn swap_bytes_of_int128(&mut self, loc: Loc) -> Parsed<ExprId> {
        self.require_int128("`__builtin_bswap128`", loc)?;
        let [operand] = self.fixed_arguments(loc)?;
        let operand = self.convert_as_if_assigned(operand, Type::UNSIGNED_INT128, "pass")?;
        if let Some(value) = self.constant_bits(operand, self.in_static_initializer) {
            return Ok(self.int128_constant(value.swap_bytes(), Type::UNSIGNED_INT128, loc));
        }
        let mut setup = Vec::new();
        let operand = self.share(operand, &mut setup);
        let [low, high] = self.split_halves(operand, loc);
        let new_low = self.call_library("__tandem_bswap64", vec![high], loc)?;
        let new_high = self.call_library("__tandem_bswap64", vec![low], loc)?;
        let swapped = self.join_halves(new_low, new_high, loc);
        Ok(self.after(&setup, swapped))
    }
}
