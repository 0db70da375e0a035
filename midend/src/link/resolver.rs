//! Decides which definition each name stands for, what the program reaches, and what it lacks. Every engine's linker
//! starts from this, so all accept and refuse the same programs.
//!
//! Units arrive in rounds. After each, [`Resolver::missing`] names what is reached and still undefined, so that only
//! the archive members and library files which a program needs are ever compiled.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::LinkError;
use crate::csharpminor::{Definition, Function, Home, Linkage, Symbol, SymbolId, Unit};
use crate::sources::{Loc, Sources};
use crate::value::External;

/// Where the C library starts a program.
pub const ENTRY: &str = "__tandem_start";

/// A symbol of one unit. Units are numbered in the order of their arrival.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    pub unit: usize,
    pub symbol: SymbolId,
}

/// A function that runs without being called.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hook {
    Constructor,
    Destructor,
}

pub(super) struct AddedUnit {
    pub symbols: PrimaryMap<SymbolId, Symbol>,
    /// What to add to a `Loc` of the unit to get one of the program.
    pub base: u32,
    pub is_library: bool,
    home: Home,
}

/// A use of a symbol by something reachable.
#[derive(Clone, Copy)]
pub(super) struct Use {
    pub key: Key,
    pub loc: Loc,
    pub takes_address: bool,
}

pub struct Resolver {
    pub(super) units: Vec<AddedUnit>,
    sources: Sources,
    /// The definition that stands, so far, for each name that units share.
    pub(super) definitions: FxHashMap<String, Key>,
    externals: FxHashMap<String, External>,
    is_built_in: fn(&str) -> bool,
    /// The entry point, and then the other functions that are kept in any case.
    roots: Vec<String>,
    /// The names that count as used, but need not be defined.
    wanted: Vec<String>,
    /// Uses whose symbol has no definition yet.
    pub(super) pending: Vec<Use>,
    pub(super) reached: FxHashSet<Key>,
    pub(super) address_taken: FxHashSet<Key>,
    /// Each with its priority.
    hooks: Vec<(Hook, u16, Key)>,
    duplicates: Vec<LinkError>,
}

/// Of two definitions in the program's own units, the one with the higher rank stands, or else the first.
fn rank(symbol: &Symbol) -> (Linkage, u32) {
    match &symbol.definition {
        Definition::Object(object) if symbol.linkage == Linkage::Common => (symbol.linkage, object.size),
        _ => (symbol.linkage, 0),
    }
}

impl Resolver {
    /// The program starts at the function `entry`, and the runtime provides `externals`. The engine has its own
    /// stand-in for each name that `is_built_in`, which gives way to the program's definition but not to the library's.
    pub fn new(entry: &str, externals: impl IntoIterator<Item = External>, is_built_in: fn(&str) -> bool) -> Self {
        Self {
            units: Vec::new(),
            sources: Sources::default(),
            definitions: FxHashMap::default(),
            externals: externals.into_iter().map(|external| (external.name.clone(), external)).collect(),
            is_built_in,
            roots: vec![entry.to_owned()],
            wanted: Vec::new(),
            pending: Vec::new(),
            reached: FxHashSet::default(),
            address_taken: FxHashSet::default(),
            hooks: Vec::new(),
            duplicates: Vec::new(),
        }
    }

    /// Keeps a function even if nothing calls it.
    pub fn keep(&mut self, name: &str) {
        self.roots.push(name.to_owned());
    }

    /// Counts a name as used by the program. It is no error if nothing defines it.
    pub fn want(&mut self, name: &str) {
        self.wanted.push(name.to_owned());
    }

    /// Adds a unit, and gives the start of its places among the program's.
    pub fn add(&mut self, unit: Unit, is_library: bool) -> u32 {
        let index = self.units.len();
        let base = self.sources.add(unit.sources);
        self.units.push(AddedUnit { symbols: unit.symbols, base, is_library, home: unit.home });
        for symbol in self.units[index].symbols.keys() {
            let key = Key { unit: index, symbol };
            self.define(key);
            if let Some(&Function { constructor, destructor, .. }) = self.function(key) {
                self.hooks.extend(constructor.map(|priority| (Hook::Constructor, priority, key)));
                self.hooks.extend(destructor.map(|priority| (Hook::Destructor, priority, key)));
            }
        }
        base
    }

    /// Lets a symbol stand for its name, if it outranks the one that does. The library's give way to the program's own,
    /// and its weak ones to its others. A shared library's give way to the program's and to an earlier library's.
    pub(super) fn define(&mut self, key: Key) {
        let unit = &self.units[key.unit];
        let symbol = &unit.symbols[key.symbol];
        let is_exported = symbol.linkage != Linkage::Internal && !matches!(symbol.definition, Definition::Elsewhere(_));
        if !is_exported || unit.is_library && (self.is_built_in)(&symbol.name) {
            return;
        }
        let mut entry = match self.definitions.entry(symbol.name.clone()) {
            Entry::Vacant(entry) => {
                entry.insert(key);
                return;
            }
            Entry::Occupied(entry) => entry,
        };
        let earlier_unit = &self.units[entry.get().unit];
        let earlier = &earlier_unit.symbols[entry.get().symbol];
        if unit.is_library && !(earlier_unit.is_library && rank(symbol) > rank(earlier)) {
            return;
        }
        let is_overridden = !earlier_unit.is_library && unit.home.rank > earlier_unit.home.rank;
        if is_overridden {
            return;
        }
        let overrides = unit.home.rank < earlier_unit.home.rank;
        let are_both_strong = earlier.linkage == Linkage::External && symbol.linkage == Linkage::External;
        if are_both_strong && !earlier_unit.is_library && !overrides {
            let first = earlier.loc.moved(earlier_unit.base);
            let second = symbol.loc.moved(unit.base);
            self.duplicates.push(LinkError::Duplicate { name: symbol.name.clone(), first, second });
        } else if earlier_unit.is_library || overrides || rank(symbol) > rank(earlier) {
            let replaced = entry.insert(key);
            // What was reached through the old definition may be out of reach now.
            if self.reached.contains(&replaced) {
                self.reached.clear();
                self.address_taken.clear();
                self.pending.clear();
            }
        }
    }

    /// A symbol as its unit has it.
    pub fn symbol(&self, key: Key) -> &Symbol {
        &self.units[key.unit].symbols[key.symbol]
    }

    pub(super) fn function(&self, key: Key) -> Option<&Function> {
        match &self.symbol(key).definition {
            Definition::Function(function) => Some(function),
            _ => None,
        }
    }

    /// The runtime's function of this name.
    pub fn external(&self, name: &str) -> Option<&External> {
        self.externals.get(name)
    }

    /// Whether the engine has its own stand-in for a name, so that the library is not asked for it.
    pub fn is_built_in(&self, name: &str) -> bool {
        (self.is_built_in)(name)
    }

    /// The function or object that a shared name stands for.
    pub fn named(&self, name: &str) -> Option<Key> {
        self.resolve(*self.definitions.get(name)?)
    }

    /// The function or object that a symbol stands for.
    pub fn resolve(&self, key: Key) -> Option<Key> {
        self.locate(key).map(|(key, _)| key)
    }

    /// The same, with the offset in it.
    pub(super) fn locate(&self, mut key: Key) -> Option<(Key, u32)> {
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

    /// Constructors run by ascending priority and then in the order of the text, those of each shared library before
    /// those of its users; destructors the other way round.
    pub fn hooks(&self, wanted: Hook) -> Vec<Key> {
        let of_kind = self.hooks.iter().filter(|&&(kind, ..)| kind == wanted);
        let mut hooks: Vec<(u16, Key)> = of_kind.map(|&(_, priority, key)| (priority, key)).collect();
        hooks.sort_unstable_by_key(|&(priority, key)| {
            let Home { rank, depth } = self.units[key.unit].home;
            (rank == 0, depth, Reverse(rank), priority, key)
        });
        if wanted == Hook::Destructor {
            hooks.reverse();
        }
        hooks.into_iter().map(|(_, key)| key).collect()
    }

    /// Follows every use that can be resolved, and leaves the others pending.
    pub(super) fn reach(&mut self) {
        let mut work = std::mem::take(&mut self.pending);
        let roots = self.roots.iter().chain(&self.wanted).filter_map(|name| self.definitions.get(name));
        let roots = roots.chain(self.hooks.iter().map(|(.., hook)| hook));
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
        let roots = self.roots.iter().chain(&self.wanted).filter(|name| !self.definitions.contains_key(*name));
        let mut names: Vec<_> = used.chain(roots).filter(|name| !self.externals.contains_key(*name)).collect();
        names.sort_unstable();
        names.dedup();
        names.into_iter().cloned().collect()
    }

    /// The function that a root stands for.
    fn root(&self, name: &str) -> Option<Key> {
        self.named(name).filter(|&key| self.function(key).is_some())
    }

    /// The function where the program starts.
    pub fn entry(&self) -> Option<Key> {
        self.root(&self.roots[0])
    }

    /// An error for each name that is needed and that nothing provides, at its first use.
    fn undefined(&self) -> Vec<LinkError> {
        let mut uses = Vec::new();
        for used in &self.pending {
            let Symbol { name, linkage, .. } = self.symbol(used.key);
            if *linkage != Linkage::Weak && !self.is_built_in(name) && !self.externals.contains_key(name) {
                uses.push((Some(used.loc.moved(self.units[used.key.unit].base)), name));
            }
        }
        uses.extend(self.roots.iter().filter(|name| self.root(name).is_none()).map(|name| (None, name)));
        uses.sort_unstable();
        let mut reported = FxHashSet::default();
        uses.retain(|&(_, name)| reported.insert(name));
        uses.into_iter().map(|(used, name)| LinkError::Undefined { name: name.clone(), used }).collect()
    }

    /// Ends the rounds. Gives the sources of all the units, and the names that are defined twice or not at all.
    pub fn conclude(&mut self) -> (Sources, Vec<LinkError>) {
        self.reach();
        let mut errors = std::mem::take(&mut self.duplicates);
        errors.extend(self.undefined());
        (std::mem::take(&mut self.sources), errors)
    }
}
