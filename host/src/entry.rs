//! Entering and leaving compiled x86-64 code, for every engine that makes any.
//!
//! The code runs on a stack of its own. The host's stack pointer waits in the first word of the engine's context.

use std::arch::naked_asm;

/// Calls `code(context)` on the stack that ends at `stack`, with `memory` in Cranelift's pinned register.
///
/// # Safety
/// `code` follows the System V convention, and is sound with this context, stack and memory.
#[unsafe(naked)]
pub unsafe extern "sysv64" fn enter(context: *mut usize, code: usize, stack: usize, memory: usize) {
    naked_asm!(
        "push rbp; push rbx; push r12; push r13; push r14; push r15; push rax",
        "mov [rdi], rsp",
        "mov rbx, rdi",
        "mov r15, rcx",
        "mov rsp, rdx",
        "xor ebp, ebp",
        "call rsi",
        "mov rsp, [rbx]",
        "jmp {leave}",
        leave = sym leave,
    )
}

/// Returns from `enter`.
///
/// # Safety
/// It is jumped to, with the stack pointer that `enter` saved.
#[unsafe(naked)]
pub(crate) unsafe extern "sysv64" fn leave() {
    naked_asm!("pop rax; pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp", "ret")
}

/// Where the processor was when a signal came.
#[derive(Clone, Copy)]
pub struct Registers {
    pub pc: usize,
    pub stack_pointer: usize,
    pub frame_pointer: usize,
}

impl Registers {
    pub(crate) fn of(thread: &libc::ucontext_t) -> Self {
        let register = |name: libc::c_int| thread.uc_mcontext.gregs[name as usize] as usize;
        Self {
            pc: register(libc::REG_RIP),
            stack_pointer: register(libc::REG_RSP),
            frame_pointer: register(libc::REG_RBP),
        }
    }

    /// Makes an interrupted thread return from `enter`.
    pub(crate) fn leave(thread: &mut libc::ucontext_t, host_stack_pointer: usize) {
        thread.uc_mcontext.gregs[libc::REG_RIP as usize] = leave as *const () as i64;
        thread.uc_mcontext.gregs[libc::REG_RSP as usize] = host_stack_pointer as i64;
    }
}
