//! Decimal and hexadecimal text to the nearest float, for `strtod`. The guest has found where the number ends.

use std::str::FromStr;

pub fn double(text: &[u8]) -> f64 {
    let value = match text {
        [b'0', b'x' | b'X', rest @ ..] => hexadecimal(rest, 52, 1023).map(f64::from_bits),
        _ => decimal(text),
    };
    value.unwrap_or(f64::NAN)
}

pub fn float(text: &[u8]) -> f32 {
    let value = match text {
        [b'0', b'x' | b'X', rest @ ..] => hexadecimal(rest, 23, 127).map(|bits| f32::from_bits(bits as u32)),
        _ => decimal(text),
    };
    value.unwrap_or(f32::NAN)
}

fn decimal<F: FromStr>(text: &[u8]) -> Option<F> {
    str::from_utf8(text).ok()?.parse().ok()
}

/// The bits of the nearest value in the IEEE format with so many fraction bits and this exponent bias.
fn hexadecimal(text: &[u8], fraction_bits: i64, bias: i64) -> Option<u64> {
    let text = str::from_utf8(text).ok()?;
    let (digits, power) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    // As a float, an exponent of any length parses, and the conversion saturates.
    let mut exponent = i64::from(power.parse::<f64>().ok()? as i32) - 4 * fraction.len() as i64;
    let mut mantissa = 0u64;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        if mantissa >> 60 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            // Digits this far down only break ties.
            mantissa |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    if mantissa == 0 {
        return Some(0);
    }

    let infinity = ((2 * bias + 1) as u64) << fraction_bits;
    let log2 = (exponent + i64::from(mantissa.ilog2())).max(1 - bias);
    if log2 > bias {
        return Some(infinity);
    }
    let excess_bits = log2 - fraction_bits - exponent;
    let rounded = if excess_bits <= 0 {
        mantissa << -excess_bits
    } else {
        let (wide, shift) = (u128::from(mantissa), excess_bits.min(100));
        ((wide + (1 << (shift - 1)) - 1 + (wide >> shift & 1)) >> shift) as u64
    };
    // The leading bit adds one to the exponent field, and a carry out of the fraction adds another.
    Some((((log2 + bias - 1) as u64) << fraction_bits) + rounded)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hexadecimal_rounds_to_nearest_even() {
        assert_eq!(double(b"0x1.8p1"), 3.0);
        assert_eq!(double(b"0x.1"), 0.0625);
        assert_eq!(double(b"0x1.00000000000008"), 1.0);
        assert_eq!(double(b"0x1.000000000000080000000001"), 1.0 + f64::EPSILON);
        assert_eq!(float(b"0x1.000003p0"), 1.0 + 2.0 * f32::EPSILON);
    }

    #[test]
    fn hexadecimal_reaches_both_ends_of_the_range() {
        assert_eq!(double(b"0x1p-1074"), 5e-324);
        assert_eq!(double(b"0x1p-1075"), 0.0);
        assert_eq!(double(b"0x1.1p-1075"), 5e-324);
        assert_eq!(double(b"0x1.fffffffffffffp1023"), f64::MAX);
        assert_eq!(double(b"0x1.fffffffffffff8p1023"), f64::INFINITY);
        assert_eq!(double(b"0x1p99999999999999999999"), f64::INFINITY);
        assert_eq!(double(b"0x1p-99999999999999999999"), 0.0);
    }

    #[test]
    fn other_text_is_nan() {
        assert!(double(b"").is_nan() && double(b"0xg").is_nan() && float(b"\xff").is_nan());
    }
}
