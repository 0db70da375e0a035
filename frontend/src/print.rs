//! Clight as GNU C that reads back as the same program.
//!
//! Clight has offsets where C has members, bytes where C has initialisers, and leaves out the casts that change no
//! bits. So the printer keeps the C type of each piece of text, and finds members and casts again where C needs them.

mod expression;
mod function;
mod global;
mod identifiers;
mod initializer;
mod literal;
mod place;
mod reads;
mod records;
mod types;

use std::fmt;

use cranelift_entity::PrimaryMap;

use crate::clight::{GlobalId, Unit};

struct Printer<'a> {
    unit: &'a Unit,
    types: types::TypeWriter<'a>,
    globals: PrimaryMap<GlobalId, global::Symbol>,
    /// The names at file scope.
    identifiers: identifiers::Identifiers,
    /// Declarations of the library functions that stand for builtins.
    support: std::collections::BTreeSet<&'static str>,
}

impl fmt::Display for Unit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = Printer::new(self);
        let order = global::order(self);
        let declarations: String = order.iter().filter_map(|&id| printer.declaration(id)).collect();
        let definitions: Vec<String> = order.iter().filter_map(|&id| printer.definition(id)).collect();
        let parts = [printer.types.finish(), printer.support.into_iter().collect(), declarations];
        let parts: Vec<String> = parts.into_iter().chain(definitions).filter(|part| !part.is_empty()).collect();
        out.write_str(&parts.join("\n"))
    }
}
