//! What `tandem-cc` and `tandem-cc64` do: they hand their process to the `tandem` that is installed beside them. So
//! they are small, and there is one compiler to keep up to date.

use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};

/// What a shell gives for a command that it cannot find.
const CANNOT_START: u8 = 127;

/// Becomes `tandem cc` with these flags before its own arguments, and so returns only if it cannot.
pub fn become_cc(flags: &[&str]) -> ExitCode {
    let beside = std::env::current_exe().map(|own| own.with_file_name("tandem"));
    let tandem = beside.ok().filter(|path| path.is_file()).unwrap_or_else(|| "tandem".into());
    let error = Command::new(&tandem).arg("cc").args(flags).args(std::env::args_os().skip(1)).exec();
    let _ = writeln!(io::stderr(), "error: cannot start `{}`: {error}", tandem.display());
    CANNOT_START.into()
}
