//! Writing output files whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use tandem_host::scratch;

use crate::Error;

/// Replaces the file at `path` in one step. `-` is standard output, and a device or a pipe is simply written to.
pub fn write_file(path: &Path, bytes: &[u8], executable: bool) -> Result<(), Error> {
    stream_file(path, executable, |file| file.write_all(bytes))
}

/// As `write_file`, for contents that `fill` writes as they come.
pub fn stream_file(
    path: &Path,
    executable: bool,
    fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
) -> Result<(), Error> {
    let write = || {
        if path == Path::new("-") {
            return write_stdout(fill);
        }
        if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
            return fill(&mut fs::File::create(path)?);
        }
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let mode = if executable { 0o777 } else { 0o666 };
        scratch::replace_file(&path, mode, |file| fill(file))
    };
    write().map_err(|error| Error::file("write", path, error))
}

/// A reader that has gone away, as `head` does, is no error.
fn write_stdout(fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> io::Result<()> {
    let mut stdout = io::stdout();
    match fill(&mut stdout).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

/// Writes to standard output.
pub fn print(text: impl AsRef<[u8]>) -> Result<(), Error> {
    write_stdout(|stdout| stdout.write_all(text.as_ref()))
        .map_err(|error| Error::new(format_args!("cannot write to standard output: {error}")))
}
