//! Internal to tandem: the host code engine, on Cranelift.

#![deny(unsafe_code)]

mod artifact;
mod compile;
mod context;
mod frames;
#[allow(unsafe_code)]
mod loader;
mod outline;
#[allow(unsafe_code)]
mod routines;
#[allow(unsafe_code)]
mod run;
mod stacks;
mod store;
mod translate;

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use tandem_midend::cminor::{FuncId, Program};
use tandem_midend::sources::Loc;
use tandem_midend::value::External;
use tandem_runtime::{Finished, Frame, ReserveError, Runtime};

use self::artifact::{Artifact, Tier};
use self::compile::Mode;
use self::outline::Outline;
pub use self::store::Effort;
use self::store::Store;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub optimise: bool,
    /// Runs the checkers between passes, and Cranelift's own.
    pub check_passes: bool,
    /// In a tiered run, starts every function as quick code and replaces that at once, to test the change of tier.
    pub promote_early: bool,
    /// Names the loaded functions in `/tmp/perf-PID.map`, for Linux `perf`.
    pub perf_map: bool,
}

/// Why the engine could not run a program.
#[derive(Clone, Debug)]
pub struct Error(String);

impl Error {
    fn compiler(problem: impl fmt::Display) -> Self {
        Self(format!("cannot compile to host code: {problem}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self(format!("cannot load host code: {error}"))
    }
}

impl From<ReserveError> for Error {
    fn from(error: ReserveError) -> Self {
        Self(error.to_string())
    }
}

/// Gives the program. It is called only when something has to be compiled or named.
pub type Source = Arc<dyn Fn() -> Result<Arc<Program>, String> + Send + Sync>;

/// Whether guest memory is at host address 0, and whether fuel is counted.
const MODES: [(bool, bool); 4] = [(false, false), (true, false), (false, true), (true, true)];

/// A program for this engine. Any number of runs, on any threads, share its machine code.
pub struct Jit {
    source: Source,
    outline: Arc<Outline>,
    options: Options,
    /// By `MODES`.
    stores: [OnceLock<Arc<Store>>; MODES.len()],
    /// The places that events have come from. They are saved too, so that recording needs no front end.
    sites: Mutex<BTreeMap<u32, Option<Frame>>>,
}

impl Jit {
    pub fn new(program: Arc<Program>, options: Options) -> Self {
        let outline = Arc::new(Outline::of(&program));
        Self {
            source: Arc::new(move || Ok(program.clone())),
            outline,
            options,
            stores: Default::default(),
            sites: Mutex::default(),
        }
    }

    /// Takes up what `save` gave for the same program, options, processor and build of tandem.
    ///
    /// The bytes become machine code, so they must be known to be whole and to come from `save`.
    pub fn restore(saved: &[u8], source: Source, options: Options) -> Option<Self> {
        let (outline, stores, sites): (Outline, [Vec<(u32, Artifact)>; MODES.len()], _) =
            postcard::from_bytes(saved).ok()?;
        let jit =
            Self { source, outline: Arc::new(outline), options, stores: Default::default(), sites: Mutex::new(sites) };
        for (artifacts, (zero_based, metered)) in stores.into_iter().zip(MODES) {
            artifacts
                .into_iter()
                .for_each(|(function, artifact)| jit.store(zero_based, metered).adopt(function, artifact));
        }
        Some(jit)
    }

    /// The machine code so far.
    pub fn save(&self) -> Option<Vec<u8>> {
        let stores = self.stores.each_ref().map(|store| {
            store
                .get()
                .into_iter()
                .flat_map(|store| store.all_ready())
                .map(|(function, artifact)| (function, &**artifact))
                .collect::<Vec<_>>()
        });
        postcard::to_stdvec(&(&*self.outline, stores, &*self.sites())).ok()
    }

    /// Gives code to the functions that no run has called yet, for about so long at most.
    ///
    /// The calling thread needs the stack that the front end asks for.
    pub fn compile_uncalled(&self, budget: Duration) {
        let deadline = Instant::now() + budget;
        self.stores.iter().filter_map(OnceLock::get).for_each(|store| store.compile_uncalled(deadline));
    }

    /// What has been compiled since `new` or `restore`.
    pub fn effort(&self) -> Effort {
        let efforts = self.stores.iter().filter_map(OnceLock::get).map(|store| store.effort());
        efforts.fold(Effort::default(), |sum, effort| Effort {
            quick: sum.quick + effort.quick,
            optimised: sum.optimised + effort.optimised,
            compiling: sum.compiling + effort.compiling,
            waiting: sum.waiting + effort.waiting,
        })
    }

    fn store(&self, zero_based: bool, metered: bool) -> &Arc<Store> {
        let mode = Mode { options: self.options, zero_based, metered };
        self.stores[usize::from(zero_based) + 2 * usize::from(metered)]
            .get_or_init(|| Arc::new(Store::new(self.source.clone(), self.outline.clone(), mode)))
    }

    /// If `tiered`, functions may start as quick code. A unit of fuel is one operation after optimisation.
    ///
    /// The calling thread needs the stack that the front end asks for, since it may have to compile.
    pub fn run(&self, runtime: &mut Runtime<'_>, tiered: bool) -> Result<Finished, Error> {
        run::run(self, runtime, tiered)
    }

    fn frame(&self, function: u32, loc: Loc) -> Option<Frame> {
        let program = (self.source)().ok()?;
        Some(Frame::at(&program.functions[FuncId::from_u32(function)].name, program.sources.place(loc)))
    }

    /// The place that an event's site stands for.
    pub fn site(&self, site: u32) -> Option<Frame> {
        self.sites().entry(site).or_insert_with(|| Frame::in_program(&*(self.source)().ok()?, Loc(site))).clone()
    }

    fn sites(&self) -> MutexGuard<'_, BTreeMap<u32, Option<Frame>>> {
        self.sites.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn externals(&self) -> &[External] {
        &self.outline.externals
    }

    /// A number that grows whenever there is more for `save` to keep.
    pub fn progress(&self) -> usize {
        self.effort().quick + self.effort().optimised + self.sites().len()
    }

    /// Every function as Cranelift receives it.
    pub fn clif(&self) -> Result<String, Error> {
        let (compiler, mut text) = (self.store(true, false).compiler()?, String::new());
        for (id, function) in &compiler.program().functions {
            let mut translated = compiler.translate(id, Tier::Final)?.0;
            translated.name = cranelift_codegen::ir::UserFuncName::user(0, id.as_u32());
            translated.srclocs.clear();
            writeln!(text, "; {}\n{translated}", function.name).map_err(Error::compiler)?;
        }
        Ok(text)
    }
}
