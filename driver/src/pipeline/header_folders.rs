//! Takes out of the search for headers the folders that gcc would take out. `#include_next` depends on that.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use tandem_frontend::Options;

/// gcc knows these as its own, so naming one moves nothing ahead of the C library's headers.
const HOST_FOLDERS: [&str; 2] = ["/usr/include", "/usr/include/x86_64-linux-gnu"];

fn identity(folder: &Path) -> PathBuf {
    folder.canonicalize().unwrap_or_else(|_| folder.to_owned())
}

/// Keeps each folder once. One that is also named as a system folder stays only there.
pub fn tidy(options: &mut Options) {
    let is_hosts = |folder: &mut PathBuf| HOST_FOLDERS.iter().any(|known| identity(folder) == Path::new(known));
    options.after_dirs.extend(options.include_dirs.extract_if(.., is_hosts));
    options.after_dirs.extend(options.system_dirs.extract_if(.., is_hosts));

    let mut seen = BTreeSet::new();
    options.system_dirs.retain(|folder| seen.insert(identity(folder)));
    options.after_dirs.retain(|folder| seen.insert(identity(folder)));
    let mut seen_for_quotes = seen.clone();
    options.include_dirs.retain(|folder| seen.insert(identity(folder)));
    options.quote_dirs.retain(|folder| seen_for_quotes.insert(identity(folder)));
    options.quote_dirs.pop_if(|last| options.include_dirs.first().is_some_and(|next| identity(next) == identity(last)));
}
