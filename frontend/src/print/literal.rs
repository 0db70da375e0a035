//! Numbers and strings as C.

use crate::types::{Shape, Type, Types};

/// An integer, held as Clight holds it, with the type that `ty` is promoted to.
pub(super) fn integer(types: &Types, value: u64, ty: Type) -> String {
    match (types.shape(ty), value as i64) {
        (Shape::Int { size: 8, signed: true }, i64::MIN) => format!("(-{}LL - 1)", i64::MAX),
        (Shape::Int { size: 8, signed: true }, value) => format!("{value}LL"),
        (Shape::Int { size: 8, signed: false }, _) => format!("{value}ULL"),
        (Shape::Int { size: 4, signed: false } | Shape::Pointer, _) => format!("{value}U"),
        (_, -0x8000_0000) => format!("(-{} - 1)", i32::MAX),
        (_, value) => value.to_string(),
    }
}

pub(super) fn float(value: f64, ty: Type) -> String {
    let (sign, size) = (if value.is_sign_negative() { "-" } else { "" }, value.abs());
    let suffix = match ty.unqualified() {
        Type::FLOAT => "f",
        Type::LONG_DOUBLE => "l",
        _ => "",
    };
    match suffix {
        _ if value.is_nan() => format!("{sign}__builtin_nan{suffix}(\"\")"),
        _ if value.is_infinite() => format!("{sign}__builtin_inf{suffix}()"),
        "f" => format!("{sign}{:?}f", size as f32),
        _ => format!("{sign}{size:?}{}", suffix.to_uppercase()),
    }
}

pub(super) fn string(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        match byte {
            b'\n' => text += "\\n",
            b'\t' => text += "\\t",
            b'"' | b'\\' => text.extend(['\\', byte.into()]),
            // Two question marks can start a trigraph.
            b'?' if text.ends_with('?') => text += "\\?",
            b' '..=b'~' => text.push(byte.into()),
            _ => text += &format!("\\{byte:03o}"),
        }
    }
    text + "\""
}
