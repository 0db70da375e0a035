//! Internal to tandem: guest memory, external calls, worlds, traces and outcomes.
