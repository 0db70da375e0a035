//! The preprocessor, the parser and the type checker, and what becomes of a unit that they accept.

#![no_main]

use std::path::Path;
use std::sync::Arc;

use tandem_frontend::{DataModel, Files, Options, limits};

struct Input(Arc<[u8]>);

impl Files for Input {
    fn read(&self, path: &Path) -> Option<Arc<[u8]>> {
        match path.strip_prefix("include") {
            Ok(header) => Some(tandem_libc::CURRENT.header(header.to_str()?)?.text.as_bytes().into()),
            Err(_) => (path == Path::new("a.c")).then(|| self.0.clone()),
        }
    }
}

fn compile(input: &Input) {
    // The input's length chooses the options, so that it stays plain C.
    let length = input.0.len();
    let mut options = Options { system_dirs: vec!["include".into()], strict: length & 1 != 0, ..Options::default() };
    options.target.data_model = if length & 2 != 0 { DataModel::Lp64 } else { DataModel::Ilp32 };
    options.notes_long_arithmetic = true;
    let report = tandem_frontend::parse(Path::new("a.c"), &options, input);
    report.diagnostics.iter().for_each(|message| drop(message.render(&report.sources, false)));
    if let Some(typed) = report.value {
        tandem_midend::resolve_operators(&tandem_frontend::make_expressions_pure(&typed), Arc::new(report.sources));
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = Input(bytes.into());
    let thread = std::thread::Builder::new().stack_size(limits::STACK_SIZE).spawn(move || compile(&input));
    thread.expect("the thread starts").join().expect("the front end does not panic");
});
