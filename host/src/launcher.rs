//! The only machine code in an executable that `tandem cc` writes. It replaces its process by tandem, and changes
//! nothing else: the environment, the descriptors and the state of the signals pass through `execve` as they came.

use std::arch::global_asm;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::slice;

/// The first argument with which the code starts tandem. Then come the options as one argument, the executable's path,
/// and the executable's own arguments from `argv[0]` on. Executables hold this, so it never changes.
pub const MARKER: &str = "--start-built-program";

/// What a shell gives for a command that it cannot find.
const CANNOT_START: i32 = 127;

// Four strings follow the code, each ended by a zero: tandem's path, `MARKER`, the options and the message of failure.
// The kernel leaves `argc` at the top of the stack, and above it the arguments, the environment and the auxiliary
// vector. The new arguments take the place of `argc` and of the three words below it.
global_asm!(
    ".pushsection .rodata.tandem_launcher, \"a\"",
    ".globl tandem_launcher_start, tandem_launcher_end",
    ".hidden tandem_launcher_start, tandem_launcher_end",
    "tandem_launcher_start:",
    "    mov rbp, rsp",
    "    sub rsp, 2 * {path_max}",
    // r12 = the environment.
    "    mov rax, [rbp]",
    "    lea r12, [rbp + 8 * rax + 16]",
    // The executable's path is where its link in /proc leads.
    "    lea rdi, [rip + .Ltandem_own_link]",
    "    mov rsi, rsp",
    "    mov edx, {path_max}",
    "    mov eax, {readlink}",
    "    syscall",
    "    test rax, rax",
    "    js .Ltandem_without_proc",
    "    mov byte ptr [rsp + rax], 0",
    "    mov [rbp], rsp",
    "    jmp .Ltandem_strings",
    // Without /proc it is the name that `execve` was given, which the auxiliary vector has.
    ".Ltandem_without_proc:",
    "    mov rsi, r12",
    ".Ltandem_skip_environment:",
    "    lodsq",
    "    test rax, rax",
    "    jnz .Ltandem_skip_environment",
    ".Ltandem_find_name:",
    "    add rsi, 16",
    "    cmp qword ptr [rsi - 16], {at_execfn}",
    "    jne .Ltandem_find_name",
    "    mov rax, [rsi - 8]",
    "    mov [rbp], rax",
    // Each scan moves rdi past one string.
    ".Ltandem_strings:",
    "    lea rdi, [rip + .Ltandem_end]",
    "    xor eax, eax",
    "    mov rcx, -1",
    "    mov [rbp - 24], rdi",
    "    repne scasb",
    "    mov [rbp - 16], rdi",
    "    repne scasb",
    "    mov [rbp - 8], rdi",
    "    repne scasb",
    // r13 = the message, and r14 = its length.
    "    mov r13, rdi",
    "    repne scasb",
    "    lea r14, [rdi - 1]",
    "    sub r14, r13",
    "    lea rsi, [rbp - 24]",
    "    mov rdi, [rsi]",
    "    mov rdx, r12",
    "    mov eax, {execve}",
    "    syscall",
    "    mov edi, {stderr}",
    "    mov rsi, r13",
    "    mov rdx, r14",
    "    mov eax, {write}",
    "    syscall",
    "    mov edi, {cannot_start}",
    "    mov eax, {exit}",
    "    syscall",
    ".Ltandem_own_link:",
    "    .asciz \"/proc/self/exe\"",
    ".Ltandem_end:",
    "tandem_launcher_end:",
    ".popsection",
    path_max = const libc::PATH_MAX,
    at_execfn = const libc::AT_EXECFN,
    stderr = const libc::STDERR_FILENO,
    cannot_start = const CANNOT_START,
    readlink = const libc::SYS_readlink,
    execve = const libc::SYS_execve,
    write = const libc::SYS_write,
    exit = const libc::SYS_exit,
);

unsafe extern "C" {
    static tandem_launcher_start: u8;
    static tandem_launcher_end: u8;
}

/// Code that starts `tandem` with these options. It runs at any address, from its first byte.
pub fn code(tandem: &Path, options: &str) -> Vec<u8> {
    let start = &raw const tandem_launcher_start;
    let length = (&raw const tandem_launcher_end).addr() - start.addr();
    // SAFETY: the two labels enclose the bytes that are assembled above, in a section that nothing writes.
    let mut code = unsafe { slice::from_raw_parts(start, length) }.to_vec();
    let message = format!(
        "error: this program runs on tandem, and cannot start `{}`\n  = help: {}\n",
        tandem.display(),
        "if tandem has moved, link the program again, or start it with `tandem run PROGRAM -- ARG…`"
    );
    for string in [tandem.as_os_str().as_bytes(), MARKER.as_bytes(), options.as_bytes(), message.as_bytes()] {
        code.extend_from_slice(string);
        code.push(0);
    }
    code
}
