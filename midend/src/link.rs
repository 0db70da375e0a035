//! The linker: resolves symbols across units, keeps what the entry point reaches, and gives it addresses.
//!
//! Units arrive in rounds. After each, [`Linker::missing`] names what is reached and still undefined, so that only
//! the library files which a program needs are ever compiled.

pub(crate) mod data;
mod generated;

use std::collections::hash_map::Entry;

use cranelift_entity::{EntityRef, PrimaryMap};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::address_map::{ByteOrder, MemoryOptions, SLOT_SIZE};
use crate::cminor::{Assembly, ExternalId, FuncId, GlobalId, Program};
use crate::csharpminor::{Definition, Function, Linkage, Symbol, SymbolId, Unit};
use crate::place_variables::{Callable, Context, Resolved, place_variables};
use crate::sources::{Loc, Sources};
use crate::value::{External, Signature};

/// The first address that the heap may not reach.
const HEAP_LIMIT: &str = "__tandem_heap_limit";

#[derive(Debug)]
pub enum LinkError {
    /// `used` is `None` for the entry point.
    Undefined {
        name: String,
        used: Option<Loc>,
    },
    Duplicate {
        name: String,
        first: Loc,
        second: Loc,
    },
    /// The globals, the jump table or one function's variables exceed the memory.
    TooLarge {
        what: String,
        loc: Option<Loc>,
    },
    /// The initial values pass `limits::INITIAL_DATA`.
    TooMuchData,
}

/// Why linking failed, with what it takes to show the places.
pub struct LinkFailure {
    pub errors: Vec<LinkError>,
    pub sources: Sources,
}

/// A symbol of one unit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Key {
    unit: usize,
    symbol: SymbolId,
}

struct Linked {
    symbols: PrimaryMap<SymbolId, Symbol>,
    /// What to add to a `Loc` of the unit to get one of the program.
    base: u32,
    library: bool,
}

/// A use of a symbol by something reachable.
#[derive(Clone, Copy)]
struct Use {
    key: Key,
    loc: Loc,
    takes_address: bool,
}

pub struct Linker {
    units: Vec<Linked>,
    sources: Sources,
    definitions: FxHashMap<String, Key>,
    externals: FxHashMap<String, External>,
    roots: Vec<String>,
    /// Uses whose symbol has no definition yet.
    pending: Vec<Use>,
    reached: FxHashSet<Key>,
    address_taken: FxHashSet<Key>,
    /// Constructors and destructors, with their priorities.
    hooks: [Vec<(u16, Key)>; 2],
    errors: Vec<LinkError>,
}

impl Linker {
    /// The program starts at the function `entry`, and the runtime provides `externals`.
    pub fn new(entry: &str, externals: impl IntoIterator<Item = External>) -> Self {
        Self {
            units: Vec::new(),
            sources: Sources::default(),
            definitions: FxHashMap::default(),
            externals: externals.into_iter().map(|external| (external.name.clone(), external)).collect(),
            roots: vec![entry.to_owned()],
            pending: Vec::new(),
            reached: FxHashSet::default(),
            address_taken: FxHashSet::default(),
            hooks: Default::default(),
            errors: Vec::new(),
        }
    }

    /// Keeps a function even if nothing calls it.
    pub fn keep(&mut self, name: &str) {
        self.roots.push(name.to_owned());
    }

    /// Adds a unit. The library's definitions give way to the program's own.
    pub fn add(&mut self, unit: Unit, library: bool) {
        let index = self.units.len();
        let base = self.sources.add(unit.sources);
        self.units.push(Linked { symbols: unit.symbols, base, library });
        for id in self.units[index].symbols.keys() {
            let key = Key { unit: index, symbol: id };
            self.define(key);
            let Some(function) = self.function(key) else { continue };
            let priorities = [function.constructor, function.destructor];
            for (hooks, priority) in self.hooks.iter_mut().zip(priorities) {
                hooks.extend(priority.map(|priority| (priority, key)));
            }
        }
    }

    fn define(&mut self, key: Key) {
        let units = &self.units;
        let symbol = &units[key.unit].symbols[key.symbol];
        if symbol.linkage == Linkage::Internal || matches!(symbol.definition, Definition::Elsewhere(_)) {
            return;
        }
        let mut entry = match self.definitions.entry(symbol.name.clone()) {
            Entry::Vacant(entry) => {
                entry.insert(key);
                return;
            }
            Entry::Occupied(_) if units[key.unit].library => return,
            Entry::Occupied(entry) => entry,
        };
        let earlier = &units[entry.get().unit].symbols[entry.get().symbol];
        let rank = |symbol: &Symbol| match &symbol.definition {
            Definition::Object(object) if symbol.linkage == Linkage::Common => (symbol.linkage, object.size),
            _ => (symbol.linkage, 0),
        };
        let gives_way = units[entry.get().unit].library;
        if earlier.linkage == Linkage::External && symbol.linkage == Linkage::External && !gives_way {
            let first = earlier.loc.moved(units[entry.get().unit].base);
            let second = symbol.loc.moved(units[key.unit].base);
            self.errors.push(LinkError::Duplicate { name: symbol.name.clone(), first, second });
        } else if (gives_way || rank(symbol) > rank(earlier)) && self.reached.contains(&entry.insert(key)) {
            // What was reached through the old definition may be out of reach now.
            self.reached.clear();
            self.address_taken.clear();
            self.pending.clear();
        }
    }

    fn symbol(&self, key: Key) -> &Symbol {
        &self.units[key.unit].symbols[key.symbol]
    }

    fn function(&self, key: Key) -> Option<&Function> {
        match &self.symbol(key).definition {
            Definition::Function(function) => Some(function),
            _ => None,
        }
    }

    /// The function or object that a symbol stands for.
    fn resolve(&self, key: Key) -> Option<Key> {
        self.locate(key).map(|(key, _)| key)
    }

    /// The same, with the offset in it.
    fn locate(&self, mut key: Key) -> Option<(Key, u32)> {
        let mut offset = 0u32;
        if self.symbol(key).linkage != Linkage::Internal {
            key = *self.definitions.get(&self.symbol(key).name)?;
        }
        // An alias chain longer than the symbol table is a cycle.
        for _ in 0..=self.units[key.unit].symbols.len() {
            match self.symbol(key).definition {
                Definition::Alias(symbol, further) => (key.symbol, offset) = (symbol, offset.wrapping_add(further)),
                Definition::Elsewhere(_) => return None,
                _ => return Some((key, offset)),
            }
        }
        None
    }

    /// Follows every use that can be resolved, and leaves the others pending.
    fn reach(&mut self) {
        let mut work = std::mem::take(&mut self.pending);
        let roots = self.roots.iter().filter_map(|name| self.definitions.get(name));
        let roots = roots.chain(self.hooks.iter().flatten().map(|(_, hook)| hook));
        work.extend(roots.map(|&key| Use { key, loc: self.symbol(key).loc, takes_address: false }));
        while let Some(used) = work.pop() {
            let Some(key) = self.resolve(used.key) else {
                self.pending.push(used);
                continue;
            };
            if used.takes_address {
                self.address_taken.insert(key);
            }
            if !self.reached.insert(key) {
                continue;
            }
            let mut visit =
                |symbol, loc, takes_address| work.push(Use { key: Key { symbol, ..key }, loc, takes_address });
            let symbol = self.symbol(key);
            match &symbol.definition {
                Definition::Function(function) => function.references(visit),
                Definition::Object(object) => object.relocations.iter().for_each(|r| visit(r.symbol, symbol.loc, true)),
                Definition::Elsewhere(_) | Definition::Alias(..) => {}
            }
        }
    }

    /// The names that the program reaches and no unit so far defines, sorted.
    pub fn missing(&mut self) -> Vec<String> {
        self.reach();
        let used = self.pending.iter().map(|used| &self.symbol(used.key).name);
        let roots = self.roots.iter().filter(|name| !self.definitions.contains_key(*name));
        let mut names: Vec<_> = used.chain(roots).filter(|name| !self.externals.contains_key(*name)).collect();
        names.sort_unstable();
        names.dedup();
        names.into_iter().cloned().collect()
    }

    fn report_undefined(&mut self) {
        let mut uses: Vec<_> = (self.pending.iter())
            .map(|used| (used.loc.moved(self.units[used.key.unit].base), self.symbol(used.key)))
            .filter(|(_, symbol)| symbol.linkage != Linkage::Weak && symbol.name != HEAP_LIMIT)
            .filter(|(_, symbol)| !self.externals.contains_key(&symbol.name))
            .map(|(loc, symbol)| (Some(loc), &symbol.name))
            .collect();
        let is_function = |name| self.root(name).is_some();
        uses.extend(self.roots.iter().filter(|name| !is_function(name)).map(|name| (None, name)));
        uses.sort_unstable();
        let mut reported = FxHashSet::default();
        uses.retain(|(_, name)| reported.insert(*name));
        let errors: Vec<_> =
            uses.iter().map(|&(used, name)| LinkError::Undefined { name: name.clone(), used }).collect();
        self.errors.extend(errors);
    }

    fn root(&self, name: &str) -> Option<Key> {
        self.resolve(*self.definitions.get(name)?).filter(|&key| self.function(key).is_some())
    }

    /// Lays the program out and translates it to Cminor.
    pub fn finish(mut self, options: MemoryOptions, byte_order: ByteOrder) -> Result<Program, LinkFailure> {
        self.reach();
        self.generate();
        self.reach();
        self.report_undefined();
        let sources = std::mem::take(&mut self.sources);
        let program = if self.errors.is_empty() { self.lay_out(options, byte_order) } else { Err(self.errors) };
        match program {
            Ok(program) => Ok(Program { sources, ..program }),
            Err(errors) => Err(LinkFailure { errors, sources }),
        }
    }

    fn lay_out(mut self, options: MemoryOptions, byte_order: ByteOrder) -> Result<Program, Vec<LinkError>> {
        let mut reached: Vec<Key> = self.reached.iter().copied().collect();
        reached.sort_unstable();
        let (functions, objects): (Vec<Key>, Vec<Key>) = reached.iter().partition(|&&key| self.function(key).is_some());

        let mut places = FxHashMap::default();
        let mut jump_table = Vec::new();
        let mut callables = PrimaryMap::<FuncId, Callable>::new();
        for (key, function) in functions.iter().filter_map(|&key| Some((key, self.function(key)?))) {
            let id = callables.next_key();
            let untyped = matches!(function.assembly, Some(Assembly::Entry(_)));
            let taken = untyped || self.address_taken.contains(&key);
            jump_table.extend(taken.then_some(id));
            let address = if taken { jump_table.len() as u32 * SLOT_SIZE } else { 0 };
            let signature = Signature { params: function.params().collect(), result: function.result };
            callables.push(Callable { signature, variadic: function.variadic, untyped, address });
            places.insert(key, Resolved::Function(id));
        }
        places.extend(objects.iter().enumerate().map(|(index, &key)| (key, Resolved::Global(GlobalId::new(index), 0))));
        let too_large = |what: &str| vec![LinkError::TooLarge { what: what.to_owned(), loc: None }];
        if (jump_table.len() as u64 + 1) * u64::from(SLOT_SIZE) > u64::from(options.data_base) {
            return Err(too_large("the jump table"));
        }
        let (globals, map) = self.place_objects(&objects, options, byte_order).ok_or_else(|| too_large("the data"))?;

        let mut names: Vec<&String> = self.pending.iter().map(|used| &self.symbol(used.key).name).collect();
        names.sort_unstable();
        names.dedup();
        let externals: PrimaryMap<ExternalId, External> =
            names.into_iter().filter_map(|name| self.externals.get(name).cloned()).collect();
        let resolved = |key: Key| match self.locate(key) {
            Some((key, offset)) => match places.get(&key) {
                Some(&Resolved::Global(id, _)) => Resolved::Global(id, offset),
                other => other.copied().unwrap_or(Resolved::Absolute(0)),
            },
            None if self.symbol(key).name == HEAP_LIMIT => Resolved::Absolute(map.heap.end),
            None => {
                (externals.values().as_slice().binary_search_by(|external| external.name.cmp(&self.symbol(key).name)))
                    .map_or(Resolved::Absolute(0), |index| Resolved::External(ExternalId::new(index)))
            }
        };
        let tables: Vec<PrimaryMap<SymbolId, Resolved>> = (self.units.iter().enumerate())
            .map(|(unit, linked)| linked.symbols.keys().map(|symbol| resolved(Key { unit, symbol })).collect())
            .collect();
        let address = |unit: usize, symbol: SymbolId| match tables[unit][symbol] {
            Resolved::Function(id) => callables[id].address,
            Resolved::Global(id, offset) => globals[id].address.wrapping_add(offset),
            Resolved::Absolute(address) => address,
            Resolved::External(_) => 0,
        };
        let memory = self.initial_memory(&objects, &globals, map, address).ok_or(vec![LinkError::TooMuchData])?;
        let entry = self.root(&self.roots[0]).and_then(|key| functions.binary_search(&key).ok());
        let entry = FuncId::new(entry.expect("an undefined entry point has been reported"));

        let variadic: Vec<FuncId> = jump_table.iter().copied().filter(|&id| callables[id].variadic).collect();
        let bodies: Vec<_> = functions.iter().filter_map(|&key| self.take_function(key)).collect();
        let functions: Result<Vec<_>, LinkError> = (bodies.into_par_iter().with_min_len(64))
            .map(|(unit, name, function)| {
                let (symbols, base) = (&tables[unit], self.units[unit].base);
                let context =
                    Context { symbols, functions: &callables, externals: &externals, variadic: &variadic, base };
                let loc = Some(function.loc.moved(base));
                place_variables(name, *function, &context).map_err(|what| LinkError::TooLarge { what, loc })
            })
            .collect();
        let functions = functions.map_err(|error| vec![error])?.into();
        Ok(Program { functions, externals, globals, jump_table, entry, memory, sources: Sources::default() })
    }

    fn take_function(&mut self, key: Key) -> Option<(usize, String, Box<Function>)> {
        let unit = &mut self.units[key.unit];
        let symbol = &mut unit.symbols[key.symbol];
        let Definition::Function(mut function) = std::mem::replace(&mut symbol.definition, Definition::Elsewhere(None))
        else {
            return None;
        };
        function.traits.library = unit.library;
        Some((key.unit, std::mem::take(&mut symbol.name), function))
    }
}
