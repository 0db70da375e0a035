//! Writing output files whole or not at all.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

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
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let permissions = Permissions::from_mode(if executable { 0o777 } else { 0o666 });
        let file = tempfile::Builder::new().prefix(".tandem").permissions(permissions).tempfile_in(folder);
        let mut file = file.map_err(|error| io::Error::from(error.kind()))?;
        fill(file.as_file_mut())?;
        file.persist(path).map(drop).map_err(|error| error.error)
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
