//! The functions that `--extern` names: their numbers and types, as the program declares them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::PoisonError;

use tandem_frontend::types::IntKind;
use tandem_frontend::{globals, typed};
use tandem_midend::csharpminor::{self, Definition, Linkage};
use tandem_midend::value::External;
use tandem_runtime::{CallTable, IntegerType};

use super::Pipeline;
use crate::Error;

impl Pipeline {
    /// Numbers the user's external functions in the order of their names.
    pub(super) fn declare_externals(&self, units: &[csharpminor::Unit]) -> Result<CallTable, Error> {
        let names: BTreeSet<&String> = self.options.externals.iter().collect();
        let declare = |(number, name): (u32, &String)| {
            let symbols = units.iter().flat_map(|unit| unit.symbols.values()).filter(|symbol| symbol.name == *name);
            let signatures: Vec<_> =
                symbols.filter(|symbol| symbol.linkage != Linkage::Internal).map(|symbol| &symbol.definition).collect();
            let problem = match signatures[..] {
                [] => "the program calls no function of that name",
                _ if signatures.iter().any(|definition| !matches!(definition, Definition::Elsewhere(_))) => {
                    "the program defines it"
                }
                [Definition::Elsewhere(Some(signature)), ..] => {
                    return Ok(External { name: name.clone(), number, signature: signature.clone() });
                }
                _ => "it must be a function with a fixed number of scalar arguments, and a scalar result or none",
            };
            Err(Error::new(format_args!("cannot make `{name}` an external function: {problem}")))
        };
        let externals: Vec<External> =
            (CallTable::FIRST_USER_NUMBER..).zip(names).map(declare).collect::<Result<_, _>>()?;
        CallTable::with(&externals).map_err(Error::new)
    }

    /// Keeps what only typed C knows of their results.
    pub(super) fn note_externals(&self, unit: &typed::Unit) {
        let is_external = |global: &&typed::Global| {
            global.linkage == globals::Linkage::External && self.options.externals.contains(&global.name)
        };
        for global in unit.globals.values().filter(is_external) {
            let Some(signature) = unit.types.signature(global.ty) else { continue };
            let Some(kind) = unit.types.int_kind(signature.result) else { continue };
            let target = unit.types.target;
            let bits = if kind == IntKind::Bool { 1 } else { kind.size(target) * u8::BITS };
            let ty = IntegerType { name: kind.spelling(), bits, is_signed: kind.is_signed(target) };
            self.integer_results.lock().unwrap_or_else(PoisonError::into_inner).insert(global.name.clone(), ty);
        }
    }

    /// The C types of those results that are integers. This runs the front end if the program came from the cache.
    pub fn integer_results(&self) -> BTreeMap<String, IntegerType> {
        let _ = self.linked();
        self.integer_results.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
