//! Internal to tandem: the host code engine, on Cranelift.
