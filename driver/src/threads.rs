//! Threads with room for the deepest program that the front end accepts. A stack costs only what is used of it.

use std::panic::resume_unwind;
use std::sync::OnceLock;
use std::thread::{self, Scope, ScopedJoinHandle};

use rayon::{ThreadPool, ThreadPoolBuilder};
use tandem_frontend::limits::STACK_SIZE;

use crate::Error;

fn cannot_start(problem: impl std::fmt::Display) -> Error {
    Error::new(format_args!(
        "cannot start a thread with {} MiB of address space (`ulimit -v` must allow it): {problem}",
        STACK_SIZE >> 20
    ))
}

/// Runs `work` where its parallel iterators use all cores.
pub fn on_all_cores<T: Send>(work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    static POOL: OnceLock<Result<ThreadPool, Error>> = OnceLock::new();
    let pool = POOL.get_or_init(|| ThreadPoolBuilder::new().stack_size(STACK_SIZE).build().map_err(cannot_start));
    pool.as_ref().map_err(Error::clone)?.install(work)
}

/// Starts one such thread.
pub fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Result<ScopedJoinHandle<'scope, T>, Error> {
    thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work).map_err(cannot_start)
}

/// Waits for a thread, and passes its panic on.
pub fn join<T>(thread: ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|payload| resume_unwind(payload))
}
