//! Loads, stores and copies in guest memory.

use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, types};
use tandem_midend::address_map::ByteOrder;
use tandem_midend::ops::Chunk;
use tandem_midend::ssa::{Routine, Value};

use super::addresses::Address;
use super::{Translator, host_type};

/// Larger objects are copied and cleared by the host's routines.
const MAX_INLINE_BYTES: u32 = 128;

/// The widest moves, of at most `limit` bytes, that cover `size` bytes. The last may overlap the one before it.
fn pieces(size: u32, limit: u32) -> impl Iterator<Item = (ir::Type, i32)> {
    let widths = [types::I8X16, types::I64, types::I32, types::I16, types::I8];
    let widest = widths.into_iter().find(|ty| ty.bytes() <= size.min(limit)).unwrap_or(types::I8);
    (0..size).step_by(widest.bytes() as usize).map(move |offset| {
        let ty = widths
            .into_iter()
            .rfind(|ty| ty.bytes() >= size - offset && ty.bytes() <= widest.bytes())
            .unwrap_or(widest);
        (ty, offset.min(size - ty.bytes()) as i32)
    })
}

impl Translator<'_> {
    fn swaps(&self, chunk: Chunk) -> bool {
        chunk.size() > 1 && self.environment.program.memory.map.byte_order == ByteOrder::Big
    }

    /// If `wide`, an integer may be given zero-extended.
    pub(super) fn load(&mut self, chunk: Chunk, address: Value, wide: bool) -> ir::Value {
        let (Address { base, offset }, flags, ty) = (self.address(address), MemFlagsData::new(), host_type(chunk.ty()));
        if self.swaps(chunk) {
            let raw = self.ins().load(ir::Type::int(chunk.size() as u16 * 8).unwrap_or(ty), flags, base, offset);
            let swapped = self.ins().bswap(raw);
            return match chunk {
                Chunk::I16 => self.ins().sextend(ty, swapped),
                Chunk::U16 => self.ins().uextend(ty, swapped),
                Chunk::F32 | Chunk::F64 => self.ins().bitcast(ty, flags, swapped),
                _ => swapped,
            };
        }
        match chunk {
            Chunk::I8 => self.ins().sload8(ty, flags, base, offset),
            Chunk::U8 => self.ins().uload8(ty, flags, base, offset),
            Chunk::I16 => self.ins().sload16(ty, flags, base, offset),
            Chunk::U16 => self.ins().uload16(ty, flags, base, offset),
            Chunk::I32 if wide => self.ins().uload32(flags, base, offset),
            _ => self.ins().load(ty, flags, base, offset),
        }
    }

    pub(super) fn store(&mut self, chunk: Chunk, address: Value, value: Value) {
        let (Address { base, offset }, flags) = (self.address(address), MemFlagsData::new());
        let raw = ir::Type::int(chunk.size() as u16 * 8).unwrap_or(types::I32);
        let mut value = match self.source.as_constant(value) {
            Some(bits) => self.int(raw, bits),
            None if chunk.size() < 4 => {
                let value = self.value(value);
                self.ins().ireduce(raw, value)
            }
            None => self.value(value),
        };
        if self.swaps(chunk) {
            if self.cursor.func.dfg.value_type(value).is_float() {
                value = self.ins().bitcast(raw, flags, value);
            }
            value = self.ins().bswap(value);
        }
        self.ins().store(flags, value, base, offset);
    }

    /// The word at a fixed address, in the guest's byte order and zero-extended.
    pub(super) fn load_guest_word(&mut self, address: u32) -> ir::Value {
        let address = self.int(types::I32, address.into());
        let at = self.host_address(address);
        let mut word = self.load_word(at, 0);
        if self.swaps(Chunk::I32) {
            word = self.ins().bswap(word);
        }
        self.ins().uextend(types::I64, word)
    }

    /// Reads a word that only this engine gives a meaning to.
    pub(super) fn load_word(&mut self, at: Address, index: i32) -> ir::Value {
        self.ins().load(types::I32, MemFlagsData::new(), at.base, at.offset + 4 * index)
    }

    pub(super) fn store_word(&mut self, at: Address, index: i32, word: ir::Value) {
        self.ins().store(MemFlagsData::new(), word, at.base, at.offset + 4 * index);
    }

    pub(super) fn copy(&mut self, to: Value, from: Value, size: u32, align: u32) {
        if size > MAX_INLINE_BYTES {
            let args = [self.value(to), self.value(from), self.int(types::I32, size.into())];
            self.routine(Routine::Memmove, args);
            return;
        }
        let (to, from, flags) = (self.address(to), self.address(from), MemFlagsData::new());
        // A pair of words was most likely just written as two, and one load of both would wait until those stores end.
        let is_pair_of_words = align >= types::I64.bytes() && size == 2 * types::I64.bytes();
        let limit = if is_pair_of_words { types::I64.bytes() } else { size };
        let loaded: Vec<_> =
            pieces(size, limit).map(|(ty, at)| (self.ins().load(ty, flags, from.base, from.offset + at), at)).collect();
        for (piece, at) in loaded {
            self.ins().store(flags, piece, to.base, to.offset + at);
        }
    }

    pub(super) fn zero(&mut self, to: Value, size: u32) {
        if size > MAX_INLINE_BYTES {
            let args = [self.value(to), self.int(types::I32, 0), self.int(types::I32, size.into())];
            self.routine(Routine::Memset, args);
            return;
        }
        let to = self.address(to);
        for (ty, at) in pieces(size, size) {
            let zero = if ty.is_vector() {
                let zeros = self.cursor.func.dfg.constants.insert([0u8; 16].as_slice().into());
                self.ins().vconst(ty, zeros)
            } else {
                self.int(ty, 0)
            };
            self.ins().store(MemFlagsData::new(), zero, to.base, to.offset + at);
        }
    }

    /// Calls a host routine. One that only reads goes upwards, and meets the unmapped top of guest memory at the
    /// latest. One that writes may start at the far end, so its length is first cut to end in that top.
    pub(super) fn routine(&mut self, routine: Routine, [first, second, mut count]: [ir::Value; 3]) -> ir::Value {
        if routine.writes() {
            let highest = if routine == Routine::Memmove { self.ins().umax(first, second) } else { first };
            let room = self.ins().bnot(highest);
            count = self.ins().umin(count, room);
        }
        let second = match routine {
            Routine::Memmove | Routine::Memcmp | Routine::Strcmp => self.host_address(second).base,
            _ => self.ins().uextend(types::I64, second),
        };
        let args = [self.host_address(first).base, second, self.ins().uextend(types::I64, count)];
        let wide = self.call_routine(routine, args);
        if !routine.searches() || self.environment.mode.zero_based {
            return self.ins().ireduce(types::I32, wide);
        }
        let memory = self.ins().get_pinned_reg(types::I64);
        let guest = self.ins().isub(wide, memory);
        let found = self.ins().select(wide, guest, wide);
        self.ins().ireduce(types::I32, found)
    }
}
