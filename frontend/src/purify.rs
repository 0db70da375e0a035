//! Typed C to Clight: effects move out of expressions into statements, in left-to-right order.
//!
//! Translation starts from what other units can see and follows references, so the unused static functions of
//! headers cost nothing, and neither does code under a constant false condition.

mod builder;
mod condition;
mod expression;
mod initializer;
mod int128;
mod place;
mod statement;

use builder::Builder;
use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::clight::{self, Attributes, Definition, Global, GlobalId, Linkage};
use crate::source::Loc;
use crate::typed;
use crate::types::{Type, Types};

/// The Clight unit as it grows.
struct Translation<'a> {
    source: &'a typed::Unit,
    types: Types,
    globals: PrimaryMap<GlobalId, Global>,
    /// What each global was in typed C, if it was there.
    origins: Vec<Option<GlobalId>>,
    global_map: SecondaryMap<GlobalId, PackedOption<GlobalId>>,
    /// One global for each external name, though builtins and `asm` labels can give a name several declarations.
    externals: FxHashMap<&'a str, GlobalId>,
    /// Each local and label belongs to one function, so these serve them all.
    local_map: SecondaryMap<typed::LocalId, PackedOption<clight::LocalId>>,
    label_map: SecondaryMap<typed::LabelId, PackedOption<clight::LabelId>>,
}

pub(crate) fn translate(source: &typed::Unit) -> clight::Unit {
    let mut unit = Translation {
        source,
        types: source.types.without_int128(),
        globals: PrimaryMap::new(),
        origins: Vec::new(),
        global_map: SecondaryMap::new(),
        externals: FxHashMap::default(),
        local_map: SecondaryMap::new(),
        label_map: SecondaryMap::new(),
    };
    for (id, global) in &source.globals {
        let runs_itself = global.attributes.constructor.is_some() || global.attributes.destructor.is_some();
        if (global.linkage == Linkage::External || runs_itself)
            && !matches!(global.definition, typed::Definition::Declared)
        {
            unit.global(id);
        }
    }
    let mut next = 0;
    while let Some(&origin) = unit.origins.get(next) {
        if let Some(origin) = origin {
            unit.globals[GlobalId::new(next)].definition = unit.definition(origin);
        }
        next += 1;
    }
    clight::Unit { names: source.names.clone(), types: unit.types, globals: unit.globals }
}

impl Translation<'_> {
    /// The Clight global for one of typed C. Its definition is translated later.
    fn global(&mut self, id: GlobalId) -> GlobalId {
        if let Some(known) = self.global_map[id].expand() {
            return known;
        }
        let typed::Global { ref name, ty, mut linkage, attributes, read_only, align, loc, ref definition } =
            self.source.globals[id];
        let is_declared = matches!(definition, typed::Definition::Declared);
        // A `static` function that is used and never defined is left to the linker, as gcc leaves it.
        if is_declared {
            linkage = Linkage::External;
        }
        let mut new = self.globals.next_key();
        if linkage == Linkage::External {
            let first = *self.externals.entry(name).or_insert(new);
            if is_declared {
                new = first;
            }
        }
        if new == self.globals.next_key() {
            let definition = Definition::Declared;
            self.globals.push(Global {
                name: name.clone(),
                ty,
                linkage,
                attributes,
                read_only,
                align,
                loc,
                definition,
            });
            self.origins.push(Some(id));
        }
        self.global_map[id] = new.into();
        new
    }

    /// A function of the library that typed C does not name, whatever the program means by the name.
    fn library_function(&mut self, name: &'static str, ty: Type, loc: Loc) -> GlobalId {
        *self.externals.entry(name).or_insert_with(|| {
            self.origins.push(None);
            self.globals.push(Global {
                name: name.into(),
                ty,
                linkage: Linkage::External,
                attributes: Attributes::default(),
                read_only: false,
                align: 1,
                loc,
                definition: Definition::Declared,
            })
        })
    }

    fn definition(&mut self, id: GlobalId) -> Definition {
        match &self.source.globals[id].definition {
            typed::Definition::Declared => Definition::Declared,
            typed::Definition::Alias(target) => Definition::Alias(self.global(*target)),
            typed::Definition::Function(function) => Definition::Function(Builder::translate(self, function)),
            typed::Definition::Object(object) => {
                let mut object = object.clone();
                for relocation in &mut object.relocations {
                    relocation.target = self.global(relocation.target);
                }
                Definition::Object(object)
            }
        }
    }
}
