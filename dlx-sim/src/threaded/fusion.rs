//! Which runs of instructions have a handler of their own. An indirect jump costs the host more than several
//! instructions do, and each further kind in a list multiplies the number of handlers.

use super::handlers::{ABSENT, Handler, Slot, jump, straight};
use super::kinds::*;

/// Evaluates `$then` with `$constant` equal to `$kind`, if that is in the list.
macro_rules! among {
    ($kind:expr, $constant:ident in [$($name:ident)*] => $then:expr) => {
        match $kind {
            $($name => {
                const $constant: Kind = $name;
                $then
            })*
            _ => None,
        }
    };
    ($kind:expr, $constant:ident in common => $then:expr) => {
        among!($kind, $constant in [ADD SUB AND OR XOR SHL SHR SHRU EQ LT LBU LHU LW SB SH SW LW_BIG SW_BIG] => $then)
    };
    ($kind:expr, $constant:ident in commonest => $then:expr) => {
        among!($kind, $constant in [ADD AND XOR SHL LBU LW SB SW] => $then)
    };
    ($kind:expr, $constant:ident in tests => $then:expr) => {
        among!($kind, $constant in [EQ NE LT GE LTU GEU AND OR SHRU LBU LW] => $then)
    };
    ($kind:expr, $constant:ident in all => $then:expr) => {
        among!($kind, $constant in [
            NOP ADD SUB AND OR XOR SHL SHR SHRU EQ NE LT GE LTU GEU
            LB LBU LH LHU LW LD SB SH SW SD LH_BIG LHU_BIG LW_BIG LD_BIG SH_BIG SW_BIG SD_BIG
            MUL DIV DIVU ADD_S SUB_S MUL_S DIV_S ADD_D SUB_D MUL_D DIV_D COPY_D NEG_D COMPARE_S COMPARE_D
            I_TO_S I_TO_D S_TO_I S_TO_D D_TO_I D_TO_S
        ] => $then)
    };
}

/// The handlers that could start at the first of these slots, each with how many it executes unless it jumps.
pub fn choices(kinds: &[Kind], slots: &[Slot], no_delay_slot: bool) -> [Option<(Handler, Option<usize>)>; 7] {
    let [first, second, third, fourth] = [0, 1, 2, 3].map(|index| kinds.get(index).copied().unwrap_or(SLOW));
    let feeds = |kind, index: usize| {
        !matches!(kind, SB | SH | SW | SW_BIG)
            && slots.get(index + 1).is_some_and(|next| next.operands.rs1() == slots[index].operands.rd())
    };
    let chained = feeds(first, 0);
    let prepared = among!(first, A in [ADD AND XOR SHRU LBU LW SW] => among!(second, TEST in [EQ NE LT GE AND LW] => {
        among!(third, JUMP in [BEQZ BNEZ] => among!(fourth, DELAY in [NOP ADD] => {
            (feeds(second, 1) && !no_delay_slot).then_some(jump::<A, TEST, JUMP, DELAY> as Handler)
        }))
    }));
    let tested = among!(first, TEST in tests => among!(second, JUMP in [BEQZ BNEZ] => {
        match no_delay_slot {
            true => Some(jump::<ABSENT, TEST, JUMP, ABSENT> as Handler),
            false => among!(third, DELAY in [NOP ADD SHL LW SW] => Some(jump::<ABSENT, TEST, JUMP, DELAY> as Handler)),
        }
    }));
    let jumped = among!(first, JUMP in [BEQZ BNEZ BFPF BFPT J JAL JR JALR] => {
        match no_delay_slot {
            true => Some(jump::<ABSENT, ABSENT, JUMP, ABSENT> as Handler),
            false => among!(second, DELAY in all => Some(jump::<ABSENT, ABSENT, JUMP, DELAY> as Handler)),
        }
    });
    let paired = among!(first, A in common => among!(second, B in common => {
        Some(if chained { straight::<A, B, ABSENT, true> as Handler } else { straight::<A, B, ABSENT, false> })
    }));
    let alone = among!(first, A in all => Some(straight::<A, ABSENT, ABSENT, false> as Handler));
    let led = among!(first, A in commonest => among!(second, JUMP in [BEQZ BNEZ J JAL JR JALR] => {
        among!(third, DELAY in [NOP ADD LW SW] => (!no_delay_slot).then_some(jump::<A, ABSENT, JUMP, DELAY> as Handler))
    }));
    let tripled = among!(first, A in commonest => among!(second, B in commonest => {
        among!(third, C in commonest => Some(straight::<A, B, C, false> as Handler))
    }));
    let lengths = [None, None, None, None, Some(2), Some(3), Some(1)];
    let handlers = [prepared, tested.filter(|_| chained), led, jumped, paired, tripled, alone];
    std::array::from_fn(|index| Some((handlers[index]?, lengths[index])))
}
