//! The host functions that stand in for some of the guest's library. They run on the guest's stack, hold no lock and
//! allocate nothing, so a fault may abandon them.

use tandem_midend::ssa::Routine;

pub fn address(routine: Routine) -> usize {
    let function = match routine {
        Routine::Memmove => libc::memmove as *const (),
        Routine::Memset => libc::memset as *const (),
        Routine::Memcmp => memcmp as *const (),
        Routine::Memchr => libc::memchr as *const (),
        Routine::Strlen => libc::strlen as *const (),
        Routine::Strcmp => libc::strcmp as *const (),
        Routine::Strchr => libc::strchr as *const (),
    };
    function as usize
}

/// Gives the difference of the first bytes that differ, as the guest's does. The host's promises only its sign.
unsafe extern "C" fn memcmp(left: *const u8, right: *const u8, count: usize) -> i32 {
    const WORD: usize = size_of::<u64>();
    let mut at = 0;
    // SAFETY: both start in the guest's reservation and are read upwards, so a bad length faults inside it.
    unsafe {
        while at + WORD <= count {
            let [x, y] = [left, right].map(|start| u64::from_le(start.wrapping_add(at).cast::<u64>().read_unaligned()));
            if x != y {
                let shift = (x ^ y).trailing_zeros() & !7;
                return i32::from((x >> shift) as u8) - i32::from((y >> shift) as u8);
            }
            at += WORD;
        }
        let differences = (at..count).map(|at| i32::from(*left.wrapping_add(at)) - i32::from(*right.wrapping_add(at)));
        differences.into_iter().find(|&difference| difference != 0).unwrap_or(0)
    }
}
