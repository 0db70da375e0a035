//! The exit statuses that are tandem's own.

/// A check found something.
pub const FINDING: u8 = 1;
/// Bad input or usage, in any command but `run` and `replay`.
pub const BAD_INPUT: u8 = 2;
/// A limit ended a check.
pub const INCONCLUSIVE: u8 = 3;
/// A limit ended `run` or `replay`.
pub const LIMIT: u8 = 124;
/// `run` or `replay` could not run the program.
pub const COULD_NOT_RUN: u8 = 125;
