//! The linker: gives addresses to what the [`Resolver`] has found the program to reach, and translates it to Cminor.

pub(crate) mod data;
mod generated;
mod resolver;
mod thread_locals;

use cranelift_entity::{EntityRef, PrimaryMap};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::data::Placement;
pub use self::resolver::{ENTRY, Hook, Key, Resolver};
use self::thread_locals::ThreadLocals;
use crate::address_map::{ByteOrder, MemoryOptions, SLOT_SIZE};
use crate::cminor::{Assembly, ExternalId, FuncId, GlobalId, Program};
use crate::csharpminor::{Definition, Function, Linkage, SymbolId, Unit};
use crate::place_variables::{Callable, Context, Convention, Resolved, place_variables};
use crate::sources::{Loc, Sources};
use crate::stacks::RunningStack;
use crate::value::{DataModel, External, Signature, Type};

/// The first address that the heap may not reach.
pub const HEAP_LIMIT: &str = "__tandem_heap_limit";

/// The library's word that leads to the running thread's thread-local objects. Only a program with threads reaches it.
pub(crate) const THREAD_LOCALS_SHIFT: &str = "__tandem_locals_shift";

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

/// A linker for some engines, as whoever supplies it with units sees it.
pub trait Link {
    type Unit;

    fn add(&mut self, unit: Self::Unit, is_library: bool);

    /// The resolver that has the symbols of all the units so far.
    fn resolver(&mut self) -> &mut Resolver;
}

/// Links for the engines that share the address map.
pub struct Linker {
    resolver: Resolver,
    data_model: DataModel,
}

impl Link for Linker {
    type Unit = Unit;

    fn add(&mut self, unit: Unit, is_library: bool) {
        self.resolver.add(unit, is_library);
    }

    fn resolver(&mut self) -> &mut Resolver {
        &mut self.resolver
    }
}

impl Linker {
    /// The program starts at the function `entry`, and the runtime provides `externals`.
    pub fn new(entry: &str, externals: impl IntoIterator<Item = External>, data_model: DataModel) -> Self {
        let is_built_in = |name: &str| name == HEAP_LIMIT || ThreadLocals::SYMBOLS.contains(&name);
        Self { resolver: Resolver::new(entry, externals, is_built_in), data_model }
    }

    /// Lays the program out and translates it to Cminor.
    pub fn finish(mut self, options: MemoryOptions, byte_order: ByteOrder) -> Result<Program, LinkFailure> {
        self.resolver.reach();
        self.generate();
        let (sources, errors) = self.resolver.conclude();
        let program = if errors.is_empty() { self.lay_out(options, byte_order) } else { Err(errors) };
        match program {
            Ok(program) => Ok(Program { sources, ..program }),
            Err(errors) => Err(LinkFailure { errors, sources }),
        }
    }

    fn lay_out(mut self, options: MemoryOptions, byte_order: ByteOrder) -> Result<Program, Vec<LinkError>> {
        let mut reached: Vec<Key> = self.resolver.reached.iter().copied().collect();
        reached.sort_unstable();
        let (functions, objects): (Vec<Key>, Vec<Key>) =
            reached.iter().partition(|&&key| self.resolver.function(key).is_some());

        // An assembly file keeps to the plain convention, both when it calls and when it is called.
        let is_assembly_file = |&key: &Key| {
            matches!(self.resolver.function(key), Some(Function { assembly: Some(Assembly::File { .. }), .. }))
        };
        let data_model = self.data_model;
        let pointer_type = Type::pointer(data_model);
        let widens_indirect_calls = pointer_type == Type::I64 && !functions.iter().any(is_assembly_file);

        let mut places = FxHashMap::default();
        let mut jump_table = Vec::new();
        let mut callables = PrimaryMap::<FuncId, Callable>::new();
        for (key, function) in functions.iter().filter_map(|&key| Some((key, self.resolver.function(key)?))) {
            let id = callables.next_key();
            let untyped = matches!(function.assembly, Some(Assembly::Entry(_)));
            let taken = untyped || self.resolver.address_taken.contains(&key);
            jump_table.extend(taken.then_some(id));
            let address = if taken { jump_table.len() as u32 * SLOT_SIZE } else { 0 };
            let declared = Signature { params: function.params().collect(), result: function.result };
            let convention =
                Convention { declared, variadic: function.variadic, widened: taken && widens_indirect_calls };
            let is_stand_in =
                self.resolver.units[key.unit].is_library && self.resolver.symbol(key).linkage == Linkage::Weak;
            let does_nothing = is_stand_in && function.result.is_none() && function.body.is_empty();
            callables.push(Callable { convention, untyped, does_nothing, address });
            places.insert(key, Resolved::Function(id));
        }
        places.extend(objects.iter().enumerate().map(|(index, &key)| (key, Resolved::Global(GlobalId::new(index), 0))));
        let too_large = |what: &str| vec![LinkError::TooLarge { what: what.to_owned(), loc: None }];
        if (jump_table.len() as u64 + 1) * u64::from(SLOT_SIZE) > u64::from(options.data_base) {
            return Err(too_large("the jump table"));
        }
        let global_named = |name| objects.binary_search(&self.resolver.named(name)?).ok().map(GlobalId::new);
        let shift = global_named(THREAD_LOCALS_SHIFT);
        let placement =
            self.place_objects(&objects, shift, options, byte_order).ok_or_else(|| too_large("the data"))?;
        let Placement { globals, map, thread_locals } = &placement;
        let running_stack = global_named(RunningStack::SYMBOL).map(|id| RunningStack(globals[id].address));

        let mut names: Vec<&String> =
            self.resolver.pending.iter().map(|used| &self.resolver.symbol(used.key).name).collect();
        names.sort_unstable();
        names.dedup();
        let externals: PrimaryMap<ExternalId, External> =
            names.into_iter().filter_map(|name| self.resolver.external(name).cloned()).collect();
        let resolved = |key: Key| match self.resolver.locate(key) {
            Some((key, offset)) => match places.get(&key) {
                Some(&Resolved::Global(id, _)) => match thread_locals {
                    Some(locals) if self.object(key).thread_local => {
                        Resolved::ThreadLocal { first: globals[id].address.wrapping_add(offset), shift: locals.shift }
                    }
                    _ => Resolved::Global(id, offset),
                },
                other => other.copied().unwrap_or(Resolved::Absolute(0)),
            },
            None if self.resolver.symbol(key).name == HEAP_LIMIT => Resolved::Absolute(map.heap.end),
            None if let Some(value) = thread_locals.and_then(|it| it.value_of(&self.resolver.symbol(key).name)) => {
                Resolved::Absolute(value)
            }
            None => (externals
                .values()
                .as_slice()
                .binary_search_by(|external| external.name.cmp(&self.resolver.symbol(key).name)))
            .map_or(Resolved::Absolute(0), |index| Resolved::External(ExternalId::new(index))),
        };
        let tables: Vec<PrimaryMap<SymbolId, Resolved>> = (self.resolver.units.iter().enumerate())
            .map(|(unit, linked)| linked.symbols.keys().map(|symbol| resolved(Key { unit, symbol })).collect())
            .collect();
        let address = |unit: usize, symbol: SymbolId| match tables[unit][symbol] {
            Resolved::Function(id) => callables[id].address,
            Resolved::Global(id, offset) => globals[id].address.wrapping_add(offset),
            Resolved::Absolute(address) | Resolved::ThreadLocal { first: address, .. } => address,
            Resolved::External(_) => 0,
        };
        let mut memory = self.initial_memory(&objects, &placement, address).ok_or(vec![LinkError::TooMuchData])?;
        if let Some(stack) = running_stack {
            memory.set_variable(stack.data_limit(), map.data_stack.start);
            memory.set_variable(stack.control_limit(), map.control_stack.start);
            memory.set_variable(stack.main_data_top(), map.data_stack.end);
        }
        let entry = self.resolver.entry().and_then(|key| functions.binary_search(&key).ok());
        let entry = FuncId::new(entry.expect("an undefined entry point has been reported"));

        let variadic: Vec<FuncId> =
            jump_table.iter().copied().filter(|&id| callables[id].convention.variadic).collect();
        let bodies: Vec<_> = functions.iter().filter_map(|&key| self.take_function(key)).collect();
        let functions: Result<Vec<_>, LinkError> = (bodies.into_par_iter().enumerate().with_min_len(64))
            .map(|(index, (unit, name, function))| {
                let context = Context {
                    symbols: &tables[unit],
                    functions: &callables,
                    externals: &externals,
                    variadic: &variadic,
                    pointer_type,
                    widens_indirect_calls,
                    running_stack,
                    base: self.resolver.units[unit].base,
                };
                let loc = Some(function.loc.moved(context.base));
                let placed = place_variables(FuncId::new(index), name, *function, &context);
                placed.map_err(|what| LinkError::TooLarge { what, loc })
            })
            .collect();
        let functions = functions.map_err(|error| vec![error])?.into();
        Ok(Program {
            functions,
            externals,
            globals: placement.globals,
            jump_table,
            entry,
            data_model,
            memory,
            running_stack,
            sources: Sources::default(),
        })
    }

    fn take_function(&mut self, key: Key) -> Option<(usize, String, Box<Function>)> {
        let unit = &mut self.resolver.units[key.unit];
        let symbol = &mut unit.symbols[key.symbol];
        let Definition::Function(mut function) = std::mem::replace(&mut symbol.definition, Definition::Elsewhere(None))
        else {
            return None;
        };
        function.traits.library = unit.is_library;
        let name = if function.assembly.is_some() { &symbol.name } else { plain_name(&symbol.name) };
        Some((key.unit, name.to_owned(), function))
    }
}

/// A name without its version, or the mark that makes it private to a shared library. Both start with `@`.
pub fn plain_name(name: &str) -> &str {
    name.split_once('@').map_or(name, |(plain, _)| plain)
}
