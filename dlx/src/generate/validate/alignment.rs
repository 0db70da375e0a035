//! Frames and data are aligned, so that no access that the compiler places can fault.

use tandem_midend::address_map::STACK_ALIGN;
use tandem_midend::cminor::{Function, Program};

use crate::abi::STACK;
use crate::generate::lines::{Code, Line};
use crate::isa::{Inst, Op};

pub fn frame(source: &Function, frame_size: u32, code: &Code) -> Result<(), String> {
    if !frame_size.is_multiple_of(8) || !source.stack_size.is_multiple_of(STACK_ALIGN) {
        return Err(format!(
            "a frame of {frame_size} bytes or a stack block of {} misaligns its stack",
            source.stack_size
        ));
    }
    if let Some(object) = source.slots.values().find(|object| !object.offset.is_multiple_of(object.align)) {
        return Err(format!("the stack object at {} is not aligned to {}", object.offset, object.align));
    }
    code.lines.iter().try_for_each(|line| match *line {
        Line::Inst(Inst { op: Op::Load(chunk) | Op::Store(chunk), rs1: STACK, imm, .. }, _)
            if imm % chunk.size() as i32 != 0 =>
        {
            Err(format!("the frame is accessed with {} bytes at {imm}", chunk.size()))
        }
        _ => Ok(()),
    })
}

pub fn data(program: &Program) -> Result<(), String> {
    let map = &program.memory.map;
    if !map.is_well_formed() {
        return Err("the regions of the address map are not whole pages in order".into());
    }
    let misplaced = program.globals.values().find(|global| !global.address.is_multiple_of(global.align));
    misplaced.map_or(Ok(()), |global| {
        Err(format!("`{}` at {:#x} is not aligned to {}", global.name, global.address, global.align))
    })
}
