//! Internal to tandem: the DLX simulator.
