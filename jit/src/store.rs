//! The machine code that a program has so far. A function is compiled when it is first called, while other cores
//! compile the functions that it may call next.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use cranelift_codegen::Context;
use tandem_midend::cminor::FuncId;

use crate::artifact::{Artifact, Target};
use crate::compile::{Compiler, Mode};
use crate::outline::Outline;
use crate::{Error, Source};

/// The most threads that compile ahead.
const MAX_WORKERS: usize = 7;
/// Enough for the deepest expression that the front end accepts.
const WORKER_STACK: usize = 256 << 20;

#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub functions: usize,
    /// Summed over all threads.
    pub compiling: Duration,
    /// How long runs stood still for want of code.
    pub waiting: Duration,
}

#[derive(Default)]
struct Queue {
    /// The most urgent first.
    functions: VecDeque<u32>,
    workers: usize,
    effort: Effort,
}

pub struct Store {
    source: Source,
    outline: Arc<Outline>,
    mode: Mode,
    compiler: OnceLock<Result<Compiler, Error>>,
    artifacts: Vec<OnceLock<Result<Arc<Artifact>, Error>>>,
    /// Whether some thread has taken the function on.
    claimed: Vec<AtomicBool>,
    queue: Mutex<Queue>,
}

impl Store {
    pub fn new(source: Source, outline: Arc<Outline>, mode: Mode) -> Self {
        let (artifacts, claimed) = (0..outline.function_count).map(|_| Default::default()).unzip();
        Self { source, outline, mode, compiler: OnceLock::new(), artifacts, claimed, queue: Mutex::default() }
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn compiler(&self) -> Result<&Compiler, Error> {
        let make = || Compiler::new((self.source)().map_err(Error)?, &self.outline, self.mode);
        self.compiler.get_or_init(make).as_ref().map_err(Error::clone)
    }

    /// The function's code, if it has been compiled.
    pub fn ready(&self, function: u32) -> Option<&Arc<Artifact>> {
        self.artifacts[function as usize].get()?.as_ref().ok()
    }

    pub fn all_ready(&self) -> impl Iterator<Item = (u32, &Artifact)> {
        (0..self.outline.function_count).filter_map(|function| Some((function, &**self.ready(function)?)))
    }

    /// Takes code that an earlier process compiled.
    pub fn adopt(&self, function: u32, artifact: Artifact) {
        self.claimed[function as usize].store(true, Ordering::Relaxed);
        self.artifacts[function as usize].get_or_init(|| Ok(Arc::new(artifact)));
    }

    pub fn effort(&self) -> Effort {
        self.queue().effort
    }

    pub fn compile(&self, function: u32, context: &mut Context) -> Result<Arc<Artifact>, Error> {
        self.claimed[function as usize].store(true, Ordering::Relaxed);
        let compile = || {
            let started = Instant::now();
            let artifact = self.compiler()?.compile(FuncId::from_u32(function), context)?;
            let effort = &mut self.queue().effort;
            (effort.functions, effort.compiling) = (effort.functions + 1, effort.compiling + started.elapsed());
            Ok(Arc::new(artifact))
        };
        self.artifacts[function as usize].get_or_init(compile).clone()
    }

    /// The code of a function that is being called.
    pub fn demand(self: &Arc<Self>, function: u32, context: &mut Context) -> Result<Arc<Artifact>, Error> {
        let started = Instant::now();
        let artifact = self.compile(function, context)?;
        self.queue().effort.waiting += started.elapsed();
        self.expect_callees(&artifact, true);
        Ok(artifact)
    }

    fn queue(&self) -> std::sync::MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn expect_callees(self: &Arc<Self>, caller: &Artifact, urgent: bool) {
        let Some(Ok(compiler)) = self.compiler.get() else { return };
        let callees = caller.relocations.iter().filter_map(|relocation| match relocation.target {
            Target::Function(callee) if !compiler.program().functions[FuncId::from_u32(callee)].traits.cold => {
                Some(callee)
            }
            _ => None,
        });
        let callees = callees.filter(|&callee| !self.claimed[callee as usize].load(Ordering::Relaxed));
        let mut queue = self.queue();
        if urgent {
            callees.rev().for_each(|callee| queue.functions.push_front(callee));
        } else {
            queue.functions.extend(callees);
        }
        static CORES: OnceLock<usize> = OnceLock::new();
        let most = CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from)) - 1;
        if queue.workers < most.min(MAX_WORKERS).min(queue.functions.len()) {
            let store = self.clone();
            // A worker is never waited for: a run may end while it compiles something that was not needed.
            let worker = thread::Builder::new().stack_size(WORKER_STACK).spawn(move || store.work());
            queue.workers += usize::from(worker.is_ok());
        }
    }

    fn work(self: Arc<Self>) {
        let mut context = Context::new();
        loop {
            let mut queue = self.queue();
            let Some(function) = queue.functions.pop_front() else { return queue.workers -= 1 };
            drop(queue);
            if !self.claimed[function as usize].swap(true, Ordering::Relaxed)
                && let Ok(artifact) = self.compile(function, &mut context)
            {
                self.expect_callees(&artifact, false);
            }
        }
    }

    /// Stops compiling ahead.
    pub fn rest(&self) {
        self.queue().functions.clear();
    }
}
