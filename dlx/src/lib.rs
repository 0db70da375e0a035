//! Internal to tandem: the DLX instruction tables, code generator and images.
