//! The stubs by which compiled code calls the host.
//!
//! Compiled code runs on a stack of its own. Host calls switch back to the thread's stack, so a guest that overflows
//! never does so in the middle of Rust code.

use std::arch::naked_asm;
use std::mem::offset_of;

use crate::context::{Context, Diversion, Request};
use crate::run::answer;

const DIVERSION: usize = offset_of!(Context, diversion);

/// What the host gives back to `call_host`, in two registers.
#[repr(C)]
pub struct Answer {
    pub value: u64,
    /// Not 0: go to `Context::diversion`.
    pub divert: u64,
}

#[unsafe(naked)]
pub unsafe extern "sysv64" fn call_host(context: *mut Context, request: Request, first: u32, second: u32) -> u64 {
    naked_asm!(
        "push rbp",
        "mov rbp, rsp",
        "push rdi",
        "mov [rdi + {guest_frame}], rbp",
        "mov rsp, [rdi + {host_stack}]",
        "call {answer}",
        "test rdx, rdx",
        "jnz 2f",
        "leave",
        "ret",
        "2:",
        "mov rdi, [rbp - 8]",
        "mov rax, [rdi + {payload}]",
        "mov rdx, [rdi + {payload} + 8]",
        "mov rbp, [rdi + {frame}]",
        "mov rsp, [rdi + {stack}]",
        "jmp [rdi + {pc}]",
        guest_frame = const offset_of!(Context, guest_frame_pointer),
        host_stack = const offset_of!(Context, host_stack_pointer),
        payload = const DIVERSION + offset_of!(Diversion, payload),
        frame = const DIVERSION + offset_of!(Diversion, frame_pointer),
        stack = const DIVERSION + offset_of!(Diversion, stack_pointer),
        pc = const DIVERSION + offset_of!(Diversion, pc),
        answer = sym answer,
    )
}

/// Where a stub goes, with the context in r10 and its function in r11d. It keeps the arguments of the call.
#[unsafe(naked)]
pub unsafe extern "sysv64" fn compile_and_call() {
    naked_asm!(
        "push rbp",
        "mov rbp, rsp",
        "push rdi; push rsi; push rdx; push rcx; push r8; push r9",
        "sub rsp, 64",
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7; movsd [rsp + 8 * \\n], xmm\\n; .endr",
        "mov rdi, r10",
        "mov esi, {request}",
        "mov edx, r11d",
        "call {call_host}",
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7; movsd xmm\\n, [rsp + 8 * \\n]; .endr",
        "add rsp, 64",
        "pop r9; pop r8; pop rcx; pop rdx; pop rsi; pop rdi",
        "pop rbp",
        "jmp rax",
        request = const Request::Compile as u32,
        call_host = sym call_host,
    )
}

/// Passes `Request::Heat` on, keeping every register, so that a loop pays nothing for a call that it seldom makes.
#[unsafe(naked)]
pub unsafe extern "sysv64" fn report_heat(context: *mut Context, function: u32) {
    naked_asm!(
        "push rbp",
        "mov rbp, rsp",
        "push rax; push rcx; push rdx; push rsi; push rdi; push r8; push r9; push r10; push r11",
        "sub rsp, 264",
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15; movups [rsp + 16 * \\n], xmm\\n; .endr",
        "mov edx, esi",
        "mov esi, {request}",
        "call {call_host}",
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15; movups xmm\\n, [rsp + 16 * \\n]; .endr",
        "add rsp, 264",
        "pop r11; pop r10; pop r9; pop r8; pop rdi; pop rsi; pop rdx; pop rcx; pop rax",
        "pop rbp",
        "ret",
        request = const Request::Heat as u32,
        call_host = sym call_host,
    )
}

/// The code that stands in for a function until it is compiled. The context lies `distance` bytes before it.
pub fn stub(function: u32, distance: u32) -> [u8; 17] {
    let [c0, c1, c2, c3] = (distance + 7).wrapping_neg().to_le_bytes();
    let [f0, f1, f2, f3] = function.to_le_bytes();
    let target = offset_of!(Context, compile_and_call) as u8;
    // lea r10, [rip + context]; mov r11d, function; jmp [r10 + target]
    [0x4C, 0x8D, 0x15, c0, c1, c2, c3, 0x41, 0xBB, f0, f1, f2, f3, 0x41, 0xFF, 0x62, target]
}
