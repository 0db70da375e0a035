//! The stubs by which compiled code calls the host.
//!
//! Compiled code runs on a stack of its own. Host calls switch back to the thread's stack, so a guest that overflows
//! never does so in the middle of Rust code.

use std::arch::naked_asm;
use std::mem::offset_of;

use crate::backend::{MachineCode, Relocation, Symbol};
use crate::entry::leave;
use crate::stack::Stack;

/// The request of a function's stub, with its number. The answer is the address of its code.
pub const COMPILE: u32 = 0;
/// The request that [`Gate::report_heat`] passes on, with a function's number.
pub const HEAT: u32 = 1;

const DIVERSION: usize = offset_of!(Gate, diversion);

/// Answers a request, which comes with two words, on the host's stack.
pub type Answerer = unsafe extern "C" fn(gate: *mut Gate, request: u32, first: u32, second: u32) -> Answer;

/// What the stubs need. It is the start of the code's data, and the context that [`enter`](crate::enter) is given.
#[repr(C)]
pub struct Gate {
    /// Where `enter` saves the host's stack pointer. Host calls run below it, and the run ends by returning to it.
    host_stack_pointer: usize,
    /// The address of a function of the gate, a request and two words, which gives the answer's value.
    pub call_host: usize,
    /// The address of a function of the gate and a function's number, which keeps every register.
    pub report_heat: usize,
    compile_and_call: usize,
    answer: Answerer,
    /// The frame of the `call_host` in progress.
    pub guest_frame_pointer: usize,
    diversion: Diversion,
}

/// Where a host call goes in place of returning.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Diversion {
    pub pc: usize,
    pub stack_pointer: usize,
    pub frame_pointer: usize,
    /// What an exception handler receives.
    pub payload: [u64; 2],
}

impl Gate {
    /// A gate to this function.
    pub fn new(answer: Answerer) -> Self {
        Self {
            host_stack_pointer: 0,
            call_host: call_host as *const () as usize,
            report_heat: report_heat as *const () as usize,
            compile_and_call: compile_and_call as *const () as usize,
            answer,
            guest_frame_pointer: 0,
            diversion: Diversion::default(),
        }
    }

    /// The answer by which the host call goes on elsewhere.
    pub fn divert(&mut self, diversion: Diversion) -> Answer {
        self.diversion = diversion;
        Answer { value: 0, divert: 1 }
    }

    /// The answer by which `code`, which takes nothing and must not return, is the first call on a stack.
    pub fn launch(&mut self, code: usize, stack: &Stack) -> Answer {
        let pc = first_call as *const () as usize;
        self.divert(Diversion { pc, stack_pointer: stack.range().end, frame_pointer: 0, payload: [code as u64, 0] })
    }

    /// The answer by which `enter` returns.
    pub fn leave(&mut self) -> Answer {
        let pc = leave as *const () as usize;
        self.divert(Diversion { pc, stack_pointer: self.host_stack_pointer, ..Diversion::default() })
    }
}

/// What the host gives back to `call_host`, in two registers.
#[repr(C)]
pub struct Answer {
    value: u64,
    /// Not 0: go to `Gate::diversion`.
    divert: u64,
}

impl Answer {
    /// The answer by which the host call returns this.
    pub fn value(value: u64) -> Self {
        Self { value, divert: 0 }
    }
}

#[unsafe(naked)]
unsafe extern "sysv64" fn call_host(gate: *mut Gate, request: u32, first: u32, second: u32) -> u64 {
    naked_asm!(
        "push rbp",
        "mov rbp, rsp",
        "push rdi",
        "mov [rdi + {guest_frame}], rbp",
        "mov rsp, [rdi + {host_stack}]",
        "call [rdi + {answer}]",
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
        guest_frame = const offset_of!(Gate, guest_frame_pointer),
        host_stack = const offset_of!(Gate, host_stack_pointer),
        payload = const DIVERSION + offset_of!(Diversion, payload),
        frame = const DIVERSION + offset_of!(Diversion, frame_pointer),
        stack = const DIVERSION + offset_of!(Diversion, stack_pointer),
        pc = const DIVERSION + offset_of!(Diversion, pc),
        answer = const offset_of!(Gate, answer),
    )
}

/// Calls the code whose address is the first word of a diversion's payload.
#[unsafe(naked)]
unsafe extern "sysv64" fn first_call() {
    naked_asm!("call rax", "ud2")
}

/// Where a stub goes, with the gate in r10 and its function in r11d. It keeps the arguments of the call.
#[unsafe(naked)]
unsafe extern "sysv64" fn compile_and_call() {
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
        request = const COMPILE,
        call_host = sym call_host,
    )
}

/// Passes `HEAT` on, keeping every register, so that a loop pays nothing for a call that it seldom makes.
#[unsafe(naked)]
unsafe extern "sysv64" fn report_heat(gate: *mut Gate, function: u32) {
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
        request = const HEAT,
        call_host = sym call_host,
    )
}

/// The bytes of the code that all stubs end in, and of one stub.
const TAIL_SIZE: u32 = 11;
const STUB_SIZE: u32 = 11;

/// Where a function's stub lies in the code that [`function_stubs`] gives.
pub fn stub_offset(function: u32) -> u32 {
    TAIL_SIZE + function * STUB_SIZE
}

/// For each of so many functions, the code that stands in for it until it is compiled.
pub fn function_stubs(count: u32) -> MachineCode {
    const DISTANCE_SIZE: i32 = size_of::<i32>() as i32;
    let mut bytes = Vec::with_capacity(stub_offset(count) as usize);

    // lea r10, [rip + gate]
    bytes.extend([0x4C, 0x8D, 0x15]);
    let to_gate = Relocation { offset: bytes.len() as u32, symbol: Symbol::Data, addend: -DISTANCE_SIZE };
    bytes.extend(0i32.to_le_bytes());
    // jmp [r10 + compile_and_call]
    bytes.extend([0x41, 0xFF, 0x62, offset_of!(Gate, compile_and_call) as u8]);

    for function in 0..count {
        // mov r11d, function
        bytes.extend([0x41, 0xBB]);
        bytes.extend(function.to_le_bytes());
        // jmp tail
        bytes.push(0xE9);
        bytes.extend(stub_offset(function + 1).wrapping_neg().to_le_bytes());
    }
    MachineCode { bytes, relocations: vec![to_gate] }
}
