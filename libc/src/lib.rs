//! Internal to tandem: the guest's C library and its headers.
