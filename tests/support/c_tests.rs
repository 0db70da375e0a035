//! The programs in `tests/c`. `c_programs.rs` says what their first lines may ask for.

use std::fs;
use std::path::{Path, PathBuf};

use tandem_frontend::DataModel;

const MODELS: [(&str, DataModel); 2] = [("ilp32", DataModel::Ilp32), ("lp64", DataModel::Lp64)];

/// One program, in one data model.
#[derive(Clone)]
pub struct CTest {
    pub path: PathBuf,
    pub text: String,
    pub model: DataModel,
}

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/c")
}

/// The tests in a folder and in the folders within it, in each model that they run in.
pub fn find(folder: &Path) -> Vec<CTest> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let mut tests = Vec::new();
    for path in paths {
        if path.is_dir() {
            tests.extend(find(&path));
        } else if path.extension().is_some_and(|ending| ending == "expected") {
            tests.extend(in_each_model(&path.with_extension("c")));
        }
    }
    tests
}

fn in_each_model(path: &Path) -> Vec<CTest> {
    let text = String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
    let mut tests = Vec::new();
    for (name, model) in MODELS {
        let test = CTest { path: path.into(), text: text.clone(), model };
        if test.directives("model").all(|only| only == name) {
            tests.push(test);
        }
    }
    assert!(!tests.is_empty(), "{} runs in no data model", path.display());
    tests
}

impl CTest {
    /// What follows `// NAME: ` on each line that starts so.
    pub fn directives<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.text.lines().filter_map(move |line| line.strip_prefix("// ")?.strip_prefix(name)?.strip_prefix(": "))
    }

    /// Its own file, and those that it links.
    pub fn files(&self) -> Vec<PathBuf> {
        let others = self.directives("with").map(|name| self.path.with_file_name(name));
        [self.path.clone()].into_iter().chain(others).collect()
    }

    pub fn expected_output(&self) -> Vec<u8> {
        let for_lp64 = self.path.with_extension("expected64");
        let has_own = self.model == DataModel::Lp64 && for_lp64.exists();
        fs::read(if has_own { for_lp64 } else { self.path.with_extension("expected") }).unwrap()
    }
}
