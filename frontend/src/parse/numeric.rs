//! The builtins on numbers: bit counting, overflow checks and the classification of floating values.

use super::constant::Constant;
use super::{Parsed, Parser};
use crate::fold::Scalar;
use crate::source::Loc;
use crate::typed::{BinaryOp, ExprId, UnaryOp};
use crate::types::{IntKind, Type};

#[derive(Clone, Copy)]
pub(super) enum Numeric {
    /// The name that follows `__tandem_` for 32 bits, the operand's type, and the function for a constant with so
    /// many bits.
    Count(&'static str, IntKind, fn(u64, u32) -> u32),
    SwapBytes(IntKind),
    /// With a type, the operands are converted to it.
    Overflow(BinaryOp, Option<IntKind>),
    /// The same test, with a value of the result's type in place of a pointer.
    WouldOverflow(BinaryOp),
    Infinity(Type),
    Nan(Type),
    Test(Test),
    Classify,
    Compare(BinaryOp),
    LessOrGreater,
    Unordered,
}

#[derive(Clone, Copy)]
pub(super) enum Test {
    Nan,
    Infinite,
    InfiniteSign,
    Finite,
    Normal,
    SignBit,
}

impl Numeric {
    pub fn named(name: &str) -> Option<Self> {
        let float = |(suffix, ty)| Self::floating(name.strip_suffix(suffix)?, ty);
        let count = |(suffix, kind)| Self::count(name.strip_suffix(suffix)?, kind);
        let floats = [("", Type::DOUBLE), ("f", Type::FLOAT), ("l", Type::LONG_DOUBLE)];
        let counts = [("", IntKind::Int), ("l", IntKind::Long), ("ll", IntKind::LongLong)];
        Some(match name {
            "bswap16" => Self::SwapBytes(IntKind::UnsignedShort),
            "bswap32" => Self::SwapBytes(IntKind::UnsignedInt),
            "bswap64" => Self::SwapBytes(IntKind::UnsignedLongLong),
            "fpclassify" => Self::Classify,
            "isgreater" => Self::Compare(BinaryOp::Gt),
            "isgreaterequal" => Self::Compare(BinaryOp::Ge),
            "isless" => Self::Compare(BinaryOp::Lt),
            "islessequal" => Self::Compare(BinaryOp::Le),
            "islessgreater" => Self::LessOrGreater,
            "isunordered" => Self::Unordered,
            _ => floats
                .into_iter()
                .find_map(float)
                .or_else(|| counts.into_iter().find_map(count))
                .or_else(|| Self::overflow(name))?,
        })
    }

    fn floating(stem: &str, ty: Type) -> Option<Self> {
        Some(match stem {
            "inf" | "huge_val" => Self::Infinity(ty),
            "nan" | "nans" => Self::Nan(ty),
            "isnan" => Self::Test(Test::Nan),
            "isinf" => Self::Test(Test::Infinite),
            "isinf_sign" => Self::Test(Test::InfiniteSign),
            "isfinite" | "finite" => Self::Test(Test::Finite),
            "isnormal" => Self::Test(Test::Normal),
            "signbit" => Self::Test(Test::SignBit),
            _ => return None,
        })
    }

    fn count(stem: &str, kind: IntKind) -> Option<Self> {
        let kind = kind.to_unsigned();
        Some(match stem {
            "clz" => Self::Count("clz", kind, |value, bits| value.leading_zeros() - (64 - bits)),
            "ctz" => Self::Count("ctz", kind, |value, bits| value.trailing_zeros().min(bits)),
            "popcount" => Self::Count("popcount", kind, |value, _| value.count_ones()),
            "parity" => Self::Count("parity", kind, |value, _| value.count_ones() % 2),
            "ffs" => Self::Count("ffs", kind, |value, _| if value == 0 { 0 } else { value.trailing_zeros() + 1 }),
            "clrsb" => Self::Count("clrsb", kind, |value, bits| {
                let top = value << (64 - bits);
                top.leading_zeros().max(top.leading_ones()).min(bits) - 1
            }),
            _ => return None,
        })
    }

    fn overflow(name: &str) -> Option<Self> {
        let operator = |name: &str| match name {
            "add" => Some(BinaryOp::Add),
            "sub" => Some(BinaryOp::Sub),
            "mul" => Some(BinaryOp::Mul),
            _ => None,
        };
        if let Some(stem) = name.strip_suffix("_overflow_p") {
            return operator(stem).map(Self::WouldOverflow);
        }
        let stem = name.strip_suffix("_overflow")?;
        if let Some(op) = operator(stem) {
            return Some(Self::Overflow(op, None));
        }
        let kind = match stem.get(4..)? {
            "" => IntKind::Int,
            "l" => IntKind::Long,
            "ll" => IntKind::LongLong,
            _ => return None,
        };
        let kind = match stem.get(..1)? {
            "s" => kind,
            "u" => kind.to_unsigned(),
            _ => return None,
        };
        Some(Self::Overflow(operator(stem.get(1..4)?)?, Some(kind)))
    }
}

impl Parser<'_> {
    pub(super) fn numeric_builtin(&mut self, numeric: Numeric, loc: Loc) -> Parsed<ExprId> {
        let mut setup = Vec::new();
        let result = match numeric {
            Numeric::Count(name, kind, count) => {
                let bits = 8 * kind.size(self.types.target);
                let name = format!("__tandem_{name}{}", if bits == 64 { "ll" } else { "" });
                self.bit_function(&name, kind, Type::INT, loc, |value| count(value, bits).into())?
            }
            Numeric::SwapBytes(kind) => {
                let bits = 8 * kind.size(self.types.target);
                let swap = |value: u64| value.swap_bytes() >> (64 - bits);
                let swapped = self.bit_function(&format!("__tandem_bswap{bits}"), kind, Type::int(kind), loc, swap)?;
                // The widest gives a `uint64_t`, which may be `unsigned long`.
                let result = kind.min(IntKind::of_64_bits(self.types.target).to_unsigned());
                self.convert(swapped, Type::int(result))
            }
            Numeric::Overflow(op, kind) => {
                let [mut a, mut b, pointer] = self.fixed_arguments(loc)?;
                if let Some(ty) = kind.map(Type::int) {
                    (a, b) = (self.convert_as_if_assigned(a, ty, "pass")?, self.convert_as_if_assigned(b, ty, "pass")?);
                }
                let target = self.dereference(pointer, loc)?;
                let (wrapped, overflows) = self.checked_arithmetic(op, [a, b], self.ty(target), &mut setup, loc)?;
                setup.push(self.assign(target, wrapped, loc)?);
                overflows
            }
            Numeric::WouldOverflow(op) => {
                let args = self.argument_values(3, loc)?;
                let (_, overflows) =
                    self.checked_arithmetic(op, [args[0], args[1]], self.ty(args[2]), &mut setup, loc)?;
                self.after_effects_of(&args[2..], overflows)
            }
            Numeric::Infinity(ty) => {
                self.fixed_arguments(loc).map(|[]| self.scalar(Scalar::Float(f64::INFINITY), ty, loc))?
            }
            Numeric::Nan(ty) => self.fixed_arguments(loc).map(|[_]| self.scalar(Scalar::Float(f64::NAN), ty, loc))?,
            Numeric::Test(test) => {
                let [value] = self.fixed_arguments(loc)?;
                let value = self.float_operand(value, &mut setup)?;
                self.float_test(test, value, loc)?
            }
            Numeric::Classify => {
                let [nan, infinite, normal, subnormal, zero, value] = self.fixed_arguments(loc)?;
                let value = self.float_operand(value, &mut setup)?;
                let mut class = self.conditional(value, subnormal, zero, loc)?;
                for (test, answer) in [(Test::Normal, normal), (Test::Infinite, infinite), (Test::Nan, nan)] {
                    let holds = self.float_test(test, value, loc)?;
                    class = self.conditional(holds, answer, class, loc)?;
                }
                class
            }
            Numeric::Compare(op) => self.fixed_arguments(loc).and_then(|[a, b]| self.binary(op, a, b, loc))?,
            Numeric::LessOrGreater | Numeric::Unordered => {
                let [a, b] = self.fixed_arguments(loc)?;
                let (a, b) = (self.float_operand(a, &mut setup)?, self.float_operand(b, &mut setup)?);
                let (first, second) = match numeric {
                    Numeric::Unordered => (self.float_test(Test::Nan, a, loc)?, self.float_test(Test::Nan, b, loc)?),
                    _ => (self.binary(BinaryOp::Lt, a, b, loc)?, self.binary(BinaryOp::Gt, a, b, loc)?),
                };
                self.binary(BinaryOp::Or, first, second, loc)?
            }
        };
        Ok(self.after(&setup, result))
    }

    /// A call of `name` on one argument of type `kind`, or `fold` of it if it is constant.
    fn bit_function(
        &mut self,
        name: &str,
        kind: IntKind,
        result: Type,
        loc: Loc,
        fold: impl Fn(u64) -> u64,
    ) -> Parsed<ExprId> {
        let [operand] = self.fixed_arguments(loc)?;
        self.check_conversion(operand, Type::int(kind), None);
        let operand = self.convert_as_if_assigned(operand, Type::int(kind), "pass")?;
        match self.integer_constant(operand, self.in_static_initializer) {
            Some(value) => Ok(self.int(fold(value as u64), result, loc)),
            None => self.call_library(name, vec![operand], loc),
        }
    }

    fn float_operand(&mut self, operand: ExprId, setup: &mut Vec<ExprId>) -> Parsed<ExprId> {
        let ty = if self.types.is_float(self.ty(operand)) { self.ty(operand) } else { Type::DOUBLE };
        let value = self.convert_as_if_assigned(operand, ty, "pass")?;
        Ok(self.share(value, setup))
    }

    fn float_test(&mut self, test: Test, value: ExprId, loc: Loc) -> Parsed<ExprId> {
        use BinaryOp::{And, Eq, Ge, Gt, Le, Lt, Ne, Or, Sub};
        let ty = self.ty(value);
        // `value above bound`, joined with `value below -bound`.
        let mut both_signs = |above, join, below, bound: f64| {
            let [high, low] = [bound, -bound].map(|bound| self.scalar(Scalar::Float(bound), ty, loc));
            let (first, second) = (self.binary(above, value, high, loc)?, self.binary(below, value, low, loc)?);
            self.binary(join, first, second, loc)
        };
        match test {
            Test::Nan => self.binary(Ne, value, value, loc),
            Test::Infinite => both_signs(Eq, Or, Eq, f64::INFINITY),
            Test::InfiniteSign => both_signs(Eq, Sub, Eq, f64::INFINITY),
            Test::Finite => both_signs(Lt, And, Gt, f64::INFINITY),
            Test::Normal => {
                let least = if ty == Type::FLOAT { f32::MIN_POSITIVE.into() } else { f64::MIN_POSITIVE };
                let (is_large, is_finite) = (both_signs(Ge, Or, Le, least)?, both_signs(Lt, And, Gt, f64::INFINITY)?);
                self.binary(And, is_large, is_finite, loc)
            }
            Test::SignBit => match self.evaluate(value, false) {
                Some(Constant::Scalar(Scalar::Float(value))) => {
                    Ok(self.int(value.is_sign_negative().into(), Type::INT, loc))
                }
                _ => self.call_library("__tandem_signbit", vec![value], loc),
            },
        }
    }

    /// -1 if `value` is negative, and otherwise 0: what the bits above its own would be.
    fn high_part(&mut self, value: ExprId, loc: Loc) -> Parsed<ExprId> {
        let zero = self.int(0, Type::INT, loc);
        if !self.types.is_signed(self.ty(value)) {
            return Ok(zero);
        }
        let is_negative = self.binary(BinaryOp::Lt, value, zero, loc)?;
        self.unary(Some(UnaryOp::Negate), is_negative, loc)
    }

    /// What the library's `__tandem_product_range` gives, for operands that are constants.
    fn range_of_known_product(&mut self, a: ExprId, b: ExprId, word: Type) -> Option<i128> {
        let word_bits = 8 * self.types.size_of(word);
        let [a, b] = [a, b].map(|operand| {
            let bits = self.known_value(operand)?.bits()?;
            let is_negative = self.types.is_signed(self.ty(operand)) && (bits as i128) < 0;
            Some((if is_negative { bits.wrapping_neg() } else { bits }, is_negative))
        });
        let ((a, is_a_negative), (b, is_b_negative)) = (a?, b?);
        let largest = u128::MAX >> (u128::BITS - word_bits);
        Some(match a.checked_mul(b) {
            Some(0) => 0,
            Some(size) if is_a_negative == is_b_negative && size <= largest => 0,
            Some(size) if is_a_negative != is_b_negative && size <= largest / 2 + 1 => -1,
            _ => 1,
        })
    }

    /// `a op b` wrapped to type `ty`, and whether that differs from the exact result. The exact result is held as
    /// a word of its low bits and a small number for the bits above. A word has 64 bits, or 128 if a type has.
    fn checked_arithmetic(
        &mut self,
        op: BinaryOp,
        operands: [ExprId; 2],
        ty: Type,
        setup: &mut Vec<ExprId>,
        loc: Loc,
    ) -> Parsed<(ExprId, ExprId)> {
        if !self.types.is_integer(ty) {
            return self.fail(loc, format!("the result of this builtin must be an integer, not `{}`", self.show(ty)));
        }
        let [a, b] =
            operands.map(|operand| self.integer_value(operand, "an operand").map(|value| self.share(value, setup)));
        let (a, b) = (a?, b?);
        let types = [self.ty(a), self.ty(b)];
        let needs_int128 = types.into_iter().chain([ty]).any(|ty| self.types.is_int128(ty));
        let (word, signed_word) = match needs_int128 {
            true => (Type::UNSIGNED_INT128, Type::INT128),
            false => (Type::UNSIGNED_LONG_LONG, Type::LONG_LONG),
        };
        let [wide_a, wide_b] = [a, b].map(|operand| self.convert(operand, word));
        let low = self.binary(op, wide_a, wide_b, loc)?;
        let low = self.share(low, setup);
        let high = if types.iter().all(|&ty| 2 * self.types.size_of(ty) <= self.types.size_of(word)) {
            let can_be_negative = op == BinaryOp::Sub || types.iter().any(|&ty| self.types.is_signed(ty));
            let exact = if can_be_negative { self.convert(low, signed_word) } else { low };
            self.high_part(exact, loc)?
        } else {
            let (high_a, high_b) = (self.high_part(a, loc)?, self.high_part(b, loc)?);
            if let Some(range) = self.range_of_known_product(a, b, word).filter(|_| op == BinaryOp::Mul) {
                self.scalar(Scalar::Int(range as u128), Type::INT, loc)
            } else if op == BinaryOp::Mul && needs_int128 {
                let first = self.split_halves(wide_a, loc);
                let second = self.split_halves(wide_b, loc);
                let args = [&first[..], &[high_a], &second, &[high_b]].concat();
                self.call_library("__tandem_product_range128", args, loc)?
            } else if op == BinaryOp::Mul {
                self.call_library("__tandem_product_range", vec![wide_a, high_a, wide_b, high_b], loc)?
            } else {
                let (lesser, greater) = if op == BinaryOp::Add { (low, wide_a) } else { (wide_a, wide_b) };
                let (high, carry) =
                    (self.binary(op, high_a, high_b, loc)?, self.binary(BinaryOp::Lt, lesser, greater, loc)?);
                self.binary(op, high, carry, loc)?
            }
        };
        let wrapped = self.convert(low, ty);
        let (wrapped_low, wrapped_high) = (self.convert(wrapped, word), self.high_part(wrapped, loc)?);
        let (low_differs, high_differs) =
            (self.binary(BinaryOp::Ne, wrapped_low, low, loc)?, self.binary(BinaryOp::Ne, wrapped_high, high, loc)?);
        let overflows = self.binary(BinaryOp::Or, low_differs, high_differs, loc)?;
        Ok((wrapped, self.convert(overflows, Type::BOOL)))
    }
}
