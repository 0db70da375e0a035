//! What to compile, and how.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tandem_dlx::Core;
use tandem_frontend::globals::Visibility;
use tandem_frontend::{DataModel, MacroOption};
use tandem_libc::Library;
use tandem_midend::address_map::MemoryOptions;

use crate::files::has_ending;

/// The inputs of a program, and every choice that its compilation depends on.
#[derive(Clone, Debug, Default)]
pub struct CompileOptions {
    pub inputs: Vec<PathBuf>,
    /// The files that are not on the disk.
    pub texts: Vec<(PathBuf, Arc<[u8]>)>,
    /// What the flags before an input say of it.
    pub modes: BTreeMap<PathBuf, InputMode>,
    pub frontend: tandem_frontend::Options,
    /// `-nostdinc`.
    pub omits_library_headers: bool,
    /// `-fvisibility=`.
    pub visibility: Visibility,
    pub link: LinkOptions,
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

/// What a source file is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    C,
    /// C that has been through the preprocessor.
    Preprocessed,
    Assembly,
    /// Assembly that goes through the preprocessor first.
    AssemblyWithMacros,
}

impl Language {
    /// Whether it is DLX assembly of either kind.
    pub fn is_assembly(self) -> bool {
        matches!(self, Self::Assembly | Self::AssemblyWithMacros)
    }

    /// The language that a file's name suggests.
    pub fn of_name(path: &Path) -> Self {
        match path {
            _ if has_ending(path, &["i"]) => Self::Preprocessed,
            _ if has_ending(path, &["s"]) => Self::Assembly,
            _ if has_ending(path, &["S", "sx"]) => Self::AssemblyWithMacros,
            _ => Self::C,
        }
    }
}

/// How one input is read and linked.
#[derive(Clone, Copy, Debug, Default)]
pub struct InputMode {
    /// `-x`. `None` leaves it to the name.
    pub language: Option<Language>,
    /// `--whole-archive`: every member of an archive is linked.
    pub is_whole: bool,
    /// `--as-needed`: a shared library is left out unless another input needs a name of it.
    pub is_as_needed: bool,
    /// The units of an object file are linked as the members of an archive are.
    pub is_optional: bool,
}

/// The linker's flags that decide what a name stands for.
#[derive(Clone, Debug, Default)]
pub struct LinkOptions {
    /// `--wrap` and `--defsym`: the name that a unit gets in place of one that it uses and does not define.
    pub redirected: BTreeMap<String, String>,
    /// `-u`: the names that count as used.
    pub wanted: Vec<String>,
    /// `--exclude-libs`: the file names of the archives whose names are all hidden, or `ALL`.
    pub hidden_archives: Vec<String>,
}

impl CompileOptions {
    /// How an input is read and linked.
    pub fn mode(&self, path: &Path) -> InputMode {
        self.modes.get(path).copied().unwrap_or_default()
    }

    /// What an input is written in, if it is source text.
    pub fn language(&self, path: &Path) -> Language {
        match self.mode(path).language.unwrap_or_else(|| Language::of_name(path)) {
            Language::Preprocessed | Language::AssemblyWithMacros if self.is_for_version_1 => Language::C,
            language => language,
        }
    }

    /// Sets the widths of `long` and of pointers.
    pub fn choose_model(&mut self, model: DataModel) {
        self.frontend.target.data_model = model;
        self.has_chosen_model = true;
    }

    /// Gives the program the library and the macros that it had when it made a trace or an image of version 1.
    pub fn keep_to_version_1(&mut self) {
        self.is_for_version_1 = true;
        self.frontend.is_for_version_1 = true;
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
