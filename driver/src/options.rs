//! What to compile, and how.

use std::path::PathBuf;
use std::sync::Arc;

use tandem_dlx::Core;
use tandem_frontend::{DataModel, MacroOption};
use tandem_libc::Library;
use tandem_midend::address_map::MemoryOptions;

/// The inputs of a program, and every choice that its compilation depends on.
#[derive(Clone, Debug, Default)]
pub struct CompileOptions {
    pub inputs: Vec<PathBuf>,
    /// The files that are not on the disk.
    pub texts: Vec<(PathBuf, Arc<[u8]>)>,
    pub frontend: tandem_frontend::Options,
    /// Whether the data model in `frontend` was asked for. If not, inputs that are all compiled bring their own.
    pub has_chosen_model: bool,
    pub core: Core,
    pub freestanding: bool,
    pub only_c0: bool,
    pub memory: MemoryOptions,
    /// The names of the user's external functions.
    pub externals: Vec<String>,
    pub trace_volatile: bool,
    pub unoptimised: bool,
    pub check_passes: bool,
    /// Whether the JIT replaces quick code at the first chance, to test the change of tier.
    pub promote_early: bool,
    pub colour: bool,
    pub perf_map: bool,
    /// Set by [`CompileOptions::keep_to_version_1`].
    pub is_for_version_1: bool,
    /// The cache's folder.
    pub cache: Option<PathBuf>,
}

impl CompileOptions {
    /// Sets the widths of `long` and of pointers.
    pub fn choose_model(&mut self, model: DataModel) {
        self.frontend.target.data_model = model;
        self.has_chosen_model = true;
    }

    /// Gives the program the library and the macros that it had when it made a trace of version 1.
    pub fn keep_to_version_1(&mut self) {
        self.is_for_version_1 = true;
        self.frontend.has_plain_jumps = true;
        self.frontend.macros.insert(0, MacroOption::Define("__STDC_NO_THREADS__".into()));
    }

    pub(crate) fn library(&self) -> &'static Library {
        if self.is_for_version_1 { &tandem_libc::VERSION_1 } else { &tandem_libc::CURRENT }
    }

    /// Adds an input that is not on the disk. Messages call it `name`.
    pub fn add_text(&mut self, name: impl Into<PathBuf>, text: impl AsRef<[u8]>) {
        let name = name.into();
        self.texts.push((name.clone(), text.as_ref().into()));
        self.inputs.push(name);
    }
}
