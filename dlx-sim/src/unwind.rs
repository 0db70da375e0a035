//! Backtraces, by the frame headers of the calling convention.

use tandem_dlx::abi::{LINK, PREVIOUS_FRAME, RETURN_ADDRESS, STACK};
use tandem_dlx::image::Image;
use tandem_dlx::isa::{Inst, Op};
use tandem_midend::ops::Chunk;
use tandem_midend::sources::LIBRARY_FOLDER;
use tandem_runtime::Frame;

use crate::bus::Bus;
use crate::cpu::Cpu;

/// The most instructions before a prologue has stored the return address.
const PROLOGUE: usize = 8;

/// The function and the source line of a code address.
pub fn frame_at(image: &Image, address: u32) -> Option<Frame> {
    let function = image.function_at(address)?;
    let line = image.line_at(address);
    let (file, line, column) =
        line.map(|at| (image.files[at.file as usize].clone(), at.line, at.column)).unwrap_or_default();
    Some(Frame { function: function.name.clone(), file, line, column })
}

/// Whether the function that is at `address` has got as far as storing its return address in a frame.
fn has_frame(image: &Image, code: &[Option<Inst>], address: u32) -> bool {
    let start = image.function_at(address).map_or(address, |function| function.address);
    let executed = code.get(start as usize / 4..address as usize / 4).unwrap_or_default();
    executed
        .iter()
        .take(PROLOGUE)
        .flatten()
        .any(|inst| inst.op == Op::Store(Chunk::I32) && (inst.rs1, inst.rs2) == (STACK, LINK))
}

/// The address of the current instruction, then that of each call in progress.
pub fn return_chain(image: &Image, code: &[Option<Inst>], cpu: &Cpu, bus: &mut Bus) -> impl Iterator<Item = u32> {
    let without_frame = (!has_frame(image, code, cpu.dpc)).then(|| cpu.integer(LINK));
    let mut frame = cpu.integer(STACK);
    let saved = std::iter::from_fn(move || {
        let mut word = |offset| bus.load(Chunk::I32, frame.wrapping_add_signed(offset)).ok().map(|word| word as u32);
        let (return_address, previous) = (word(RETURN_ADDRESS)?, word(PREVIOUS_FRAME)?);
        (previous > std::mem::replace(&mut frame, previous)).then_some(return_address)
    });
    let jump_size = image.core.jump_size();
    [cpu.dpc].into_iter().chain(without_frame.into_iter().chain(saved).map(move |link| link.wrapping_sub(jump_size)))
}

/// The innermost call that is outside the C library, or else the current instruction.
pub fn call_site(image: &Image, code: &[Option<Inst>], cpu: &Cpu, bus: &mut Bus) -> u32 {
    let is_own = |&address: &u32| {
        image.line_at(address).is_some_and(|line| !image.files[line.file as usize].starts_with(LIBRARY_FOLDER))
    };
    return_chain(image, code, cpu, bus).find(is_own).unwrap_or(cpu.dpc)
}
