//! The questions that build systems put to a compiler in place of giving it an input.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use tandem_frontend::Options;

use super::folders_in;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Meson picks the flags that it gives a compiler by looking for the Foundation's name, and those for a linker by
/// `GNU`.
const COMPILER_KIND: &str = "It takes the options of GCC 7.5, the compiler of the Free Software Foundation.";
const LINKER_KIND: &str = "It takes the options of the GNU linker.";

/// The answer, if the words after `cc` ask a question.
pub fn answer(args: &[OsString]) -> Option<String> {
    let words: Vec<&str> = args.iter().map(|arg| arg.to_str().unwrap_or_default()).collect();
    let has_no_input = words.iter().all(|word| word.starts_with('-') && *word != "-" && !word.starts_with("-l"));
    let links = !words.contains(&"-c") && !words.contains(&"-E");
    let linker = || format!("tandem-cc's linker {VERSION}\n{LINKER_KIND}");
    let answer = words.iter().find_map(|&word| match word {
        "--version" => Some(format!("tandem-cc {VERSION}\n{COMPILER_KIND}")),
        "-Wl,--version" if links => Some(linker()),
        "-Wl,-v" | "-Wl,-V" | "-Wl,--help" if has_no_input => Some(linker()),
        "-v" | "-V" if has_no_input => Some(format!("tandem version {VERSION}")),
        "-dumpversion" | "-dumpfullversion" => Some(VERSION.to_owned()),
        "-dumpmachine" => Some("dlx-tandem-linux".to_owned()),
        _ => printed(word.strip_prefix("-print-").or(word.strip_prefix("--print-"))?),
    })?;
    Some(answer + "\n")
}

/// The answer to `-print-WHAT`. For a file that it does not have, gcc gives the name alone.
fn printed(what: &str) -> Option<String> {
    Some(match what.split_once('=').unwrap_or((what, "")) {
        ("file-name", name) => {
            let found = folders_in("LIBRARY_PATH").iter().map(|folder| folder.join(name)).find(|path| path.is_file());
            found.map_or(name.to_owned(), |path| path.display().to_string())
        }
        ("prog-name", name) => name.to_owned(),
        ("libgcc-file-name", _) => "-lgcc".to_owned(),
        ("multi-directory" | "multi-os-directory", _) => ".".to_owned(),
        ("multi-lib", _) => ".;".to_owned(),
        ("multiarch" | "sysroot", _) => String::new(),
        ("search-dirs", _) => search_dirs(),
        _ => return None,
    })
}

fn search_dirs() -> String {
    let tandem = std::env::current_exe().unwrap_or_default();
    let home = tandem.parent().unwrap_or(Path::new(".")).display();
    let libraries = std::env::join_paths(folders_in("LIBRARY_PATH")).unwrap_or_default();
    format!("install: {home}/\nprograms: ={home}/\nlibraries: ={}", libraries.display())
}

/// What `-v` shows, in the form in which build systems read it.
pub fn search_for_headers(options: &Options) -> String {
    let line = |folder: &PathBuf| format!(" {}\n", folder.display());
    let for_quotes: String = options.quote_dirs.iter().map(line).collect();
    let for_all: String =
        options.include_dirs.iter().chain(&options.system_dirs).chain(&options.after_dirs).map(line).collect();
    format!(
        "tandem version {VERSION}\n#include \"...\" search starts here:\n{for_quotes}\
        #include <...> search starts here:\n{for_all}End of search list."
    )
}
