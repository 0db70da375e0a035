//! What the command says on standard error, and text for its reports.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use tandem_driver::Program;

/// Writes a message to standard error. There is nowhere to report a failure to do that.
pub fn report(message: impl Display) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

/// Reports the compiler's warnings.
pub fn show_warnings(warnings: &[String]) {
    warnings.iter().for_each(|warning| report(format_args!("{warning}\n")));
}

/// Says that `long` has 32 bits, if no model was chosen and the program's arithmetic may depend on that.
pub fn show_long_note(program: &Program) {
    show_warnings(program.warnings.long_note.as_slice());
}

/// Whether messages on standard error get colour.
pub fn wants_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Text as HTML or XML shows it. A character that XML 1.0 forbids becomes a question mark.
pub fn escape_markup(text: &str) -> String {
    let is_forbidden = |c: char| c.is_control() && !matches!(c, '\n' | '\t') || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    let text = text.replace(is_forbidden, "?");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
