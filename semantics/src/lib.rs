//! Internal to tandem: the reference interpreters. They are written to be read, and keep the guest's calls off the
//! host's stack.

#![forbid(unsafe_code)]

pub mod cminor;
