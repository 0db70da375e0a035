//! The other ways in which tandem is started: under a compiler's name, and by an executable from `tandem cc`.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;

use tandem_driver::Error;
use tandem_host::launcher::MARKER;

const RUN_FLAGS: &str = "TANDEM_RUN_FLAGS";

/// The option of `run` that tells it of the executable's name.
pub const BUILT_AS: &str = "--built-as=";

/// The names of compilers, and the flags that each implies.
const COMPILERS: [(&str, &[&str]); 9] = [
    ("cc", &[]),
    ("gcc", &[]),
    ("clang", &[]),
    ("cc64", &["-m64"]),
    ("gcc64", &["-m64"]),
    ("c89", &["-std=c89"]),
    ("c99", &["-std=c99"]),
    ("c11", &["-std=c11"]),
    ("c17", &["-std=c17"]),
];

/// The flags that a program implies, if it is named as a compiler is: `cc`, `tandem-cc64`, `x86_64-linux-gnu-gcc-12`.
pub fn compiler_flags(program: &OsStr) -> Option<&'static [&'static str]> {
    let is_version = |part: &&str| part.starts_with(|first: char| first.is_ascii_digit());
    let name = Path::new(program).file_name()?.to_str()?.rsplit('-').find(|part| !is_version(part))?;
    COMPILERS.iter().find(|(known, _)| *known == name).map(|&(_, flags)| flags)
}

/// The ordinary command line that this process's own stands for.
pub fn command_line(args: Vec<OsString>) -> Result<Vec<OsString>, Error> {
    match &args[..] {
        [_, marker, options, executable, own @ ..] if marker == MARKER => for_executable(options, executable, own),
        [program, rest @ ..] if let Some(flags) = compiler_flags(program) => {
            Ok(["tandem", "cc"].iter().chain(flags).map(OsString::from).chain(rest.iter().cloned()).collect())
        }
        _ => Ok(args),
    }
}

/// `own` are the executable's arguments, from `argv[0]` on.
fn for_executable(options: &OsStr, executable: &OsStr, own: &[OsString]) -> Result<Vec<OsString>, Error> {
    let (name, arguments) = own.split_first().map_or((executable, own), |(name, rest)| (name, rest));
    let flags = shlex::bytes::split(std::env::var_os(RUN_FLAGS).unwrap_or_default().as_bytes())
        .ok_or_else(|| Error::new(format_args!("a quotation in `{RUN_FLAGS}` is never closed")))?;
    let mut line: Vec<OsString> = vec!["tandem".into(), "run".into(), [BUILT_AS.as_ref(), name].into_iter().collect()];
    line.extend(options.to_string_lossy().split_whitespace().map(OsString::from));
    line.extend(flags.into_iter().map(OsString::from_vec));
    line.extend([Path::new(".").join(executable).into(), "--".into()]);
    line.extend_from_slice(arguments);
    Ok(line)
}
