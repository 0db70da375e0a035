//! The values of numbers, character constants and string literals.

use crate::diagnostic::Flaw;
use crate::options::{LayoutFlags, Options};
use crate::target::Target;
use crate::types::{FloatKind, IntKind};
use crate::warnings::Warning;

/// A number, and whether it has the imaginary suffix of GNU C.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Int { value: u64, kind: IntKind, has_unsigned_suffix: bool, imaginary: bool },
    Float { value: f64, kind: FloatKind, imaginary: bool },
}

/// The value of a preprocessing number, and any flaw in it.
pub(crate) fn number(spelling: &[u8], target: Target) -> Result<(Number, Option<Flaw>), String> {
    if spelling.contains(&b'\'') {
        return number(&spelling.iter().copied().filter(|&byte| byte != b'\'').collect::<Vec<_>>(), target);
    }
    let (radix, text) = match spelling {
        [b'0', b'x' | b'X', rest @ ..] => (16, rest),
        [b'0', b'b' | b'B', rest @ ..] => (2, rest),
        [b'0', ..] => (8, spelling),
        _ => (10, spelling),
    };
    let (digits, suffix) = text.split_at(count_digits(text, radix.max(10)));
    let invalid = || format!("`{}` is not a valid number", String::from_utf8_lossy(spelling));
    match (radix, suffix.first()) {
        (8 | 10, Some(b'.' | b'e' | b'E')) => return float(text, 10).ok_or_else(invalid),
        (16, Some(b'.' | b'p' | b'P')) => return float(text, 16).ok_or_else(invalid),
        _ if digits.is_empty() => return Err(invalid()),
        _ => {}
    }
    let mut value = 0u64;
    let mut flaw = None;
    for &digit in digits {
        let digit = char::from(digit).to_digit(radix).ok_or_else(invalid)?;
        let next = u128::from(value) * u128::from(radix) + u128::from(digit);
        if next > u64::MAX.into() {
            flaw = Some(Flaw::Doubtful(
                Warning::Unnamed,
                "this integer constant does not fit in 64 bits, and loses the others",
            ));
        }
        value = next as u64;
    }
    let (mut unsigned, mut longs, mut imaginary) = (false, 0, false);
    let mut rest = suffix;
    while !rest.is_empty() {
        match rest {
            [b'u' | b'U', after @ ..] if !unsigned => (unsigned, rest) = (true, after),
            [b'l', b'l', after @ ..] | [b'L', b'L', after @ ..] if longs == 0 => (longs, rest) = (2, after),
            [b'l' | b'L', after @ ..] if longs == 0 => (longs, rest) = (1, after),
            [b'i' | b'I' | b'j' | b'J', after @ ..] if !imaginary => (imaginary, rest) = (true, after),
            _ => return Err(invalid()),
        }
    }
    let fits = |kind: IntKind| value.leading_zeros() + 8 * kind.size(target) >= 64 + u32::from(kind.is_signed(target));
    let kind = [IntKind::Int, IntKind::Long, IntKind::LongLong][longs..].iter().find_map(|&kind| {
        let as_unsigned = || Some(kind.to_unsigned()).filter(|&kind| (unsigned || radix != 10) && fits(kind));
        if !unsigned && fits(kind) { Some(kind) } else { as_unsigned() }
    });
    let kind = kind.unwrap_or_else(|| {
        let (kind, doubt) = if IntKind::Int128.exists(target) {
            (IntKind::Int128, "this integer constant is too large for `long long`; it may lack the suffix `U`")
        } else {
            (IntKind::UnsignedLongLong, "this integer constant fits no signed type, so it is unsigned")
        };
        flaw = flaw.or(Some(Flaw::Doubtful(Warning::Unnamed, doubt)));
        kind
    });
    Ok((Number::Int { value, kind, has_unsigned_suffix: unsigned, imaginary }, flaw))
}

fn count_digits(text: &[u8], radix: u32) -> usize {
    text.iter().take_while(|&&byte| char::from(byte).is_digit(radix)).count()
}

fn float(text: &[u8], radix: u32) -> Option<(Number, Option<Flaw>)> {
    let mut end = count_digits(text, radix);
    if text.get(end) == Some(&b'.') {
        end += 1 + count_digits(&text[end + 1..], radix);
    }
    let mantissa_end = end;
    if text.get(end).map(u8::to_ascii_lowercase) == Some(if radix == 16 { b'p' } else { b'e' }) {
        end += 1 + usize::from(matches!(text.get(end + 1), Some(b'+' | b'-')));
        end += count_digits(&text[end..], 10);
    }
    let mut suffix = text[end..].to_ascii_lowercase();
    let imaginary = suffix.iter().position(|byte| b"ij".contains(byte)).map(|index| suffix.remove(index)).is_some();
    let kind = match &suffix[..] {
        b"" | b"d" | b"f64" | b"f32x" => FloatKind::Double,
        b"f" | b"f32" => FloatKind::Float,
        b"l" => FloatKind::LongDouble,
        _ => return None,
    };
    let text = str::from_utf8(&text[..end]).ok()?;
    let value: f64 = match (radix, kind) {
        (16, _) => hexadecimal_float(&text[..mantissa_end], text.get(mantissa_end + 1..)?, kind)?,
        (_, FloatKind::Float) => text.parse::<f32>().ok()?.into(),
        _ => text.parse().ok()?,
    };
    // gcc's `long double` has a wider range.
    let range_warning = if kind == FloatKind::LongDouble { Warning::LongDoubleRange } else { Warning::Overflow };
    let flaw = if value.is_infinite() {
        Some(Flaw::Doubtful(range_warning, "this constant is too large for its type, so it is infinite"))
    } else if value == 0.0 && text[..mantissa_end].contains(|digit| digit != '0' && digit != '.') {
        Some(Flaw::Doubtful(range_warning, "this constant is too small for its type, so it is zero"))
    } else {
        None
    };
    Some((Number::Float { value, kind, imaginary }, flaw))
}

/// Rounds once, to nearest and then to even, at the precision of `kind`.
fn hexadecimal_float(mantissa: &str, exponent: &str, kind: FloatKind) -> Option<f64> {
    let mut exponent = exponent.parse::<f64>().ok().filter(|_| mantissa != ".")?.clamp(-1e12, 1e12) as i64;
    let mut bits = 0u128;
    let mut in_fraction = false;
    for character in mantissa.chars() {
        let Some(digit) = character.to_digit(16) else {
            in_fraction = true;
            continue;
        };
        if bits >> 100 == 0 {
            bits = bits << 4 | u128::from(digit);
        } else {
            // Digits this far down only matter for breaking a tie.
            bits |= u128::from(digit != 0);
            exponent += 4;
        }
        exponent -= 4 * i64::from(in_fraction);
    }
    let (precision, least_exponent) = if kind == FloatKind::Float { (24, -149) } else { (53, -1074) };
    let excess = (i64::from(128 - bits.leading_zeros()) - precision).max(least_exponent - exponent);
    if excess > 0 {
        let shift = excess.min(120) as u32;
        bits = (bits + (1 << (shift - 1)) - 1 + (bits >> shift & 1)) >> shift;
        exponent += excess;
    }
    // Two exact steps, since the whole power of two may be out of range.
    let exponent = exponent.min(2000);
    let power = |exponent: i64| f64::from_bits(((exponent + 1023) as u64) << 52);
    let value = bits as f64 * power(exponent / 2) * power(exponent - exponent / 2);
    Some(if kind == FloatKind::Float { f64::from(value as f32) } else { value })
}

/// What the prefix of a character constant or string literal says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Plain,
    Utf8,
    Utf16,
    Utf32,
    Wide,
}

impl Encoding {
    /// The encoding of a literal, and the text between its quotes.
    pub fn split(spelling: &[u8]) -> (Self, &[u8]) {
        let (encoding, prefix) = match spelling {
            [b'u', b'8', ..] => (Self::Utf8, 2),
            [b'u', ..] => (Self::Utf16, 1),
            [b'U', ..] => (Self::Utf32, 1),
            [b'L', ..] => (Self::Wide, 1),
            _ => (Self::Plain, 0),
        };
        (encoding, &spelling[prefix + 1..spelling.len() - 1])
    }

    /// The encoding that a literal with this prefix has under these flags.
    #[must_use]
    pub fn under(self, layout: LayoutFlags) -> Self {
        if self == Self::Wide && layout.short_wchar { Self::Utf16 } else { self }
    }

    /// The type of a string's elements.
    pub fn unit(self) -> IntKind {
        match self {
            Self::Plain | Self::Utf8 => IntKind::Char,
            Self::Utf16 => IntKind::UnsignedShort,
            Self::Utf32 => IntKind::UnsignedInt,
            Self::Wide => IntKind::Int,
        }
    }

    fn greatest_unit(self) -> u32 {
        match self {
            Self::Plain | Self::Utf8 => u8::MAX.into(),
            Self::Utf16 => u16::MAX.into(),
            Self::Utf32 | Self::Wide => u32::MAX,
        }
    }

    fn encode(self, character: char, units: &mut Vec<u32>) {
        match self {
            Self::Plain | Self::Utf8 => units.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
            Self::Utf16 => units.extend(character.encode_utf16(&mut [0; 2]).iter().map(|&unit| u32::from(unit))),
            Self::Utf32 | Self::Wide => units.push(character.into()),
        }
    }
}

/// The character that starts `text` if it is UTF-8.
pub(crate) fn leading_character(text: &[u8]) -> Option<char> {
    text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}

/// The character that `\uXXXX` or `\UXXXXXXXX` at the start of `text` names, and the length of that name.
pub(crate) fn universal_character(text: &[u8]) -> Option<(char, usize)> {
    let length = match text {
        [b'\\', b'u', ..] => 6,
        [b'\\', b'U', ..] => 10,
        _ => return None,
    };
    let code =
        text.get(2..length)?.iter().try_fold(0, |code, &digit| Some(code << 4 | char::from(digit).to_digit(16)?));
    Some((char::from_u32(code?)?, length))
}

/// The value of the digits of a numeric escape. If it is too large for a code unit, sets `flaw` and gives its low bits.
fn numeric_escape(digits: &[u8], radix: u32, encoding: Encoding, flaw: &mut Option<Flaw>) -> u32 {
    let mut value = 0u32;
    for digit in digits.iter().filter_map(|&digit| char::from(digit).to_digit(radix)) {
        let next = u64::from(value) * u64::from(radix) + u64::from(digit);
        if next > encoding.greatest_unit().into() {
            *flaw = flaw.or(Some(Flaw::Doubtful(
                Warning::Unnamed,
                "an escape is too large for its character, and loses its high bits",
            )));
        }
        value = next as u32;
    }
    value
}

/// Appends the code units that the text between a literal's quotes stands for. They may exceed the unit's width.
pub(crate) fn decode(mut text: &[u8], encoding: Encoding, units: &mut Vec<u32>) -> Result<Option<Flaw>, &'static str> {
    let mut flaw = None;
    while let Some(&first) = text.first() {
        let (unit, length) = match text {
            [b'\\', b'u' | b'U', ..] => {
                let (character, length) = universal_character(text).ok_or("invalid universal character name")?;
                if character < '\u{A0}' && !matches!(character, '$' | '@' | '`') {
                    flaw = Some(Flaw::Forbidden("a universal character name cannot name a basic or control character"));
                }
                encoding.encode(character, units);
                text = &text[length..];
                continue;
            }
            [b'\\', b'x', rest @ ..] => match count_digits(rest, 16) {
                0 => return Err("`\\x` needs hexadecimal digits after it"),
                count => (numeric_escape(&rest[..count], 16, encoding, &mut flaw), count + 2),
            },
            [b'\\', b'0'..=b'7', ..] => {
                let count = count_digits(&text[1..text.len().min(4)], 8);
                (numeric_escape(&text[1..=count], 8, encoding, &mut flaw), count + 1)
            }
            [b'\\', letter, ..] => {
                let control =
                    memchr::memchr(*letter, b"abefnrtvE").map(|index| b"\x07\x08\x1b\x0c\n\r\t\x0b\x1b"[index]);
                if control.is_none() && !b"\\'\"?([{%".contains(letter) {
                    flaw = flaw.or(Some(Flaw::Doubtful(
                        Warning::Unnamed,
                        "an escape is unknown, so its backslash is dropped",
                    )));
                }
                (control.unwrap_or(*letter).into(), 2)
            }
            [0x80..=0xFF, ..] if encoding.unit() != IntKind::Char => {
                let character = leading_character(text);
                encoding.encode(character.unwrap_or(first.into()), units);
                text = &text[character.map_or(1, char::len_utf8)..];
                continue;
            }
            _ => (first.into(), 1),
        };
        units.push(unit);
        text = &text[length..];
    }
    Ok(flaw)
}

/// The bytes of a narrow string literal, without a terminator.
pub(crate) fn narrow_string(spelling: &[u8]) -> Result<Vec<u8>, &'static str> {
    let mut units = Vec::new();
    decode(Encoding::split(spelling).1, Encoding::Plain, &mut units)?;
    Ok(units.into_iter().map(|unit| unit as u8).collect())
}

/// A string literal for `bytes`.
pub(crate) fn quoted(bytes: &[u8]) -> Vec<u8> {
    let mut text = vec![b'"'];
    for &byte in bytes {
        match byte {
            b'"' | b'\\' | b'\n' | b'\r' => text.extend(byte.escape_ascii()),
            _ => text.push(byte),
        }
    }
    text.push(b'"');
    text
}

/// The value and type of a character constant, and any flaw in it.
pub(crate) fn character(spelling: &[u8], options: &Options) -> Result<(i64, IntKind, Option<Flaw>), &'static str> {
    let (prefix, text) = Encoding::split(spelling);
    let encoding = prefix.under(options.layout);
    let mut units = Vec::new();
    let flaw = decode(text, encoding, &mut units)?;
    let &last = units.last().ok_or("empty character constant")?;
    let excess = match (units.len(), encoding) {
        (1, _) => None,
        (2..=4, Encoding::Plain) => {
            Some(Flaw::Doubtful(Warning::Multichar, "this constant has several characters; a string has double quotes"))
        }
        _ => Some(Flaw::Doubtful(
            Warning::Unnamed,
            "this constant has more characters than its type holds; a string has double quotes",
        )),
    };
    let (value, kind) = match encoding {
        Encoding::Plain if units.len() == 1 && !options.target.unsigned_char => ((last as i8).into(), IntKind::Int),
        Encoding::Plain => {
            (units.iter().fold(0, |value, &unit| value << 8 | i32::from(unit as u8)).into(), IntKind::Int)
        }
        Encoding::Utf8 => ((last as u8).into(), IntKind::UnsignedChar),
        Encoding::Utf16 => ((last as u16).into(), encoding.unit()),
        Encoding::Utf32 => (last.into(), encoding.unit()),
        Encoding::Wide => ((last as i32).into(), encoding.unit()),
    };
    Ok((value, kind, flaw.or(excess)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn float_value(text: &str) -> f64 {
        match number(text.as_bytes(), Target::default()) {
            Ok((Number::Float { value, .. }, _)) => value,
            other => panic!("{text}: {other:?}"),
        }
    }

    #[test]
    fn hexadecimal_floats_round_once_to_even() {
        assert_eq!(float_value("0x1.8p1"), 3.0);
        assert_eq!(float_value("0x1.fffffffffffffp1023"), f64::MAX);
        assert_eq!(float_value("0x1p-1074"), f64::from_bits(1));
        assert_eq!(float_value("0x1p-1075"), 0.0);
        assert_eq!(float_value("0x1.000001p0f"), 1.0);
        assert_eq!(float_value("0x1.00000100000000000000000000000000001p0f"), f64::from(1.0 + f32::EPSILON));
        assert_eq!(float_value("0x1p99999999999999999999"), f64::INFINITY);
    }

    #[test]
    fn malformed_numbers_are_refused() {
        for text in ["0x", "09", "0b2", "1e", "1e+", "0x1.0", "0x.p1", "1uu", "1lL", "1.0q"] {
            assert!(number(text.as_bytes(), Target::default()).is_err(), "{text}");
        }
    }
}
