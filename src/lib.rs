//! Runs C programs as host code and as DLX code, and checks that the two make the same external calls.
//!
//! ```
//! use tandem::{Capture, Compiler, Engine, Outcome, Sandbox};
//!
//! let source = "#include <stdio.h>\nint main(void) { printf(\"%d\\n\", 6 * 7); }";
//! let program = Compiler::new().source("answer.c", source).compile()?;
//!
//! let output = Capture::default();
//! assert_eq!(program.run(Engine::Jit, &Sandbox::new().stdout(&output))?, Outcome::Exit(0));
//! assert_eq!(output.contents(), b"42\n");
//! assert!(program.check(&Sandbox::new().stdout(&output))?.agrees());
//! # Ok::<(), tandem::Error>(())
//! ```
//!
//! The library prints nothing of its own: warnings, errors and verdicts are values.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod call;
mod compiler;
mod program;
mod sandbox;
mod verdict;

pub use tandem_driver::{Engine, Error};
pub use tandem_runtime::{Access, Capture, Fault, Frame, Limit, Outcome};

pub use self::call::{Answer, Call};
pub use self::compiler::{Compiler, DataModel, Machine};
pub use self::program::Program;
pub use self::sandbox::Sandbox;
pub use self::verdict::Verdict;
