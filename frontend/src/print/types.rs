//! The types of the printed text, and the declarations that introduce them.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::identifiers::Identifiers;
use crate::names::{Name, Names};
use crate::types::{Length, Qualifiers, RecordId, Signature, Type, TypeKind, Types};

pub(super) struct TypeWriter<'a> {
    pub table: Types,
    pub names: &'a Names,
    simplified: FxHashMap<Type, Type>,
    /// What records, function types and types without alignment are called.
    spellings: FxHashMap<Type, String>,
    tags: Identifiers,
    typedef_count: u32,
    /// Records in the order of their first mention.
    mentioned: VecDeque<RecordId>,
    defined: FxHashSet<RecordId>,
    declarations: String,
}

impl<'a> TypeWriter<'a> {
    pub fn new(table: Types, names: &'a Names) -> Self {
        Self {
            table,
            names,
            simplified: FxHashMap::default(),
            spellings: FxHashMap::default(),
            tags: Identifiers::default(),
            typedef_count: 0,
            mentioned: VecDeque::new(),
            defined: FxHashSet::default(),
            declarations: String::new(),
        }
    }

    /// The type that is printed for `ty`. It has no enumerations, variable lengths or alignments of typedefs, and no
    /// qualifier but `volatile`, since Clight initialises `const` objects by assignment.
    pub fn simplify(&mut self, ty: Type) -> Type {
        if let Some(&known) = self.simplified.get(&ty) {
            return known;
        }
        let simple = match self.table.kind(ty) {
            TypeKind::Enum(id) => Type::int(self.table.enums[id].underlying),
            TypeKind::Pointer(pointee) => {
                let pointee = self.simplify(pointee);
                self.table.pointer_to(pointee)
            }
            TypeKind::Array(element, _) if self.table.is_variable_length(ty) => self.simplify(element),
            TypeKind::Array(element, length) => {
                let element = self.simplify(element);
                self.table.array_of(element, length)
            }
            TypeKind::Function(_) => {
                let mut signature = self.signature(ty);
                for part in signature.params.iter_mut().chain([&mut signature.result]) {
                    *part = self.value_type(*part);
                }
                self.table.function(signature)
            }
            _ => self.table.plain(ty),
        };
        let simple = if ty.is_volatile() { simple.qualified(Qualifiers::VOLATILE) } else { simple };
        self.simplified.insert(ty, simple);
        simple
    }

    /// The type that is printed for a value of type `ty`.
    pub fn value_type(&mut self, ty: Type) -> Type {
        self.simplify(ty).unqualified()
    }

    pub fn signature(&self, function: Type) -> Signature {
        self.table.signature(function).expect("the type is that of a function").clone()
    }

    /// Declares `declarator`, which is empty in a cast, with a simplified type.
    pub fn declare(&mut self, ty: Type, declarator: &str) -> String {
        let qualifiers = [(ty.is_const(), "const "), (ty.is_volatile(), "volatile ")];
        let qualifiers: String = qualifiers.into_iter().filter_map(|(has, text)| has.then_some(text)).collect();
        let base = match self.table.kind(ty) {
            _ if self.is_unaligned(ty) => self.spelling(ty.unqualified()),
            TypeKind::Record(_) | TypeKind::Function(_) => self.spelling(ty.unqualified()),
            TypeKind::Pointer(pointee) if self.table.is_array(pointee) && !self.is_unaligned(pointee) => {
                return self.declare(pointee, &format!("(*{qualifiers}{declarator})"));
            }
            TypeKind::Pointer(pointee) => return self.declare(pointee, &format!("*{qualifiers}{declarator}")),
            TypeKind::Array(element, length) => {
                self.define(element);
                let length = if let Length::Fixed(length) = length { length.to_string() } else { String::new() };
                return self.declare(element.qualified(ty.qualifiers()), &format!("{declarator}[{length}]"));
            }
            _ => self.table.display(ty.unqualified(), self.names),
        };
        format!("{qualifiers}{base} {declarator}").trim_end().to_owned()
    }

    fn is_unaligned(&self, ty: Type) -> bool {
        self.table.plain(ty) != ty.unqualified()
    }

    /// Declares a function. `params` are the declarations of its parameters, if they have names.
    pub fn declare_function(&mut self, ty: Type, name: &str, params: Option<Vec<String>>) -> String {
        let signature = self.signature(ty);
        let mut params = params.unwrap_or_else(|| signature.params.iter().map(|&ty| self.declare(ty, "")).collect());
        if signature.variadic {
            params.push("...".into());
        } else if signature.prototyped && params.is_empty() {
            params.push("void".into());
        }
        self.declare(signature.result, &format!("{name}({})", params.join(", ")))
    }

    fn spelling(&mut self, ty: Type) -> String {
        if let Some(known) = self.spellings.get(&ty) {
            return known.clone();
        }
        let (spelling, declaration) = match self.table.kind(ty) {
            _ if self.is_unaligned(ty) => {
                let (name, natural) = (self.typedef_name("unaligned"), self.table.plain(ty));
                self.define(natural);
                let declaration = format!("typedef {} __attribute__((aligned(1)))", self.declare(natural, &name));
                (name, declaration)
            }
            TypeKind::Record(id) => {
                let record = &self.table.records[id];
                let tag = if record.tag == Name::EMPTY { "anonymous".into() } else { self.names.text(record.tag) };
                let keyword = if record.is_union { "union" } else { "struct" };
                let spelling = format!("{keyword} {}", self.tags.fresh(&tag, None));
                self.mentioned.push_back(id);
                (spelling.clone(), spelling)
            }
            _ => {
                let name = self.typedef_name("function");
                let declaration = format!("typedef {}", self.declare_function(ty, &name, None));
                (name, declaration)
            }
        };
        self.declarations += &format!("{declaration};\n");
        self.spellings.insert(ty, spelling.clone());
        spelling
    }

    fn typedef_name(&mut self, stem: &str) -> String {
        self.typedef_count += 1;
        format!("__{stem}{}", self.typedef_count)
    }

    /// Writes the definition of `ty` now, if it is a record that has one.
    pub fn define(&mut self, ty: Type) {
        if let TypeKind::Record(id) = self.table.kind(ty)
            && self.table.records[id].is_complete
            && self.defined.insert(id)
        {
            let (name, body) = (self.spelling(ty.unqualified()), self.record_body(id));
            self.declarations += &format!("{name} {body};\n");
        }
    }

    /// The declarations of all the types that have been mentioned.
    pub fn finish(mut self) -> String {
        while let Some(id) = self.mentioned.pop_front() {
            let ty = self.table.intern(TypeKind::Record(id));
            self.define(ty);
        }
        self.declarations
    }
}
