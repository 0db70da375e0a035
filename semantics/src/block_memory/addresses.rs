//! Gives each living block addresses of its own, with a gap after it, in a space that fits 32 bits.

use rustc_hash::FxHashMap;

const START: u64 = 0x1_0000;
const END: u64 = 0xFFF0_0000;
const GRAIN: u64 = 16;

#[derive(Clone, Default)]
pub struct Addresses {
    used: u64,
    /// The addresses that are free again, by room and alignment.
    free: FxHashMap<(u64, u32), Vec<u64>>,
}

/// Sizes are rounded up by at most an eighth, so that there are few of them.
fn class(size: u32, align: u32) -> (u64, u32) {
    let room = u64::from(size) + 1;
    (room.next_multiple_of(GRAIN.max(room.next_power_of_two() / 16)), align.max(GRAIN as u32))
}

impl Addresses {
    pub fn take(&mut self, size: u32, align: u32) -> Option<u64> {
        let (room, align) = class(size, align);
        self.free.get_mut(&(room, align)).and_then(Vec::pop).or_else(|| {
            let address =
                Some((START + self.used).next_multiple_of(align.into())).filter(|start| start + room <= END)?;
            self.used = address + room - START;
            Some(address)
        })
    }

    pub fn give_back(&mut self, address: u64, size: u32, align: u32) {
        self.free.entry(class(size, align)).or_default().push(address);
    }
}
