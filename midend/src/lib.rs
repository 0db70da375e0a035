//! Internal to tandem: Clight to Cminor, the linker, the address map and the optimiser.
//!
//! [`resolve_operators`] turns one unit of Clight into [`csharpminor`]. The [`link::Linker`] joins units into one
//! [`cminor`] program. For the JIT, each function then goes to [`ssa`] form and through the [`Optimiser`].

#![forbid(unsafe_code)]

pub mod address_map;
pub mod cminor;
pub mod csharpminor;
pub mod link;
pub mod ops;
mod optimise;
mod pass_names;
mod place_variables;
mod print;
mod resolve_operators;
mod scheduling_points;
pub mod sources;
pub mod ssa;
pub mod stacks;
pub mod switch_plan;
pub mod value;
mod watch_volatiles;

pub use self::optimise::{Optimiser, Pass, is_natural};
pub use self::resolve_operators::resolve_operators;
pub use self::scheduling_points::add_scheduling_points;
pub use self::watch_volatiles::watch_volatiles;
