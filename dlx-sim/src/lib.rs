//! Internal to tandem: the DLX simulator. It runs the instruction words of an image, and knows nothing of how they
//! were made.

#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod bus;
mod commit;
mod course;
mod cpu;
#[cfg(test)]
mod random_code;
mod simulator;
mod statistics;
#[allow(unsafe_code)]
mod threaded;
#[allow(unsafe_code)]
mod translated;
mod unwind;

pub use self::commit::Commit;
pub use self::simulator::Simulator;
pub use self::statistics::Statistics;
pub use self::unwind::frame_at;
