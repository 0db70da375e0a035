//! Turns a hardware fault in compiled code into a return from [`enter`](crate::enter).
//!
//! A signal is the guest's exactly if the thread was on the guest's stack. Any other goes to the earlier handler.

use std::cell::Cell;
use std::io;
use std::mem::zeroed;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr::{null, null_mut, with_exposed_provenance_mut};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use libc::{c_int, c_void, siginfo_t};

use crate::entry::Registers;
use crate::mapping::{Mapping, Protection};
use crate::termination::{bits_of, signal_set};

/// What an `Interrupter` sends. Nothing else in a process commonly uses it, and its default is to be ignored.
const INTERRUPT: c_int = libc::SIGURG;
const SIGNALS: [c_int; 5] = [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, INTERRUPT];
const HANDLER_STACK: usize = 128 << 10;

/// Why compiled code was ended.
#[derive(Clone, Copy)]
pub enum Cause {
    /// An [`Interrupter`] found it running.
    Interrupt,
    /// It could not reach this host address.
    BadAccess(usize),
    /// It divided by zero, or came to a trap instruction.
    Trap,
}

/// A signal that ended compiled code.
#[derive(Clone, Copy)]
pub struct Caught {
    pub cause: Cause,
    pub registers: Registers,
}

struct Guest<'a> {
    context: *const usize,
    /// The range of the stack that it runs on, with the guard. The handler may look while these change.
    stack_start: AtomicUsize,
    stack_end: AtomicUsize,
    is_to_stop: &'a dyn Fn() -> bool,
    caught: Cell<Option<Caught>>,
}

impl Guest<'_> {
    fn runs_at(&self, stack_pointer: usize) -> bool {
        (self.stack_start.load(Ordering::Acquire)..self.stack_end.load(Ordering::Acquire)).contains(&stack_pointer)
    }
}

thread_local! {
    static GUEST: Cell<*const Guest<'static>> = const { Cell::new(null()) };
    /// Its first use prepares the thread.
    static PREPARED: () = prepare_thread();
}

static EARLIER: OnceLock<[libc::sigaction; SIGNALS.len()]> = OnceLock::new();

/// Calls `run`, which may enter a guest with this context on this stack. Its argument gets each signal that ends that.
///
/// An interruption counts only if `is_to_stop`, which is called from the signal handler.
pub fn catch<T>(
    context: *const usize,
    stack: Range<usize>,
    is_to_stop: &dyn Fn() -> bool,
    run: impl FnOnce(&Cell<Option<Caught>>) -> T,
) -> io::Result<T> {
    PREPARED.with(|()| ());
    let handler_stack = Mapping::new(HANDLER_STACK, Protection::ReadWrite)?;
    let start = with_exposed_provenance_mut(handler_stack.range().start);
    let ours = libc::stack_t { ss_sp: start, ss_flags: 0, ss_size: HANDLER_STACK };
    let mut earlier = ours;
    // SAFETY: the stack stays mapped until the earlier one is put back below.
    if unsafe { libc::sigaltstack(&ours, &mut earlier) } != 0 {
        return Err(io::Error::last_os_error());
    }
    let (stack_start, stack_end) = (stack.start.into(), stack.end.into());
    let guest = Guest { context, stack_start, stack_end, is_to_stop, caught: Cell::new(None) };
    let outer = GUEST.replace((&raw const guest).cast());
    let result = catch_unwind(AssertUnwindSafe(|| run(&guest.caught)));
    GUEST.set(outer);
    // SAFETY: this is the setting that the thread had before.
    unsafe { libc::sigaltstack(&earlier, null_mut()) };
    Ok(result.unwrap_or_else(|payload| resume_unwind(payload)))
}

/// Called within `catch`, from a host call that will go on on another stack.
pub fn change_stack(stack: Range<usize>) {
    // SAFETY: `GUEST` is alive while `catch` runs, and null otherwise.
    let Some(guest) = (unsafe { GUEST.get().as_ref() }) else { return };
    // The range is empty in between, so it never covers the host's own stack.
    guest.stack_end.store(0, Ordering::Release);
    guest.stack_start.store(stack.start, Ordering::Release);
    guest.stack_end.store(stack.end, Ordering::Release);
}

/// Makes a thread look at its stop flag: compiled code ends, and a blocking system call returns.
pub struct Interrupter(libc::pid_t);

impl Interrupter {
    /// One that another thread can use on this one.
    pub fn for_this_thread() -> Self {
        PREPARED.with(|()| ());
        // SAFETY: the call has no precondition.
        Self(unsafe { libc::gettid() })
    }

    /// The thread misses an interruption that comes while it is elsewhere, so a caller repeats this.
    pub fn interrupt(&self) {
        // SAFETY: the call touches no memory. If the thread has ended, it fails or reaches one that ignores it.
        unsafe { libc::syscall(libc::SYS_tgkill, libc::getpid(), self.0, INTERRUPT) };
    }
}

/// A thread inherits its blocked signals, even from another program, and a blocked fault ends the process.
fn prepare_thread() {
    EARLIER.get_or_init(install);
    let _ = signal_set(bits_of(SIGNALS)).thread_unblock();
}

fn install() -> [libc::sigaction; SIGNALS.len()] {
    // SAFETY: all zeros is a valid `sigaction`, and `handle` has the signature that SA_SIGINFO asks for.
    SIGNALS.map(|signal| unsafe {
        let (mut action, mut earlier): (libc::sigaction, libc::sigaction) = zeroed();
        action.sa_sigaction = handle as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        libc::sigaction(signal, &action, &mut earlier);
        earlier
    })
}

unsafe extern "C" fn handle(signal: c_int, info: *mut siginfo_t, thread: *mut c_void) {
    // SAFETY: the kernel passes valid pointers, and `GUEST` and its context are alive while `catch` runs.
    unsafe {
        let interrupted = &mut *thread.cast::<libc::ucontext_t>();
        let registers = Registers::of(interrupted);
        let cause = match signal {
            INTERRUPT => Cause::Interrupt,
            libc::SIGSEGV | libc::SIGBUS => Cause::BadAccess((*info).si_addr() as usize),
            _ => Cause::Trap,
        };
        // A fault's signal may also be sent by another process, and is then no fault.
        let is_from_hardware = (*info).si_code > 0;
        let ends = |guest: &Guest<'_>| if signal == INTERRUPT { (guest.is_to_stop)() } else { is_from_hardware };
        match GUEST.get().as_ref().filter(|guest| ends(guest) && guest.runs_at(registers.stack_pointer)) {
            Some(guest) => {
                guest.caught.set(Some(Caught { cause, registers }));
                Registers::leave(interrupted, *guest.context);
            }
            None => pass_on(signal, info, thread),
        }
    }
}

unsafe fn pass_on(signal: c_int, info: *mut siginfo_t, thread: *mut c_void) {
    let earlier = EARLIER.get().zip(SIGNALS.iter().position(|&ours| ours == signal)).map(|(all, index)| all[index]);
    // SAFETY: the flags of an action say which signature its handler has.
    unsafe {
        match earlier.filter(|action| ![libc::SIG_DFL, libc::SIG_IGN].contains(&action.sa_sigaction)) {
            Some(action) if action.sa_flags & libc::SA_SIGINFO != 0 => {
                let handler: extern "C" fn(c_int, *mut siginfo_t, *mut c_void) =
                    std::mem::transmute(action.sa_sigaction);
                handler(signal, info, thread);
            }
            Some(action) => std::mem::transmute::<usize, extern "C" fn(c_int)>(action.sa_sigaction)(signal),
            None if signal == INTERRUPT => {}
            None => {
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
            }
        }
    }
}
