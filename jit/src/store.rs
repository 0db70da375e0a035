//! The machine code that a program has so far.
//!
//! A function is compiled when it is first called, while other cores compile the functions that it may call next.
//! Its first code may be *quick* code, which counts its calls and loop rounds; when that grows hot, another core
//! makes optimised code for it.

use std::collections::VecDeque;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, OnceLock, PoisonError, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use cranelift_codegen::Context;
use rustc_hash::FxHashMap;
use tandem_midend::cminor::FuncId;
use tandem_runtime::StopFlag;

use crate::artifact::{Artifact, Tier};
use crate::compile::{Compiler, Mode};
use crate::outline::Outline;
use crate::{Error, Source};

static MAX_WORKERS: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, |cores| cores.get() - 1).clamp(1, 7));
/// Enough for the deepest expression that the front end accepts.
const WORKER_STACK: usize = 256 << 20;
/// A function is optimised once it has reported heat one time for so many bytes of its quick code.
const BYTES_PER_REPORT: usize = 1500;
/// A function with so many expressions may take long enough to compile that a time limit falls within that.
const LARGE_FUNCTION: usize = 4000;
/// How often a run that waits for such a function looks at its stop flag.
const STOP_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub quick: usize,
    pub optimised: usize,
    /// Summed over all threads.
    pub compiling: Duration,
    /// How long runs stood still for want of code.
    pub waiting: Duration,
}

#[derive(Default)]
struct Queue {
    /// The functions that may be called soon, the most urgent first, each with whether quick code will do.
    expected: VecDeque<(u32, bool)>,
    /// How often each function that awaits the optimiser has reported heat.
    heat: FxHashMap<u32, usize>,
    workers: usize,
    effort: Effort,
}

#[derive(Default)]
struct Version {
    artifact: OnceLock<Result<Arc<Artifact>, Error>>,
    /// Whether some thread has taken it on.
    claimed: AtomicBool,
}

pub struct Store {
    source: Source,
    outline: Arc<Outline>,
    mode: Mode,
    compiler: OnceLock<Result<Compiler, Error>>,
    /// For each function, by `Tier`.
    versions: Vec<[Version; 2]>,
    queue: Mutex<Queue>,
}

impl Store {
    pub fn new(source: Source, outline: Arc<Outline>, mode: Mode) -> Self {
        let versions = (0..outline.function_count).map(|_| Default::default()).collect();
        Self { source, outline, mode, compiler: OnceLock::new(), versions, queue: Mutex::default() }
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn compiler(&self) -> Result<&Compiler, Error> {
        let make = || Compiler::new((self.source)().map_err(Error)?, &self.outline, self.mode);
        self.compiler.get_or_init(make).as_ref().map_err(Error::clone)
    }

    fn version(&self, function: u32, tier: Tier) -> &Version {
        &self.versions[function as usize][tier as usize]
    }

    /// The function's best code so far. Quick code counts only if `tiered`.
    pub fn ready(&self, function: u32, tiered: bool) -> Option<&Arc<Artifact>> {
        let ready = |tier| self.version(function, tier).artifact.get()?.as_ref().ok();
        ready(Tier::Final).or_else(|| ready(Tier::Quick).filter(|_| tiered))
    }

    pub fn all_ready(&self) -> impl Iterator<Item = (u32, &Arc<Artifact>)> {
        (0..self.outline.function_count).filter_map(|function| Some((function, self.ready(function, true)?)))
    }

    /// Takes code that an earlier process compiled.
    pub fn adopt(&self, function: u32, artifact: Artifact) {
        self.version(function, artifact.tier).artifact.get_or_init(|| Ok(Arc::new(artifact)));
    }

    pub fn effort(&self) -> Effort {
        self.queue().effort
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn compile(&self, function: u32, tier: Tier, context: &mut Context) -> Result<Arc<Artifact>, Error> {
        let version = self.version(function, tier);
        version.claimed.store(true, Ordering::Relaxed);
        let compile = || {
            let (compiler, started) = (self.compiler()?, Instant::now());
            let artifact = compiler.compile(FuncId::from_u32(function), tier, context)?;
            let effort = &mut self.queue().effort;
            *(if tier == Tier::Quick { &mut effort.quick } else { &mut effort.optimised }) += 1;
            effort.compiling += started.elapsed();
            Ok(Arc::new(artifact))
        };
        version.artifact.get_or_init(compile).clone()
    }

    /// The code of a function that is being called, or `None` if the run is told to stop before that is ready.
    pub fn demand(
        self: &Arc<Self>,
        function: u32,
        tiered: bool,
        context: &mut Context,
        stop: &StopFlag,
    ) -> Result<Option<Arc<Artifact>>, Error> {
        if let Some(ready) = self.ready(function, tiered) {
            return Ok(Some(ready.clone()));
        }
        let started = Instant::now();
        let size = |compiler: &Compiler| compiler.program().functions[FuncId::from_u32(function)].exprs.len();
        let artifact = match self.compiler.get() {
            Some(Ok(compiler)) if size(compiler) < LARGE_FUNCTION => {
                Some(self.compile(function, compiler.first_tier(function, tiered), context)?)
            }
            _ => self.compile_unless_stopped(function, tiered, stop)?,
        };
        self.queue().effort.waiting += started.elapsed();
        Ok(artifact)
    }

    /// Neither the front end nor Cranelift can be interrupted, so they get a thread that can be left behind. That also
    /// keeps them out of the guest's processor time.
    fn compile_unless_stopped(
        self: &Arc<Self>,
        function: u32,
        tiered: bool,
        stop: &StopFlag,
    ) -> Result<Option<Arc<Artifact>>, Error> {
        let (busy, ended) = mpsc::channel::<()>();
        let store = self.clone();
        let compile = move || {
            let _busy = busy;
            let tier = store.compiler()?.first_tier(function, tiered);
            store.compile(function, tier, &mut Context::new())
        };
        let worker = thread::Builder::new().stack_size(WORKER_STACK).spawn(compile)?;
        while ended.recv_timeout(STOP_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
            if stop.requested().is_some() {
                return Ok(None);
            }
        }
        worker.join().unwrap_or_else(|payload| resume_unwind(payload)).map(Some)
    }

    /// Has the functions that `caller` calls compiled ahead, unless that would take the front end.
    pub fn expect_callees(self: &Arc<Self>, caller: &Artifact, tiered: bool, urgent: bool) {
        let Some(Ok(compiler)) = self.compiler.get() else { return };
        let is_likely = |callee| !compiler.program().functions[FuncId::from_u32(callee)].traits.cold;
        let wanted = caller.callees().filter(|&callee| self.ready(callee, tiered).is_none() && is_likely(callee));
        let callees = wanted.map(|callee| (callee, tiered));
        let mut queue = self.queue();
        if urgent {
            callees.rev().for_each(|callee| queue.expected.push_front(callee));
        } else {
            queue.expected.extend(callees);
        }
        self.hire(&mut queue);
    }

    /// Takes a report from quick code that it has run for a while. Gives the optimised code, once there is some.
    pub fn report_heat(self: &Arc<Self>, function: u32) -> Option<Arc<Artifact>> {
        if !self.version(function, Tier::Final).claimed.load(Ordering::Relaxed) {
            let mut queue = self.queue();
            *queue.heat.entry(function).or_default() += 1;
            if self.is_hot(function, queue.heat[&function]) {
                self.hire(&mut queue);
            }
        }
        self.ready(function, false).cloned()
    }

    fn is_hot(&self, function: u32, heat: usize) -> bool {
        self.ready(function, true).is_some_and(|quick| heat * BYTES_PER_REPORT >= quick.code.bytes.len())
    }

    fn hire(self: &Arc<Self>, queue: &mut Queue) {
        if queue.workers < MAX_WORKERS.min(queue.expected.len() + queue.heat.len()) {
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
            let hot = queue.heat.iter().filter(|&(&function, &heat)| self.is_hot(function, heat));
            if let Some(function) = hot.max_by_key(|entry| entry.1).map(|entry| *entry.0) {
                queue.heat.remove(&function);
                drop(queue);
                let _ = self.compile(function, Tier::Final, &mut context);
                continue;
            }
            let Some((function, tiered)) = queue.expected.pop_front() else { return queue.workers -= 1 };
            drop(queue);
            if let Ok(tier) = self.compiler().map(|compiler| compiler.first_tier(function, tiered))
                && self.ready(function, tiered).is_none()
                && !self.version(function, tier).claimed.swap(true, Ordering::Relaxed)
                && let Ok(artifact) = self.compile(function, tier, &mut context)
            {
                self.expect_callees(&artifact, tiered, false);
            }
        }
    }

    /// Makes the first code of each function that has none, until the deadline.
    pub fn compile_uncalled(&self, deadline: Instant) {
        let Ok(compiler) = self.compiler() else { return };
        let mut context = Context::new();
        let uncalled = (0..self.outline.function_count).filter(|&function| self.ready(function, true).is_none());
        for function in uncalled.take_while(|_| Instant::now() < deadline) {
            let _ = self.compile(function, compiler.first_tier(function, true), &mut context);
        }
    }

    /// Stops compiling ahead.
    pub fn rest(&self) {
        let mut queue = self.queue();
        queue.expected.clear();
        queue.heat.clear();
    }
}
