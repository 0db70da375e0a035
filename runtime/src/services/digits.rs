//! A double's decimal digits, exactly rounded (ties to even), for `printf`.
//!
//! Everyday values and precisions are scaled exactly in 128 bits. The rest go through the standard library.

use smallvec::SmallVec;

/// No double has more significant digits, or more places after the point.
const MAX_SIGNIFICANT: u32 = 767;
const MAX_PLACES: u32 = 1074;

const POWERS_OF_FIVE: [u64; 28] = {
    let mut powers = [1; 28];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = powers[index - 1] * 5;
        index += 1;
    }
    powers
};

#[derive(Clone, Copy, Debug)]
pub enum Rounding {
    Significant(u32),
    Places(u32),
}

/// The number `0.text * 10^point`, without leading or trailing zeros. Zero has no digits, and its point is 1.
#[derive(Debug, Default, PartialEq)]
pub struct Digits {
    pub text: SmallVec<[u8; 24]>,
    pub point: i32,
}

impl Digits {
    /// Ignores the sign of `value`, and takes one that is not finite for zero.
    pub fn set(&mut self, value: f64, rounding: Rounding) {
        let rounding = match rounding {
            Rounding::Significant(count) => Rounding::Significant(count.clamp(1, MAX_SIGNIFICANT)),
            Rounding::Places(count) => Rounding::Places(count.min(MAX_PLACES)),
        };
        if value == 0.0 || !value.is_finite() {
            self.set_scaled(0, 0);
        } else if let Some((integer, scale)) = round_quickly(value, rounding) {
            self.set_scaled(integer, scale);
        } else {
            self.set_slowly(value.abs(), rounding);
        }
    }

    /// Becomes `integer / 10^scale`.
    fn set_scaled(&mut self, mut integer: u64, scale: i32) {
        let mut buffer = [0; 20];
        let mut start = buffer.len();
        while integer != 0 {
            start -= 1;
            buffer[start] = b'0' + (integer % 10) as u8;
            integer /= 10;
        }
        self.set_text(&buffer[start..], (buffer.len() - start) as i32 - scale);
    }

    fn set_slowly(&mut self, value: f64, rounding: Rounding) {
        let text = match rounding {
            Rounding::Significant(count) => format!("{value:.*e}", count as usize - 1),
            Rounding::Places(count) => format!("{value:.*}", count as usize),
        };
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = [whole, fraction].concat();
        let significant = all.trim_start_matches('0');
        let point = significant.len() as i32 - fraction.len() as i32 + exponent.parse().unwrap_or(0);
        self.set_text(significant.as_bytes(), point);
    }

    fn set_text(&mut self, text: &[u8], point: i32) {
        let length = text.iter().rposition(|&digit| digit != b'0').map_or(0, |last| last + 1);
        self.text = SmallVec::from_slice(&text[..length]);
        self.point = if length == 0 { 1 } else { point };
    }
}

/// The rounded value as an integer, and the power of ten by which it was multiplied.
fn round_quickly(value: f64, rounding: Rounding) -> Option<(u64, i32)> {
    if !value.is_normal() {
        return None;
    }
    let bits = value.to_bits();
    let mantissa = bits & ((1 << 52) - 1) | 1 << 52;
    let log2 = (bits >> 52 & 0x7ff) as i32 - 1023;
    let scaled = |scale| scale_exactly(mantissa, log2 - 52, scale).map(|result| (result, scale));
    let ((floor, round_up), scale) = match rounding {
        Rounding::Places(count) => scaled(count as i32)?,
        Rounding::Significant(count @ ..=18) => {
            // 78913 / 2^18 is log10(2), so this is the decimal exponent or one less.
            let scale = count as i32 - 1 - ((log2 * 78913) >> 18);
            let guess @ ((floor, _), _) = scaled(scale)?;
            if floor < POWERS_OF_FIVE[count as usize] << count { guess } else { scaled(scale - 1)? }
        }
        Rounding::Significant(_) => return None,
    };
    Some((floor.checked_add(round_up.into())?, scale))
}

/// The floor of `mantissa * 2^exponent * 10^scale`, and whether the nearest integer is the next one.
fn scale_exactly(mantissa: u64, exponent: i32, scale: i32) -> Option<(u64, bool)> {
    let shift_left = |value: u128, by: u32| (by < value.leading_zeros()).then(|| value << by);
    let five = u128::from(*POWERS_OF_FIVE.get(scale.unsigned_abs() as usize)?);
    let twos = exponent + scale;
    let (up, down) = (twos.max(0) as u32, twos.min(0).unsigned_abs());
    let (floor, remainder, divisor) = if scale >= 0 {
        let (dividend, divisor) = (shift_left(u128::from(mantissa) * five, up)?, shift_left(1, down)?);
        (dividend >> down, dividend & (divisor - 1), divisor)
    } else {
        let (dividend, divisor) = (shift_left(mantissa.into(), up)?, shift_left(five, down)?);
        (dividend / divisor, dividend % divisor, divisor)
    };
    Some((floor.try_into().ok()?, 2 * remainder + (floor & 1) > divisor))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn show(value: f64, rounding: Rounding) -> (String, i32) {
        let mut digits = Digits::default();
        digits.set(value, rounding);
        (String::from_utf8_lossy(&digits.text).into(), digits.point)
    }

    #[test]
    fn ties_go_to_even() {
        assert_eq!(show(0.5, Rounding::Places(0)), ("".into(), 1));
        assert_eq!(show(1.5, Rounding::Places(0)), ("2".into(), 1));
        assert_eq!(show(0.125, Rounding::Places(2)), ("12".into(), 0));
        assert_eq!(show(2500.0, Rounding::Significant(1)), ("2".into(), 4));
        assert_eq!(show(999.5, Rounding::Significant(3)), ("1".into(), 4));
        assert_eq!(show(0.5f64.powi(30), Rounding::Significant(20)), ("93132257461547851562".into(), -9));
    }

    #[test]
    fn extremes_are_exact() {
        assert_eq!(show(5e-324, Rounding::Significant(u32::MAX)).0.len(), 751);
        assert_eq!(show(f64::MAX, Rounding::Places(u32::MAX)).1, 309);
    }

    #[test]
    fn the_quick_way_agrees_with_the_slow_one() {
        let mut state = 1u64;
        for _ in 0..50_000 {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            let mantissa = ((state >> (11 + (state >> 20) % 50)) | 1) as f64;
            let value = mantissa * 2f64.powi((state >> 32) as i32 % 90 - 20);
            let count = (state >> 40) as u32 % 20;
            for rounding in [Rounding::Significant(count + 1), Rounding::Places(count)] {
                let (mut quick, mut slow) = (Digits::default(), Digits::default());
                quick.set(value, rounding);
                slow.set_slowly(value, rounding);
                assert_eq!(quick, slow, "{value:e} {rounding:?}");
            }
        }
    }
}
