//! The declarations and definitions of globals.

use std::collections::BTreeSet;

use super::expression::Text;
use super::function::FunctionPrinter;
use super::identifiers::Identifiers;
use super::initializer::{self, Value};
use super::types::TypeWriter;
use super::{Printer, literal};
use crate::clight::{Definition, Global, GlobalId, Linkage, Unit};
use crate::parse::is_builtin;
use crate::types::{Qualifiers, Signature, Type};

/// A global as the text has it.
pub(super) struct Symbol {
    /// An identifier, or a string literal.
    name: String,
    ty: Type,
    value: Option<Value>,
}

impl Symbol {
    fn is_literal(&self) -> bool {
        self.name.starts_with('"')
    }
}

/// The string literal that a global is, unless it is a wide one.
fn as_literal(unit: &Unit, global: &Global) -> Option<String> {
    let Definition::Object(object) = &global.definition else { return None };
    let is_narrow = global.name == ".string" && unit.types.element(global.ty) == Some(Type::CHAR);
    object.bytes.strip_suffix(&[0]).filter(|_| is_narrow).map(literal::string)
}

/// The builtin that a global is the library's function for, if gcc has no such function or Clight's own operations
/// are printed with it.
fn as_builtin(unit: &Unit, global: &Global) -> Option<String> {
    let signature = unit.types.signature(global.ty).filter(|_| matches!(global.definition, Definition::Declared))?;
    let name = match global.name.strip_prefix("__tandem_") {
        Some(name) => name,
        None if matches!(&*global.name, "memcpy" | "memset") && signature.params.len() == 3 => &global.name,
        None => return None,
    };
    Some(format!("__builtin_{name}")).filter(|name| is_builtin(name) && unit.types.is_function(global.ty))
}

/// Constructors and destructors, whose order matters, then the globals without a definition to print, and then the
/// rest as the source has them.
pub(super) fn order(unit: &Unit) -> Vec<GlobalId> {
    let mut order: Vec<GlobalId> = unit.globals.keys().collect();
    order.sort_by_key(|&id| {
        let Global { attributes, loc, ref definition, .. } = unit.globals[id];
        let has_text = matches!(definition, Definition::Function(_) | Definition::Object(_));
        attributes.constructor.or(attributes.destructor).is_none().then_some((has_text, loc))
    });
    order
}

/// The keyword for a global's storage duration, if it needs one.
fn duration(global: &Global) -> &'static str {
    if global.attributes.thread_local { "__thread " } else { "" }
}

fn symbol(types: &mut TypeWriter<'_>, global: &Global, name: String) -> Symbol {
    let (mut ty, mut value) = (types.simplify(global.ty), None);
    match &global.definition {
        _ if name.starts_with('"') => {}
        Definition::Object(_) if types.table.is_function(ty) => {}
        Definition::Function(function) => {
            let params = function.params.iter().map(|&param| types.value_type(function.locals[param].ty)).collect();
            ty = types.table.function(Signature { params, prototyped: true, ..types.signature(ty) });
        }
        Definition::Object(object) if !object.tentative => {
            value = initializer::decode(types, object, ty);
            if value.is_none() {
                ty = initializer::raw_type(types, object).qualified(ty.qualifiers());
                value = initializer::decode(types, object, ty);
            }
        }
        _ => {}
    }
    Symbol { name, ty, value }
}

impl<'a> Printer<'a> {
    pub(super) fn new(unit: &'a Unit) -> Self {
        let (mut types, mut identifiers) = (TypeWriter::new(unit.types.clone(), &unit.names), Identifiers::default());
        // External names are chosen first, so that they stay as they are.
        let external =
            |global: &Global| (global.linkage == Linkage::External).then(|| identifiers.fresh(&global.name, None));
        let external: Vec<_> = unit.globals.values().map(external).collect();
        let globals = unit.globals.values().zip(external).map(|(global, name)| {
            let name = as_builtin(unit, global).or(name).or_else(|| as_literal(unit, global));
            symbol(&mut types, global, name.unwrap_or_else(|| identifiers.fresh(&global.name, None)))
        });
        let globals = globals.collect();
        Self { unit, types, globals, identifiers, support: BTreeSet::new() }
    }

    /// The lvalue of a global.
    pub(super) fn global(&self, id: GlobalId) -> Text {
        let symbol = &self.globals[id];
        let is_const =
            self.unit.globals[id].read_only && !symbol.is_literal() && !self.types.table.is_function(symbol.ty);
        Text::postfix(symbol.name.clone(), if is_const { symbol.ty.qualified(Qualifiers::CONST) } else { symbol.ty })
    }

    fn attributes(&self, id: GlobalId) -> String {
        let Global { attributes, align, ref definition, .. } = self.unit.globals[id];
        let ty = self.globals[id].ty;
        let is_function = self.types.table.is_function(ty);
        let flags = [
            (attributes.weak, "weak"),
            (attributes.noinline && is_function, "noinline"),
            (attributes.noreturn && is_function, "noreturn"),
            (matches!(definition, Definition::Object(object) if object.tentative), "common"),
        ];
        let mut list: Vec<String> = flags.into_iter().filter(|flag| flag.0).map(|flag| flag.1.into()).collect();
        for (name, priority) in [("constructor", attributes.constructor), ("destructor", attributes.destructor)] {
            list.extend(priority.map(|it| if it == u16::MAX { name.into() } else { format!("{name}({it})") }));
        }
        if align > self.types.table.align_of(ty) {
            list.push(format!("aligned({align})"));
        }
        if let Definition::Alias(target) = *definition {
            let global = &self.unit.globals[target];
            let name = if global.linkage == Linkage::External { &global.name } else { &self.globals[target].name };
            list.push(format!("alias({})", literal::string(name.as_bytes())));
        }
        if list.is_empty() { String::new() } else { format!(" __attribute__(({}))", list.join(", ")) }
    }

    pub(super) fn declaration(&mut self, id: GlobalId) -> Option<String> {
        if self.globals[id].is_literal() || is_builtin(&self.globals[id].name) {
            return None;
        }
        let (global, Text { text: name, ty, .. }) = (&self.unit.globals[id], self.global(id));
        let is_function = self.types.table.is_function(ty);
        let declared =
            if is_function { self.types.declare_function(ty, &name, None) } else { self.types.declare(ty, &name) };
        let (storage, label) = match global.linkage {
            Linkage::Internal => ("static ", String::new()),
            Linkage::External if name == global.name => ("extern ", String::new()),
            Linkage::External => ("extern ", format!(" __asm__({})", literal::string(global.name.as_bytes()))),
        };
        Some(format!("{storage}{}{declared}{label}{};\n", duration(global), self.attributes(id)))
    }

    pub(super) fn definition(&mut self, id: GlobalId) -> Option<String> {
        let (global, Text { text: name, ty, .. }) = (&self.unit.globals[id], self.global(id));
        let text = match &global.definition {
            Definition::Function(function) => FunctionPrinter::print(self, function, &name, ty),
            Definition::Object(object) if self.types.table.is_function(ty) => {
                return Some(format!("// {name} is the DLX assembly {}\n", literal::string(&object.bytes)));
            }
            Definition::Object(_) if !self.globals[id].is_literal() => {
                let value = match self.globals[id].value.take() {
                    Some(Value::Zero) if self.types.table.is_aggregate(ty) => " = {}".into(),
                    Some(value) => format!(" = {}", self.initializer(&value)),
                    None => String::new(),
                };
                format!("{}{}{value};\n", duration(global), self.types.declare(ty, &name))
            }
            _ => return None,
        };
        Some(if global.linkage == Linkage::Internal { format!("static {text}") } else { text })
    }
}
