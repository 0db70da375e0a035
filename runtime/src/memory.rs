//! What an external call needs from an engine's memory, be it flat or made of blocks.

use std::borrow::Cow;

use tandem_midend::address_map::ByteOrder;

use crate::outcome::{Fault, Stop};

/// An access that the guest may not make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BadAccess {
    /// The first byte that is out of reach.
    pub address: u64,
}

impl From<BadAccess> for Stop {
    fn from(BadAccess { address }: BadAccess) -> Self {
        Self::Fault(Fault::BadAccess { address })
    }
}

/// Guest memory as external calls see it. An address is whatever the engine passes for a pointer.
pub trait Memory {
    fn byte_order(&self) -> ByteOrder;

    fn read(&self, address: u64, length: usize) -> Result<Cow<'_, [u8]>, BadAccess>;

    /// The bytes before the first zero.
    fn read_c_string(&self, address: u64) -> Result<Cow<'_, [u8]>, BadAccess>;

    /// Fails if `write` would, so that a bad buffer is found before an event takes effect.
    fn check_writable(&self, address: u64, length: usize) -> Result<(), BadAccess>;

    fn write(&mut self, address: u64, bytes: &[u8]) -> Result<(), BadAccess>;
}
