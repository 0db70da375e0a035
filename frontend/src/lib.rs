//! Internal to tandem: the C preprocessor, parser and type checker, and the translation to Clight.
