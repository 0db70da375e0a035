//! An image as the contents of a core's memory: raw bytes, hexadecimal words, or Intel HEX records.

use std::fmt::Write;

use crate::image::Image;

/// `hex` fills a smaller gap between code and data with zeros, and marks a larger one with an address.
const MAX_FILLED_GAP: u32 = 1 << 20;
const MAX_SIZE: u32 = 1 << 28;
const RECORD_SIZE: usize = 16;

#[derive(Debug, thiserror::Error)]
#[error("the memory up to the last variable exceeds 256 MiB; use a lower `--data-base`, or the ELF format")]
pub struct TooLarge;

impl Image {
    /// The code and the data with their addresses, in whole words. The zeroed variables are there too, since the
    /// start-up code does not clear them.
    fn segments(&self) -> Result<Vec<(u32, Vec<u8>)>, TooLarge> {
        let (memory, start) = (&self.memory, self.memory.map.constants.start);
        let end = start + self.data_size();
        let mut data = vec![
            0;
            Some(end)
                .filter(|&end| end <= MAX_SIZE || end == start)
                .map(|end| (end - start).next_multiple_of(4))
                .ok_or(TooLarge)? as usize
        ];
        for (address, bytes) in [(start, &memory.constants), (memory.map.variables.start, &memory.variables)] {
            data.iter_mut().skip((address - start) as usize).zip(bytes).for_each(|(to, from)| *to = *from);
        }
        Ok([(0, self.code_bytes()), (start, data)].into_iter().filter(|(_, bytes)| !bytes.is_empty()).collect())
    }

    pub fn binary(&self) -> Result<Vec<u8>, TooLarge> {
        Ok(self.segments()?.into_iter().fold(Vec::new(), |mut all, (address, bytes)| {
            all.resize(address as usize, 0);
            [all, bytes].concat()
        }))
    }

    /// One word a line, as `$readmemh` reads it.
    pub fn hex(&self) -> Result<String, TooLarge> {
        let (mut text, mut end) = (String::new(), 0);
        for (address, bytes) in self.segments()? {
            text += &if address - end > MAX_FILLED_GAP {
                format!("@{:08x}\n", address / 4)
            } else {
                "00000000\n".repeat((address - end) as usize / 4)
            };
            bytes.chunks(4).for_each(|word| _ = writeln!(text, "{:08x}", self.core.machine.byte_order().read(word)));
            end = address + bytes.len() as u32;
        }
        Ok(text)
    }

    pub fn intel_hex(&self) -> Result<String, TooLarge> {
        let (mut text, mut upper) = (String::new(), 0);
        let mut record = |kind: u8, offset: u16, data: &[u8]| {
            let mut bytes = [&[data.len() as u8], &offset.to_be_bytes()[..], &[kind], data].concat();
            bytes.push(bytes.iter().fold(0u8, |sum, &byte| sum.wrapping_sub(byte)));
            let _ = writeln!(text, ":{}", bytes.iter().map(|byte| format!("{byte:02X}")).collect::<String>());
        };
        for (start, bytes) in self.segments()? {
            for (address, data) in (start..).step_by(RECORD_SIZE).zip(bytes.chunks(RECORD_SIZE)) {
                if std::mem::replace(&mut upper, address >> 16) != address >> 16 {
                    record(4, 0, &(upper as u16).to_be_bytes());
                }
                record(0, address as u16, data);
            }
        }
        record(1, 0, &[]);
        Ok(text)
    }
}
