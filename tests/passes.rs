//! Shows that every pass of the optimiser and of the DLX generator still does its work.
//!
//! Each pass has a folder, `tests/passes/STAGE/PASS`, of C files that define a function `example`. Beside each is a
//! snapshot of its code after that pass. For an optional pass, the code must also differ with the pass left out. A file
//! whose first line is `// flags: -m64` is compiled so.

use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::{Arguments, Failed, Trial};
use tandem_driver::CompileOptions;
use tandem_driver::emit::{self, Stage, View};
use tandem_frontend::DataModel;

/// Keeps `example` in the program without calling it, so that nothing is known of its arguments.
const MAIN: &str = "void example(); void (*volatile kept)() = example; int main(void) { return !kept; }";

#[derive(Clone, Copy)]
struct Pass {
    stage: Stage,
    stage_name: &'static str,
    name: &'static str,
    is_optional: bool,
}

impl Pass {
    fn all() -> Vec<Self> {
        let ssa = tandem_midend::Pass::ALL.iter().map(|pass| (Stage::Ssa, "ssa", pass.name(), pass.is_optional()));
        let rtl = tandem_dlx::Pass::ALL.iter().map(|pass| (Stage::Rtl, "rtl", pass.name(), pass.is_optional()));
        ssa.chain(rtl)
            .map(|(stage, stage_name, name, is_optional)| Self { stage, stage_name, name, is_optional })
            .collect()
    }

    fn folder(self) -> PathBuf {
        root().join(self.stage_name).join(self.name)
    }

    fn inputs(self) -> Vec<PathBuf> {
        entries(&self.folder())
            .into_iter()
            .filter(|path| path.extension().is_some_and(|ending| ending == "c"))
            .collect()
    }

    /// The code of `example` at the place of this pass.
    fn text(self, input: &Path, is_switched_off: bool) -> Result<String, Failed> {
        let mut options =
            CompileOptions { inputs: vec![input.into()], check_passes: true, ..CompileOptions::default() };
        options.add_text("main.c", MAIN);
        if fs::read_to_string(input)?.starts_with("// flags: -m64") {
            options.choose_model(DataModel::Lp64);
        }
        let without = is_switched_off.then(|| self.name.into());
        let view = View { after: Some(self.name.into()), without, ..View::default() };
        let text = String::from_utf8(emit::text(options, self.stage, &view)?.value)?;
        let is_example = |function: &&str| function.starts_with("function example");
        let example = text.split("\n\n").find(is_example).ok_or("the input has no function `example`")?;
        if example.contains("does not run") {
            return Err(example.into());
        }
        Ok(example.into())
    }

    fn test(self, input: &Path) -> Result<(), Failed> {
        let text = self.text(input, false)?;
        if self.is_optional && text == self.text(input, true)? {
            return Err(format!("the code is the same without `{}`:\n{text}", self.name).into());
        }
        let mut settings = insta::Settings::clone_current();
        settings.set_snapshot_path(self.folder());
        settings.set_prepend_module_to_snapshot(false);
        settings.set_omit_expression(true);
        let name = input.file_stem().unwrap().to_string_lossy().into_owned();
        settings.bind(|| insta::assert_snapshot!(name, text));
        Ok(())
    }
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/passes")
}

/// What a folder holds, in order. One that is missing holds nothing.
fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn folders_match_passes() -> Result<(), Failed> {
    let passes = Pass::all();
    if let Some(pass) = passes.iter().find(|pass| pass.inputs().is_empty()) {
        return Err(format!("the pass `{}` needs a C file in {}", pass.name, pass.folder().display()).into());
    }
    let mut folders = entries(&root()).into_iter().flat_map(|stage| entries(&stage));
    match folders.find(|folder| passes.iter().all(|pass| pass.folder() != *folder)) {
        Some(folder) => Err(format!("{} belongs to no pass", folder.display()).into()),
        None => Ok(()),
    }
}

fn main() {
    let mut trials = vec![Trial::test("folders_match_passes", folders_match_passes)];
    for pass in Pass::all() {
        for input in pass.inputs() {
            let title = input.strip_prefix(root()).unwrap().display().to_string();
            trials.push(Trial::test(title, move || pass.test(&input)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
