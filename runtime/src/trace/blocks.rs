//! A trace's records are kept in compressed blocks. Each block's checksum covers the one before it, so a block that
//! is changed, lost or moved is found out.

use std::io::{self, Read, Write};

type Checksum = [u8; 16];

/// LZ4 cannot shrink anything further than this, which bounds what a block may ask to be allocated.
const MAX_RATIO: u64 = 255;

#[derive(Default)]
pub struct Chain {
    last: Checksum,
    /// The block as it is stored.
    stored: Vec<u8>,
}

pub enum Unreadable {
    Ended,
    Damaged,
    Io(io::Error),
}

impl Chain {
    /// A chain whose first checksum covers `start`.
    pub fn after(start: &[u8]) -> Self {
        let mut chain = Self::default();
        chain.last = chain.checksum(start);
        chain
    }

    fn checksum(&self, bytes: &[u8]) -> Checksum {
        let mut checksum = Checksum::default();
        blake3::Hasher::new().update(&self.last).update(bytes).finalize_xof().fill(&mut checksum);
        checksum
    }

    pub fn write(&mut self, file: &mut impl Write, records: &[u8]) -> io::Result<()> {
        let length = |length: usize| u32::try_from(length).map(u32::to_le_bytes).map_err(io::Error::other);
        self.stored.resize(8 + lz4_flex::block::get_maximum_output_size(records.len()), 0);
        let compressed = lz4_flex::compress_into(records, &mut self.stored[8..]).map_err(io::Error::other)?;
        self.stored.truncate(8 + compressed);
        self.stored[..8].copy_from_slice([length(compressed)?, length(records.len())?].as_flattened());
        self.last = self.checksum(&self.stored);
        self.stored.extend(self.last);
        file.write_all(&self.stored)
    }

    /// Gives the size of the block in the file.
    pub fn read(&mut self, file: &mut impl Read, records: &mut Vec<u8>) -> Result<u64, Unreadable> {
        self.stored.clear();
        let mut extend = |stored: &mut Vec<u8>, count: u64| {
            let read = file.by_ref().take(count).read_to_end(stored).map_err(Unreadable::Io)?;
            if read as u64 == count { Ok(()) } else { Err(Unreadable::Ended) }
        };
        extend(&mut self.stored, 8)?;
        let [compressed, size] = [0, 1].map(|index| u64::from(u32::from_le_bytes(self.stored.as_chunks().0[index])));
        extend(&mut self.stored, compressed + size_of::<Checksum>() as u64)?;
        let (block, &checksum) = self.stored.split_last_chunk().ok_or(Unreadable::Ended)?;
        if self.checksum(block) != checksum || size > compressed * MAX_RATIO {
            return Err(Unreadable::Damaged);
        }
        self.last = checksum;
        records.resize(size as usize, 0);
        let filled = lz4_flex::decompress_into(&block[8..], records).is_ok_and(|filled| filled == records.len());
        if filled { Ok(self.stored.len() as u64) } else { Err(Unreadable::Damaged) }
    }
}
