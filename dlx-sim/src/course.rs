//! The traps of the course tools: r14 points at the argument words, and the result comes in r1.

use std::ops::RangeInclusive;

use tandem_midend::address_map::{ByteOrder, PAGE};
use tandem_midend::ops::Chunk;
use tandem_runtime::{Fault, Runtime, Stop};

use crate::bus::Bus;
use crate::cpu::Cpu;

pub const TRAPS: RangeInclusive<i32> = 0..=5;
const PRINTF: i32 = 5;
/// For each trap before `PRINTF`: the external function that serves it, and how many words it takes.
const SERVICES: [(u32, usize); 5] = [(16, 0), (64, 3), (37, 1), (32, 3), (33, 3)];
const WRITE: u32 = SERVICES[4].0;
/// The largest width or precision of a conversion.
const MAX_FIELD: usize = 4096;

struct Arguments<'a> {
    bus: &'a mut Bus,
    next: u32,
    byte_order: ByteOrder,
}

/// `scratch` is a writable page that the program does not use.
pub fn trap(number: i32, cpu: &mut Cpu, bus: &mut Bus, runtime: &mut Runtime<'_>, scratch: u32) -> Result<(), Stop> {
    let mut arguments = Arguments { bus, next: cpu.integer(14), byte_order: cpu.byte_order };
    let result = if number == PRINTF {
        let text = arguments.printf()?;
        for piece in text.chunks(PAGE as usize) {
            bus.memory
                .slice_mut(scratch, piece.len())
                .map_err(|error| Fault::BadAccess { address: error.address })?
                .copy_from_slice(piece);
            runtime.call(&mut bus.memory, WRITE, &[1, scratch.into(), piece.len() as u64], cpu.dpc)?;
        }
        text.len() as i32
    } else {
        let ((service, count), mut words) = (SERVICES[number as usize], [0; 3]);
        for word in &mut words[..count] {
            *word = arguments.word()?.into();
        }
        (runtime.call(&mut bus.memory, service, &words, cpu.dpc)? as i32).max(-1)
    };
    cpu.set_integer(1, result as u32);
    cpu.advance();
    Ok(())
}

impl Arguments<'_> {
    fn load(&mut self, chunk: Chunk, address: u32) -> Result<u64, Fault> {
        self.bus.load(chunk, address).map_err(|_| Fault::BadAccess { address: address.into() })
    }

    fn word(&mut self) -> Result<u32, Fault> {
        self.next = self.next.wrapping_add(4);
        Ok(self.load(Chunk::I32, self.next.wrapping_sub(4))? as u32)
    }

    fn double(&mut self) -> Result<f64, Fault> {
        let (first, second) = (u64::from(self.word()?), u64::from(self.word()?));
        Ok(f64::from_bits(if self.byte_order == ByteOrder::Big { first << 32 | second } else { second << 32 | first }))
    }

    fn string(&mut self) -> Result<Vec<u8>, Fault> {
        let bytes = (self.word()?..=u32::MAX).map(|address| self.load(Chunk::U8, address).map(|byte| byte as u8));
        bytes.take_while(|byte| !matches!(byte, Ok(0))).collect()
    }

    fn printf(&mut self) -> Result<Vec<u8>, Fault> {
        let (format, mut text) = (self.string()?, Vec::new());
        let mut bytes = format.into_iter().peekable();
        while let Some(byte) = bytes.next() {
            if byte != b'%' {
                text.push(byte);
                continue;
            }
            let spec: String =
                std::iter::from_fn(|| bytes.next_if(|byte| b"-.0123456789l".contains(byte))).map(char::from).collect();
            let number =
                |digits: &str| digits.trim_matches(['-', 'l']).parse().map_or(0, |number: usize| number.min(MAX_FIELD));
            let (width, precision) =
                spec.split_once('.').map_or((number(&spec), None), |(x, y)| (number(x), Some(number(y))));
            let mut field = match bytes.next().unwrap_or(b'%') {
                b'd' | b'i' => (self.word()? as i32).to_string().into_bytes(),
                b'u' => self.word()?.to_string().into(),
                b'o' => format!("{:o}", self.word()?).into(),
                b'x' => format!("{:x}", self.word()?).into(),
                b'X' => format!("{:X}", self.word()?).into(),
                b'c' => vec![self.word()? as u8],
                b's' => self.string()?.into_iter().take(precision.unwrap_or(usize::MAX)).collect(),
                style @ (b'e' | b'f' | b'g') => float(self.double()?, style, precision.unwrap_or(6)).into(),
                other => vec![other],
            };
            let (at, fill) = match spec.as_bytes().first() {
                Some(b'-') => (field.len(), b' '),
                Some(b'0') => (usize::from(field.starts_with(b"-")), b'0'),
                _ => (0, b' '),
            };
            field.splice(at..at, vec![fill; width.saturating_sub(field.len())]);
            text.append(&mut field);
        }
        Ok(text)
    }
}

fn float(value: f64, style: u8, precision: usize) -> String {
    let digits = if style == b'g' { precision.max(1) - 1 } else { precision };
    let scientific = format!("{value:.digits$e}");
    let Some((mantissa, exponent)) = scientific.split_once('e') else { return scientific.to_lowercase() };
    let exponent: i32 = exponent.parse().unwrap_or(0);
    let trim = |text: &str| {
        if style == b'g' && text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
            .to_owned()
    };
    match style {
        b'f' => format!("{value:.digits$}"),
        b'g' if (-4..=digits as i32).contains(&exponent) => {
            trim(&format!("{value:.0$}", (digits as i32 - exponent) as usize))
        }
        _ => format!("{}e{exponent:+03}", trim(mantissa)),
    }
}
