//! The frontend, tested through its public interface. What programs do when they run is tested in the root package.

mod clight;
mod constraints;
mod diagnostics;
mod foreign;
mod int128;
mod layout;
mod preprocessor;
mod support;
mod warnings;
