//! Links units of typed C or of Clight over block memory. The resolver that all engines share decides what each name
//! stands for; here each function and object gets a block.

use std::collections::BTreeMap;
use std::ops::Range;

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use tandem_frontend::globals::{Definition, Global, GlobalId, Linkage};
use tandem_frontend::types::Types;
use tandem_frontend::{Target, clight, typed};
use tandem_midend::csharpminor::{self, SymbolId};
use tandem_midend::link::{self, ENTRY, HEAP_LIMIT, Hook, Link, LinkError, LinkFailure, Resolver};
use tandem_midend::sources::{Loc, Sources};
use tandem_midend::value::External;
use tandem_runtime::CallTable;

use crate::block_memory::{Access, Memory, Origin, Shape, declared_tags};
use crate::native::Native;
use crate::value::{Scalar, Value};

/// The library's sources see this macro, and leave out what needs flat memory.
pub const LIBRARY_MACRO: &str = "__TANDEM_BLOCKS__";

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

/// The index of a unit, and a global in it.
type Key = (usize, GlobalId);

/// For each symbol that a unit's C#minor defines, the global that it came from.
type Origins = PrimaryMap<SymbolId, Option<GlobalId>>;

/// A unit with its translation to C#minor, which is what the resolver reads.
pub struct Linkable<U> {
    unit: U,
    symbols: csharpminor::Unit,
    origins: Origins,
}

impl<U: Unit> Linkable<U> {
    /// Translation numbers the globals anew, but keeps each one's name and place.
    pub fn new(unit: U, symbols: csharpminor::Unit) -> Self {
        let defined = unit.globals().iter().filter(|(_, global)| !matches!(global.definition, Definition::Declared));
        let ids: FxHashMap<(&str, Loc), GlobalId> =
            defined.map(|(id, global)| ((&*global.name, global.loc.into()), id)).collect();
        let origins = symbols.symbols.values().map(|symbol| ids.get(&(&*symbol.name, symbol.loc)).copied()).collect();
        Self { unit, symbols, origins }
    }
}

pub struct Linker<U> {
    resolver: Resolver,
    units: Vec<LinkedUnit<U>>,
    /// By unit.
    origins: Vec<Origins>,
}

impl<U> Link for Linker<U> {
    type Unit = Linkable<U>;

    fn add(&mut self, Linkable { unit, symbols, origins }: Linkable<U>, is_library: bool) {
        let base = self.resolver.add(symbols, is_library);
        self.units.push(LinkedUnit { unit, is_library, base, addresses: PrimaryMap::new() });
        self.origins.push(origins);
    }

    fn resolver(&mut self) -> &mut Resolver {
        &mut self.resolver
    }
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
    /// A linker without units yet, for a program that may make these external calls.
    pub fn new(calls: &CallTable) -> Self {
        let is_built_in = |name: &str| Native::named(name).is_some() || name == HEAP_LIMIT;
        Self { resolver: Resolver::new(ENTRY, calls.externals(), is_built_in), units: Vec::new(), origins: Vec::new() }
    }

    fn global(&self, (unit, id): Key) -> &Global<U::Function> {
        &self.units[unit].unit.globals()[id]
    }

    fn origin(&self, link::Key { unit, symbol }: link::Key) -> Option<Key> {
        Some((unit, self.origins[unit][symbol]?))
    }

    /// The definition that a global stands for.
    fn resolve(&self, key: Key) -> Option<Key> {
        let global = self.global(key);
        match (global.linkage, &global.definition) {
            (Linkage::External, _) | (_, Definition::Declared) => self.origin(self.resolver.named(&global.name)?),
            (Linkage::Internal, &Definition::Alias(id)) => Some((key.0, id)),
            (Linkage::Internal, _) => Some(key),
        }
    }

    /// Makes the memory that the program starts with.
    pub(crate) fn finish(mut self, target: Target) -> Result<(Vec<LinkedUnit<U>>, Globals), LinkFailure> {
        let (sources, errors) = self.resolver.conclude();
        if !errors.is_empty() {
            return Err(LinkFailure { errors, sources });
        }
        let mut globals = Globals::new(sources, target);
        let placed = match self.place_all(&mut globals) {
            Ok(placed) => placed,
            Err(error) => return Err(LinkFailure { errors: vec![error], sources: globals.sources }),
        };
        for (key, address) in placed {
            self.fill(key, address, &mut globals.memory);
        }

        let address = |key: Option<link::Key>| match key.and_then(|key| self.origin(key)) {
            Some((unit, id)) => self.units[unit].addresses[id],
            None => Value::ZERO,
        };
        globals.entry = address(self.resolver.entry());
        globals.errno = address(self.resolver.named("__errno"));
        globals.flush = address(self.resolver.named("__flush_at_exit"));
        globals.hooks = [Hook::Constructor, Hook::Destructor]
            .map(|kind| self.resolver.hooks(kind).into_iter().map(|hook| address(Some(hook))).collect());
        globals.functions.sort();
        Ok((self.units, globals))
    }

    /// Gives each unit the addresses of its globals. The result is the definitions that got a block, in order.
    fn place_all(&mut self, globals: &mut Globals) -> Result<BTreeMap<Key, Value>, LinkError> {
        let mut placed = BTreeMap::new();
        let mut provided = FxHashMap::default();
        let mut tables = Vec::new();
        for (index, unit) in self.units.iter().enumerate() {
            let used = used(&unit.unit);
            let mut table = PrimaryMap::new();
            for (id, global) in unit.unit.globals() {
                table.push(match self.resolve((index, id)) {
                    Some(key) if let Some(&address) = placed.get(&key) => address,
                    Some(key) => *placed.entry(key).or_insert(self.place(key, globals)?),
                    None if !used.contains(&id) || self.is_absent(global) => Value::ZERO,
                    None => *provided.entry(&global.name).or_insert_with(|| self.provide((index, id), globals)),
                });
            }
            tables.push(table);
        }
        for (unit, table) in self.units.iter_mut().zip(tables) {
            unit.addresses = table;
        }
        Ok(placed)
    }

    /// Whether a name that no unit defines is weak, and the engine has nothing for it either.
    fn is_absent(&self, global: &Global<U::Function>) -> bool {
        global.attributes.weak
            && !self.resolver.is_built_in(&global.name)
            && self.resolver.external(&global.name).is_none()
    }

    /// Makes the block of a definition.
    fn place(&self, key: Key, globals: &mut Globals) -> Result<Value, LinkError> {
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
        address.ok_or_else(|| LinkError::TooLarge { what: format!("`{}`", global.name), loc: Some(loc) })
    }

    /// The block for a name that no unit defines: one of the engine's own, or one that the program does not reach.
    fn provide(&self, key: Key, globals: &mut Globals) -> Value {
        let global = self.global(key);
        let unit = &self.units[key.0];
        let types = unit.unit.types();
        let loc = unit.loc(global.loc);
        let callable = match (self.resolver.external(&global.name), Native::named(&global.name)) {
            (Some(external), _) => Callable::External(external.clone()),
            (None, Some(native)) => Callable::Native(native),
            // Typed C still evaluates an expression whose value is unused, such as `(void)optind`. It reads zeros.
            _ if !types.is_function(global.ty) => {
                let size = types.size_of(global.ty);
                let shape = Shape::new(Origin::Static, size, global.align, loc);
                let address = globals.memory.make(shape, &declared_tags(types, global.ty, size));
                let clear = |&address: &Value| {
                    globals.memory.write_bytes(address, size.into(), true, |bytes| bytes.fill(0)).is_ok()
                };
                return address.filter(clear).unwrap_or_default();
            }
            _ => Callable::Unavailable(format!("`{}` is not defined in C", global.name)),
        };
        globals.callable(callable, loc).unwrap_or_default()
    }

    /// Gives an object its initial value.
    fn fill(&self, key: Key, address: Value, memory: &mut Memory) {
        let (global, types) = (self.global(key), self.units[key.0].unit.types());
        let (Definition::Object(object), false) = (&global.definition, types.is_function(global.ty)) else { return };
        let access = Access { is_lenient: true, ..Access::plain(Scalar::pointer(types.target.pointer_size())) };
        let write = |bytes: &mut [u8]| bytes[..object.bytes.len()].copy_from_slice(&object.bytes);
        let filled = memory.write_bytes(address, object.size.into(), true, write).and_then(|()| {
            object.relocations.iter().try_for_each(|relocation| {
                let pointer = self.units[key.0].addresses[relocation.target].plus(relocation.addend as u64);
                memory.store(address.plus(relocation.offset.into()), &access, pointer)
            })
        });
        filled.expect("an initial value lies within its object");
    }
}

impl Globals {
    fn new(sources: Sources, target: Target) -> Self {
        Self {
            sources,
            memory: Memory::new(target),
            callables: Vec::new(),
            entry: Value::ZERO,
            hooks: Default::default(),
            errno: Value::ZERO,
            flush: Value::ZERO,
            objects: Vec::new(),
            functions: Vec::new(),
        }
    }

    fn callable(&mut self, callable: Callable, loc: Loc) -> Option<Value> {
        self.callables.push(callable);
        self.memory.make(Shape::new(Origin::Function(self.callables.len() as u32 - 1), 0, 1, loc), &[])
    }
}
