//! Pure services: calls whose result depends only on their arguments, so that they stay out of the trace.
//!
//! The mathematics is the `libm` crate's and not the host's, which gives the same bits on every machine.

mod digits;
mod errors;
mod parse;

use tandem_midend::address_map::ByteOrder;
use tandem_midend::value::Type;

use self::Service::*;
use self::digits::{Digits, Rounding};
use crate::calls::{MAX_ARGUMENTS, Param};
use crate::memory::{BadAccess, Memory};

/// What a pure service computes. An engine may call the plain functions directly.
#[derive(Clone, Copy, Debug)]
pub enum Service {
    Double1(fn(f64) -> f64),
    Double2(fn(f64, f64) -> f64),
    Double3(fn(f64, f64, f64) -> f64),
    Float1(fn(f32) -> f32),
    Float2(fn(f32, f32) -> f32),
    Float3(fn(f32, f32, f32) -> f32),
    Bessel(fn(i32, f64) -> f64),
    /// `remquo`, with the quotient stored as an `int`.
    RemainderAndQuotient,
    /// Writes a magnitude's decimal digits, rounded to so many significant ones, without trailing zeros. The result
    /// is their count plus 1024 times the place of the decimal point, counted from before the first digit.
    SignificantDigits,
    /// The same, rounded to so many places after the point.
    FixedDigits,
    /// The double nearest to an unsigned decimal or hexadecimal number; NaN for any other text.
    ParseDouble,
    ParseFloat,
    /// Writes the description of an error number, or its name if the second argument is not 0. The result is the
    /// count of bytes, negated if there is no such error.
    ErrorText,
}

pub(crate) const SERVICES: &[(u32, &str, Service)] = &[
    (256, "significant_digits", SignificantDigits),
    (257, "fixed_digits", FixedDigits),
    (258, "parse_double", ParseDouble),
    (259, "parse_float", ParseFloat),
    (260, "error_text", ErrorText),
    (272, "acos", Double1(libm::acos)),
    (273, "acosh", Double1(libm::acosh)),
    (274, "asin", Double1(libm::asin)),
    (275, "asinh", Double1(libm::asinh)),
    (276, "atan", Double1(libm::atan)),
    (277, "atanh", Double1(libm::atanh)),
    (278, "cbrt", Double1(libm::cbrt)),
    (279, "cos", Double1(libm::cos)),
    (280, "cosh", Double1(libm::cosh)),
    (281, "erf", Double1(libm::erf)),
    (282, "erfc", Double1(libm::erfc)),
    (283, "exp", Double1(libm::exp)),
    (284, "exp2", Double1(libm::exp2)),
    (285, "exp10", Double1(libm::exp10)),
    (286, "expm1", Double1(libm::expm1)),
    (287, "lgamma", Double1(libm::lgamma)),
    (288, "log", Double1(libm::log)),
    (289, "log10", Double1(libm::log10)),
    (290, "log1p", Double1(libm::log1p)),
    (291, "log2", Double1(libm::log2)),
    (292, "sin", Double1(libm::sin)),
    (293, "sinh", Double1(libm::sinh)),
    (294, "tan", Double1(libm::tan)),
    (295, "tanh", Double1(libm::tanh)),
    (296, "tgamma", Double1(libm::tgamma)),
    (297, "j0", Double1(libm::j0)),
    (298, "j1", Double1(libm::j1)),
    (299, "y0", Double1(libm::y0)),
    (300, "y1", Double1(libm::y1)),
    (301, "sqrt", Double1(libm::sqrt)),
    (320, "atan2", Double2(libm::atan2)),
    (321, "fmod", Double2(libm::fmod)),
    (322, "hypot", Double2(libm::hypot)),
    (323, "pow", Double2(libm::pow)),
    (324, "remainder", Double2(libm::remainder)),
    (336, "fma", Double3(libm::fma)),
    (337, "jn", Bessel(libm::jn)),
    (338, "yn", Bessel(libm::yn)),
    (339, "remquo", RemainderAndQuotient),
    (400, "acosf", Float1(libm::acosf)),
    (401, "acoshf", Float1(libm::acoshf)),
    (402, "asinf", Float1(libm::asinf)),
    (403, "asinhf", Float1(libm::asinhf)),
    (404, "atanf", Float1(libm::atanf)),
    (405, "atanhf", Float1(libm::atanhf)),
    (406, "cbrtf", Float1(libm::cbrtf)),
    (407, "cosf", Float1(libm::cosf)),
    (408, "coshf", Float1(libm::coshf)),
    (409, "erff", Float1(libm::erff)),
    (410, "erfcf", Float1(libm::erfcf)),
    (411, "expf", Float1(libm::expf)),
    (412, "exp2f", Float1(libm::exp2f)),
    (413, "exp10f", Float1(libm::exp10f)),
    (414, "expm1f", Float1(libm::expm1f)),
    (415, "lgammaf", Float1(libm::lgammaf)),
    (416, "logf", Float1(libm::logf)),
    (417, "log10f", Float1(libm::log10f)),
    (418, "log1pf", Float1(libm::log1pf)),
    (419, "log2f", Float1(libm::log2f)),
    (420, "sinf", Float1(libm::sinf)),
    (421, "sinhf", Float1(libm::sinhf)),
    (422, "tanf", Float1(libm::tanf)),
    (423, "tanhf", Float1(libm::tanhf)),
    (424, "tgammaf", Float1(libm::tgammaf)),
    (429, "sqrtf", Float1(libm::sqrtf)),
    (448, "atan2f", Float2(libm::atan2f)),
    (449, "fmodf", Float2(libm::fmodf)),
    (450, "hypotf", Float2(libm::hypotf)),
    (451, "powf", Float2(libm::powf)),
    (452, "remainderf", Float2(libm::remainderf)),
    (464, "fmaf", Float3(libm::fmaf)),
];

impl Service {
    pub(crate) fn signature(self) -> (&'static [Param], Type) {
        const INT: Param = Param::Scalar(Type::I32);
        const FLOAT: Param = Param::Scalar(Type::F32);
        const DOUBLE: Param = Param::Scalar(Type::F64);
        match self {
            Double1(_) => (&[DOUBLE], Type::F64),
            Double2(_) => (&[DOUBLE; 2], Type::F64),
            Double3(_) => (&[DOUBLE; 3], Type::F64),
            Float1(_) => (&[FLOAT], Type::F32),
            Float2(_) => (&[FLOAT; 2], Type::F32),
            Float3(_) => (&[FLOAT; 3], Type::F32),
            Bessel(_) => (&[INT, DOUBLE], Type::F64),
            RemainderAndQuotient => (&[DOUBLE, DOUBLE, Param::Output], Type::F64),
            SignificantDigits | FixedDigits => (&[DOUBLE, INT, Param::Output], Type::I32),
            ParseDouble => (&[Param::Bytes], Type::F64),
            ParseFloat => (&[Param::Bytes], Type::F32),
            ErrorText => (&[INT, INT, Param::Output], Type::I32),
        }
    }

    #[inline]
    pub(crate) fn run<M: Memory + ?Sized>(self, memory: &mut M, args: [u64; MAX_ARGUMENTS]) -> Result<u64, BadAccess> {
        let double = |index: usize| f64::from_bits(args[index]);
        let float = |index: usize| f32::from_bits(args[index] as u32);
        let size = |index: usize| args[index] as u32 as usize;
        Ok(match self {
            Double1(function) => function(double(0)).to_bits(),
            Double2(function) => function(double(0), double(1)).to_bits(),
            Double3(function) => function(double(0), double(1), double(2)).to_bits(),
            Float1(function) => function(float(0)).to_bits().into(),
            Float2(function) => function(float(0), float(1)).to_bits().into(),
            Float3(function) => function(float(0), float(1), float(2)).to_bits().into(),
            Bessel(function) => function(args[0] as i32, double(1)).to_bits(),
            RemainderAndQuotient => {
                let (remainder, quotient) = libm::remquo(double(0), double(1));
                let bytes = match memory.byte_order() {
                    ByteOrder::Little => quotient.to_le_bytes(),
                    ByteOrder::Big => quotient.to_be_bytes(),
                };
                memory.write(args[2], &bytes[..size(3).min(bytes.len())])?;
                remainder.to_bits()
            }
            SignificantDigits | FixedDigits => {
                let rounding = if matches!(self, FixedDigits) { Rounding::Places } else { Rounding::Significant };
                let mut digits = Digits::default();
                digits.set(double(0), rounding(args[1] as u32));
                let count = digits.text.len().min(size(3));
                memory.write(args[2], &digits.text[..count])?;
                u64::from((digits.point * 1024 + count as i32) as u32)
            }
            ParseDouble => parse::double(&memory.read(args[0], size(1))?).to_bits(),
            ParseFloat => parse::float(&memory.read(args[0], size(1))?).to_bits().into(),
            ErrorText => {
                let found = errors::text(args[0] as i32, args[1] as u32 != 0);
                let text = found.as_deref().unwrap_or_else(|unknown| unknown);
                let count = text.len().min(size(3));
                memory.write(args[2], &text.as_bytes()[..count])?;
                u64::from(if found.is_ok() { count as u32 } else { (count as u32).wrapping_neg() })
            }
        })
    }
}
