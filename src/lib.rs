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

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod cache;
mod call;
mod check;
#[doc(hidden)]
pub mod cli;
mod compiler;
mod error;
mod files;
mod objects;
mod output;
mod pipeline;
mod program;
mod record;
mod replay;
mod sandbox;
mod threads;

pub use tandem_runtime::{Access, Capture, Fault, Frame, Limit, Outcome};

pub use self::call::{Answer, Call};
pub use self::check::Verdict;
pub use self::compiler::{Compiler, Machine};
pub use self::error::Error;
pub use self::program::{Engine, Program};
pub use self::sandbox::Sandbox;
