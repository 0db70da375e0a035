//! Links units of typed C or of Clight: each global gets a block, and the C library supplies what is missing.

use std::ops::Range;
use std::sync::Arc;

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use tandem_frontend::globals::{Definition, Global, GlobalId, Linkage};
use tandem_frontend::types::Types;
use tandem_frontend::{SourceMap, Target, clight, typed};
use tandem_midend::sources::{Loc, Sources};
use tandem_midend::value::External;
use tandem_runtime::CallTable;

use crate::block_memory::{Access, Memory, Origin, Shape, declared_tags};
use crate::native::Native;
use crate::value::{Scalar, Value};

/// The library's sources see this macro, and leave out what needs flat memory.
pub const LIBRARY_MACRO: &str = "__TANDEM_BLOCKS__";
const ENTRY: &str = "__tandem_start";

/// A translation unit in either language.
pub trait Unit {
    type Function;

    fn types(&self) -> &Types;
    fn globals(&self) -> &PrimaryMap<GlobalId, Global<Self::Function>>;
    /// The globals that its expressions name.
    fn uses(&self) -> impl Iterator<Item = GlobalId>;
}

impl Unit for typed::Unit {
    type Function = typed::Function;

    fn types(&self) -> &Types {
        &self.types
    }

    fn globals(&self) -> &PrimaryMap<GlobalId, typed::Global> {
        &self.globals
    }

    fn uses(&self) -> impl Iterator<Item = GlobalId> {
        self.exprs.values().filter_map(|expr| if let typed::ExprKind::Global(id) = expr.kind { Some(id) } else { None })
    }
}

impl Unit for clight::Unit {
    type Function = clight::Function;

    fn types(&self) -> &Types {
        &self.types
    }

    fn globals(&self) -> &PrimaryMap<GlobalId, clight::Global> {
        &self.globals
    }

    fn uses(&self) -> impl Iterator<Item = GlobalId> {
        self.globals.keys()
    }
}

pub struct LinkedUnit<U> {
    pub unit: U,
    pub is_library: bool,
    /// Where its places start among the program's.
    base: u32,
    /// A pointer to each global. It is null for one that is not used, or is weak and not defined.
    pub addresses: PrimaryMap<GlobalId, Value>,
}

impl<U> LinkedUnit<U> {
    pub fn loc(&self, loc: tandem_frontend::Loc) -> Loc {
        Loc(loc.0.saturating_add(self.base))
    }
}

/// What a function pointer stands for.
pub enum Callable {
    /// The index of a unit, and the definition in it.
    Defined(usize, GlobalId),
    Native(Native),
    External(External),
    /// Why it cannot be called.
    Unavailable(String),
}

/// What all that runs over block memory knows of a program.
pub struct Globals {
    pub sources: Sources,
    /// As the program starts.
    pub memory: Memory,
    pub callables: Vec<Callable>,
    pub entry: Value,
    /// The constructors and the destructors, in the order in which they run.
    pub hooks: [Vec<Value>; 2],
    pub errno: Value,
    /// The library's pointer to the function that flushes its streams.
    pub flush: Value,
    /// The names and addresses of the objects.
    pub objects: Vec<(String, Range<u32>)>,
    /// Each function's first place and name, in order.
    pub functions: Vec<(Loc, String)>,
}

type Key = (usize, GlobalId);

pub struct Linker<U> {
    units: Vec<LinkedUnit<U>>,
    sources: Sources,
    definitions: FxHashMap<String, Key>,
    externals: FxHashMap<String, External>,
    wanted: Vec<String>,
    duplicate: Option<String>,
}

/// The globals of a unit that its code or its data names.
fn used<U: Unit>(unit: &U) -> FxHashSet<GlobalId> {
    let relocated = unit.globals().values().flat_map(|global| match &global.definition {
        Definition::Object(object) => &object.relocations[..],
        _ => &[],
    });
    unit.uses().chain(relocated.map(|relocation| relocation.target)).collect()
}

impl<U: Unit> Linker<U> {
    pub fn new(calls: &CallTable) -> Self {
        let externals = calls.externals().map(|external| (external.name.clone(), external)).collect();
        let (units, sources, definitions) = Default::default();
        Self { units, sources, definitions, externals, wanted: vec![ENTRY.to_owned()], duplicate: None }
    }

    fn global(&self, (unit, id): Key) -> &Global<U::Function> {
        &self.units[unit].unit.globals()[id]
    }

    /// The program's units come first. The library's definitions give way to theirs, and to the native functions.
    pub fn add(&mut self, unit: U, sources: SourceMap, is_library: bool) {
        let rank = |global: &Global<U::Function>| match &global.definition {
            _ if global.attributes.weak => (0, 0),
            Definition::Object(object) if object.tentative => (1, object.size),
            _ => (2, 0),
        };
        let (index, base, used) = (self.units.len(), self.sources.add(Arc::new(sources)), used(&unit));
        self.units.push(LinkedUnit { unit, is_library, base, addresses: PrimaryMap::new() });
        let globals = self.units[index].unit.globals().iter();
        for (id, global) in globals.filter(|(_, global)| global.linkage == Linkage::External) {
            let earlier = self.definitions.get(&global.name).map(|&key| rank(self.global(key)));
            match (&global.definition, earlier) {
                (Definition::Declared, _) => self.wanted.extend(used.contains(&id).then(|| global.name.clone())),
                _ if is_library && (earlier.is_some() || Native::named(&global.name).is_some()) => {}
                (_, Some((2, _))) if rank(global).0 == 2 => self.duplicate = Some(global.name.clone()),
                (_, Some(earlier)) if earlier >= rank(global) => {}
                _ => _ = self.definitions.insert(global.name.clone(), (index, id)),
            }
        }
    }

    /// The names that the units since the last call use without defining them.
    pub fn newly_used(&mut self) -> Vec<String> {
        std::mem::take(&mut self.wanted)
    }

    pub fn defines(&self, name: &str) -> bool {
        self.definitions.contains_key(name)
    }

    /// The definition that a global stands for.
    fn resolve(&self, mut key: Key) -> Option<Key> {
        if self.global(key).linkage == Linkage::External {
            key = *self.definitions.get(&self.global(key).name)?;
        }
        match self.global(key).definition {
            Definition::Declared => None,
            Definition::Alias(id) => Some((key.0, id)),
            _ => Some(key),
        }
    }

    pub fn finish(mut self, target: Target) -> Result<(Vec<LinkedUnit<U>>, Globals), String> {
        if let Some(name) = &self.duplicate {
            return Err(format!("`{name}` is defined twice"));
        }
        let (sources, memory) = (std::mem::take(&mut self.sources), Memory::new(target));
        let (callables, entry, hooks, errno, flush, objects, functions) = Default::default();
        let mut globals = Globals { sources, memory, callables, entry, hooks, errno, flush, objects, functions };
        let (mut placed, mut provided) = (FxHashMap::default(), FxHashMap::default());
        let mut tables = Vec::new();
        for (index, unit) in self.units.iter().enumerate() {
            let (mut table, used) = (PrimaryMap::new(), used(&unit.unit));
            for (id, global) in unit.unit.globals() {
                let address = match self.resolve((index, id)) {
                    Some(key) if let Some(&address) = placed.get(&key) => address,
                    Some(key) => *placed.entry(key).or_insert(self.place(key, &mut globals)?),
                    None if used.contains(&id) => *provided
                        .entry(&global.name)
                        .or_insert_with(|| self.provide(global, unit.loc(global.loc), &mut globals)),
                    None => Value::ZERO,
                };
                table.push(address);
            }
            tables.push(table);
        }
        let mut placed: Vec<(Key, Value)> = placed.into_iter().collect();
        placed.sort_unstable_by_key(|entry| entry.0);
        placed.iter().for_each(|&(key, address)| self.fill(key, address, &tables[key.0], &mut globals.memory));

        let named = |name: &str| self.definitions.get(name).map_or(Value::ZERO, |&(unit, id)| tables[unit][id]);
        [globals.entry, globals.errno, globals.flush] = [ENTRY, "__errno", "__flush_at_exit"].map(named);
        globals.hooks = [0, 1].map(|kind| {
            let priority =
                |key| [self.global(key).attributes.constructor, self.global(key).attributes.destructor][kind];
            let mut hooks: Vec<_> = placed.iter().filter_map(|&(key, hook)| Some((priority(key)?, hook))).collect();
            hooks.sort_by_key(|hook| hook.0);
            hooks.into_iter().map(|hook| hook.1).collect()
        });
        globals.hooks[1].reverse();
        globals.functions.sort();
        self.units.iter_mut().zip(tables).for_each(|(unit, table)| unit.addresses = table);
        Ok((self.units, globals))
    }

    /// Makes the block of a definition.
    fn place(&self, key: Key, globals: &mut Globals) -> Result<Value, String> {
        let (global, unit) = (self.global(key), &self.units[key.0]);
        let (types, loc) = (unit.unit.types(), unit.loc(global.loc));
        let address = match &global.definition {
            Definition::Object(_) if types.is_function(global.ty) => {
                globals.callable(Callable::Unavailable("an `asm` statement runs only on DLX".into()), loc)
            }
            Definition::Object(object) => {
                let shape = Shape::new(Origin::Static, object.size, global.align, loc);
                let shape = Shape { read_only: global.read_only, volatile: global.ty.is_volatile(), ..shape };
                let address = globals.memory.make(shape, &declared_tags(types, global.ty, object.size));
                let range = |start: Value| start.bits as u32..start.bits as u32 + object.size;
                address.inspect(|&start| globals.objects.push((global.name.clone(), range(start))))
            }
            _ => {
                globals.functions.push((loc, global.name.clone()));
                globals.callable(Callable::Defined(key.0, key.1), loc)
            }
        };
        address.ok_or_else(|| format!("block memory has no room for `{}`", global.name))
    }

    /// The block for a name that no unit defines.
    fn provide(&self, global: &Global<U::Function>, loc: Loc, globals: &mut Globals) -> Value {
        let callable = match (Native::named(&global.name), self.externals.get(&global.name)) {
            (_, Some(external)) => Callable::External(external.clone()),
            (Some(native), _) => Callable::Native(native),
            _ if global.attributes.weak => return Value::ZERO,
            _ => Callable::Unavailable(format!("`{}` is not defined in C", global.name)),
        };
        globals.callable(callable, loc).unwrap_or_default()
    }

    /// Gives an object its initial value.
    fn fill(&self, key: Key, address: Value, table: &PrimaryMap<GlobalId, Value>, memory: &mut Memory) {
        let (global, types) = (self.global(key), self.units[key.0].unit.types());
        let (Definition::Object(object), false) = (&global.definition, types.is_function(global.ty)) else { return };
        let access = Access { is_lenient: true, ..Access::plain(Scalar::pointer(types.target.pointer_size())) };
        let write = |bytes: &mut [u8]| bytes[..object.bytes.len()].copy_from_slice(&object.bytes);
        let filled = memory.write_bytes(address, object.size.into(), true, write).and_then(|()| {
            object.relocations.iter().try_for_each(|relocation| {
                let pointer = table[relocation.target].plus(relocation.addend as u64);
                memory.store(address.plus(relocation.offset.into()), &access, pointer)
            })
        });
        filled.expect("an initial value lies within its object");
    }
}

impl Globals {
    fn callable(&mut self, callable: Callable, loc: Loc) -> Option<Value> {
        self.callables.push(callable);
        self.memory.make(Shape::new(Origin::Function(self.callables.len() as u32 - 1), 0, 1, loc), &[])
    }
}
