//! Runs the frontend on files that are held in memory.

use std::path::Path;
use std::sync::{Arc, Mutex};

use tandem_frontend::{Diagnostic, Files, Options, Report, limits, typed};

/// Files by path. The first is the unit.
pub struct Project<'a> {
    files: Vec<(&'a str, &'a [u8])>,
    pub options: Options,
    pub reads: Mutex<Vec<String>>,
}

impl Files for Project<'_> {
    fn read(&self, path: &Path) -> Option<Arc<[u8]>> {
        self.reads.lock().unwrap().push(path.display().to_string());
        self.files.iter().find(|(name, _)| Path::new(name) == path).map(|&(_, text)| text.into())
    }
}

impl<'a> Project<'a> {
    pub fn new(main: &'a (impl AsRef<[u8]> + ?Sized)) -> Self {
        Self { files: vec![("main.c", main.as_ref())], options: Options::default(), reads: Mutex::default() }
    }

    pub fn with_file(mut self, path: &'a str, text: &'a str) -> Self {
        self.files.push((path, text.as_bytes()));
        self
    }

    pub fn preprocess(&self) -> Report<Vec<u8>> {
        with_stack(|| tandem_frontend::preprocess(Path::new("main.c"), &self.options, self))
    }

    pub fn parse(&self) -> Report<typed::Unit> {
        with_stack(|| tandem_frontend::parse(Path::new("main.c"), &self.options, self))
    }

    /// The unit as Clight. It must have no errors.
    pub fn clight(&self) -> tandem_frontend::clight::Unit {
        let report = self.parse();
        let unit = report.value.as_ref().unwrap_or_else(|| panic!("{}", rendered(&report)));
        with_stack(|| tandem_frontend::make_expressions_pure(unit))
    }
}

fn with_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(limits::STACK_SIZE).spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}

pub fn rendered<T>(report: &Report<T>) -> String {
    report.diagnostics.iter().map(|diagnostic| diagnostic.render(&report.sources, false) + "\n").collect()
}

/// Each diagnostic's severity and message, as in `error: …`.
pub fn headlines<T>(report: &Report<T>) -> Vec<String> {
    let headline = |diagnostic: &Diagnostic| {
        let severity = format!("{:?}", diagnostic.severity).to_lowercase();
        format!("{severity}: {}", diagnostic.message)
    };
    report.diagnostics.iter().map(headline).collect()
}

/// The lines of a table of examples, without its comments and blank lines.
pub fn table_rows(table: &str) -> impl Iterator<Item = &str> {
    table.lines().filter(|line| !line.is_empty() && *line != "#" && !line.starts_with("# "))
}
