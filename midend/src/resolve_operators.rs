//! Clight to C#minor: what depended on a C type becomes explicit, and loops become blocks and exits.
//!
//! Code that cannot run is left out, so that it may name symbols which nothing defines.

mod calls;
mod expressions;
mod passing;
mod places;
mod pointers;

use std::sync::Arc;

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use tandem_frontend::clight::{self, LocalId, TempId};
use tandem_frontend::types::{self, Types};
use tandem_frontend::{SourceMap, clight::Attributes};

use self::passing::Passing;
use crate::cminor::{Assembly, Builtin, Case, Cases, ExprId, Inlining, Label, Traits, Var};
use crate::csharpminor::{
    Address, Definition, ExprKind, Function, Home, Linkage, Object, Relocation, Shape, Stmt, StmtKind, Symbol,
    SymbolId, Unit, Variable,
};
use crate::ops::{Chunk, Relation};
use crate::sources::Loc;
use crate::value::{Signature, Type};

pub fn resolve_operators(unit: &clight::Unit, sources: Arc<SourceMap>) -> Unit {
    let globals = unit.globals.values().as_slice().par_iter().with_min_len(128);
    let symbols: Vec<Symbol> = globals.map(|global| symbol(unit, global)).collect();
    Unit { symbols: symbols.into(), sources, home: Home::default() }
}

fn symbol_of(global: clight::GlobalId) -> SymbolId {
    SymbolId::new(global.index())
}

fn symbol(unit: &clight::Unit, global: &clight::Global) -> Symbol {
    let linkage = match &global.definition {
        _ if global.linkage == clight::Linkage::Internal => Linkage::Internal,
        _ if global.attributes.weak => Linkage::Weak,
        clight::Definition::Object(object) if object.tentative => Linkage::Common,
        _ => Linkage::External,
    };
    let definition = match &global.definition {
        clight::Definition::Declared => Definition::Elsewhere(scalar_signature(&unit.types, global.ty)),
        clight::Definition::Alias(other) => Definition::Alias(symbol_of(*other), 0),
        clight::Definition::Function(function) => {
            Definition::Function(Box::new(Resolver::function(unit, global, function)))
        }
        clight::Definition::Object(text) if unit.types.is_function(global.ty) => {
            let Signature { params, result } = scalar_signature(&unit.types, global.ty).unwrap_or_default();
            let vars = params
                .iter()
                .map(|&ty| Variable { name: None, shape: Shape::Scalar(Chunk::of(ty)), align: ty.size() })
                .collect();
            let assembly = Some(Assembly::Statement(String::from_utf8_lossy(&text.bytes).into()));
            Definition::Function(Box::new(Function {
                loc: global.loc.into(),
                param_count: params.len(),
                result,
                vars,
                assembly,
                ..Function::default()
            }))
        }
        clight::Definition::Object(object) => {
            let relocation = |r: &clight::Relocation| Relocation {
                offset: r.offset,
                ty: Type::pointer(unit.types.target.data_model),
                symbol: symbol_of(r.target),
                addend: r.addend as u64,
            };
            Definition::Object(Object {
                size: object.size,
                align: global.align,
                constant: global.read_only && !object.tentative,
                thread_local: global.attributes.thread_local,
                bytes: object.bytes.clone(),
                relocations: object.relocations.iter().map(relocation).collect(),
            })
        }
    };
    Symbol { name: global.name.clone(), loc: global.loc.into(), linkage, definition }
}

fn scalar_signature(types: &Types, ty: types::Type) -> Option<Signature> {
    let declared = types.signature(ty).filter(|declared| types.is_function(ty) && !declared.variadic)?;
    let params = declared.params.iter().map(|&param| chunk_of(types, param).map(Chunk::ty)).collect::<Option<_>>()?;
    (!types.is_aggregate(declared.result))
        .then(|| Signature { params, result: chunk_of(types, declared.result).map(Chunk::ty) })
}

/// How a scalar of a C type is kept in memory.
fn chunk_of(types: &Types, ty: types::Type) -> Option<Chunk> {
    match types.shape(ty) {
        types::Shape::Int { size, signed } => Some(Chunk::integer(size.into(), signed)),
        types::Shape::Float { size } => Some(if size == 4 { Chunk::F32 } else { Chunk::F64 }),
        types::Shape::Pointer => Some(Chunk::of(Type::pointer(types.target.data_model))),
        types::Shape::Void | types::Shape::Aggregate | types::Shape::Function => None,
    }
}

/// What a `Block` around the current statement is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Break,
    Continue,
}

struct Resolver<'a> {
    types: &'a Types,
    source: &'a clight::Function,
    function: Function,
    locals: SecondaryMap<LocalId, Option<Var>>,
    temps: PrimaryMap<TempId, Var>,
    /// The value of each expression that has been translated.
    values: SecondaryMap<clight::ExprId, Option<ExprId>>,
    /// Likewise the low half of each 64-bit expression that is part of an address.
    low_words: SecondaryMap<clight::ExprId, Option<ExprId>>,
    /// Those that have begun. All the accesses of one have the same place in the source.
    atomic_operations: FxHashSet<tandem_frontend::Loc>,
    enclosing: Vec<Purpose>,
    /// The statements so far of the innermost body.
    out: Vec<Stmt>,
    loc: Loc,
}

impl<'a> Resolver<'a> {
    fn function(unit: &'a clight::Unit, global: &clight::Global, source: &'a clight::Function) -> Function {
        let Attributes { constructor, destructor, noinline, always_inline, noreturn, cold, .. } = global.attributes;
        let types = &unit.types;
        let (result, variadic) =
            types.signature(global.ty).map_or((types::Type::VOID, false), |s| (s.result, s.variadic));
        let inlining = match (noinline, always_inline) {
            (true, _) => Inlining::Never,
            (_, true) => Inlining::Always,
            _ => Inlining::Allowed,
        };
        let passing = Passing::of_result(types, result);
        let returns_aggregate = passing == Passing::Address;
        let result = if passing == Passing::Words(1) { Some(Chunk::I64) } else { chunk_of(types, result) };
        let function = Function {
            loc: global.loc.into(),
            traits: Traits { inlining, cold: cold || noreturn, returns_aggregate, ..Traits::default() },
            constructor,
            destructor,
            variadic,
            result: result.map(Chunk::ty),
            vars: PrimaryMap::with_capacity(source.locals.len() + source.temps.len()),
            exprs: PrimaryMap::with_capacity(source.exprs.len()),
            label_count: source.label_count,
            ..Function::default()
        };
        let mut resolver = Self {
            types,
            source,
            loc: function.loc,
            function,
            locals: SecondaryMap::new(),
            temps: PrimaryMap::new(),
            values: SecondaryMap::with_capacity(source.exprs.len()),
            low_words: SecondaryMap::new(),
            atomic_operations: FxHashSet::default(),
            enclosing: Vec::new(),
            out: Vec::new(),
        };
        resolver.declare_variables(unit);
        resolver.statements(&source.body);
        Function { body: resolver.out, ..resolver.function }
    }

    fn declare_variables(&mut self, unit: &clight::Unit) {
        let (types, source) = (self.types, self.source);
        let variable = |local: &clight::Local| Variable {
            name: Some(unit.names.text(local.name).into_owned()).filter(|name| !name.is_empty()),
            shape: chunk_of(types, local.ty).map_or_else(|| Shape::Bytes(types.size_of(local.ty)), Shape::Scalar),
            align: local.align,
        };
        if self.function.traits.returns_aggregate {
            self.temporary(Chunk::I32);
        }
        let mut by_address = Vec::new();
        let mut words = Vec::new();
        for &param in &source.params {
            match Passing::of_argument(types, source.locals[param].ty) {
                Passing::Scalar => self.locals[param] = Some(self.function.vars.push(variable(&source.locals[param]))),
                Passing::Words(count) => {
                    words.extend((0..count).map(|index| (param, index, self.temporary(Chunk::I64))))
                }
                Passing::Address => by_address.push((param, self.temporary(Chunk::I32))),
            }
        }
        self.function.param_count = self.function.vars.len();
        for (id, local) in &source.locals {
            self.locals[id].get_or_insert_with(|| self.function.vars.push(variable(local)));
        }
        self.temps =
            source.temps.values().map(|&ty| self.temporary(chunk_of(types, ty).unwrap_or(Chunk::I32))).collect();
        for (param, pointer) in by_address {
            let (to, from) = (self.address_of(self.local(param)), self.read(pointer));
            self.copy(to, from, source.locals[param].ty, false);
        }
        for (param, index, word) in words {
            let word = self.read(word);
            self.store_word(self.local(param), index, word);
        }
    }

    fn temporary(&mut self, chunk: Chunk) -> Var {
        self.function.vars.push(Variable { name: None, shape: Shape::Scalar(chunk), align: chunk.size() })
    }

    fn local(&self, local: LocalId) -> Var {
        self.locals[local].expect("every local is declared first")
    }

    fn address_of(&mut self, var: Var) -> ExprId {
        self.make(ExprKind::Address(Address::Var(var)), Type::ADDRESS)
    }

    fn emit(&mut self, kind: StmtKind) {
        self.out.push(Stmt { kind, loc: self.loc });
    }

    fn copy(&mut self, to: ExprId, from: ExprId, ty: types::Type, misaligned: bool) {
        let (size, align) = (self.types.size_of(ty), self.alignment(ty, misaligned));
        if size > 0 {
            self.emit(StmtKind::Builtin { result: None, builtin: Builtin::Copy { size, align }, args: vec![to, from] });
        }
    }

    fn alignment(&self, ty: types::Type, misaligned: bool) -> u32 {
        if misaligned { 1 } else { self.types.align_of(ty).min(self.types.natural_align_of(ty)) }
    }

    fn nested(&mut self, fill: impl FnOnce(&mut Self)) -> Vec<Stmt> {
        let (outer, loc) = (std::mem::take(&mut self.out), self.loc);
        fill(self);
        self.loc = loc;
        std::mem::replace(&mut self.out, outer)
    }

    fn block(&mut self, purpose: Purpose, fill: impl FnOnce(&mut Self)) {
        self.enclosing.push(purpose);
        let body = self.nested(fill);
        self.enclosing.pop();
        self.emit(StmtKind::Block(body));
    }

    fn exit(&mut self, purpose: Purpose) {
        let depth = self.enclosing.iter().rev().position(|&block| block == purpose);
        self.emit(StmtKind::Exit(depth.expect("the type checker places `break` and `continue`") as u32));
    }

    fn statements(&mut self, body: &[clight::Stmt]) {
        for stmt in body {
            let left = matches!(
                self.out.last(),
                Some(Stmt {
                    kind: StmtKind::Exit(_) | StmtKind::Goto(_) | StmtKind::Return(_) | StmtKind::Switch(..),
                    ..
                })
            );
            if !left || has_label(std::slice::from_ref(stmt)) {
                self.loc = stmt.loc.into();
                self.statement(&stmt.kind);
            }
        }
    }

    fn statement(&mut self, stmt: &clight::StmtKind) {
        match *stmt {
            clight::StmtKind::Assign(to, from) => self.assign(to, from),
            clight::StmtKind::Set(temp, value) => {
                let value = self.value(value);
                self.emit(StmtKind::Assign(self.temps[temp], value));
            }
            clight::StmtKind::Call { result, callee, ref args } => self.call(result, callee, args),
            clight::StmtKind::Builtin { result, builtin, ref args } => self.builtin(result, builtin, args),
            clight::StmtKind::If { condition, likely, ref then, ref otherwise } => {
                let mut condition = self.value(condition);
                if self.ty(condition) != Type::I32 {
                    condition = self.compare_with_zero(Relation::Ne, condition);
                }
                match self.function.exprs[condition].kind {
                    ExprKind::Const(0) if !has_label(then) => return self.statements(otherwise),
                    ExprKind::Const(1..0x8000_0000) if !has_label(otherwise) => return self.statements(then),
                    _ => {}
                }
                let [then, otherwise] = [then, otherwise].map(|body| self.nested(|this| this.statements(body)));
                self.emit(StmtKind::If { condition, likely, then, otherwise });
            }
            clight::StmtKind::Loop { ref body, ref step } => self.block(Purpose::Break, |this| {
                let round = this.nested(|this| {
                    this.block(Purpose::Continue, |this| this.statements(body));
                    this.statements(step);
                });
                this.emit(StmtKind::Loop(round));
            }),
            clight::StmtKind::Break => self.exit(Purpose::Break),
            clight::StmtKind::Continue => self.exit(Purpose::Continue),
            clight::StmtKind::Switch(ref switch) => self.block(Purpose::Break, |this| this.switch(switch)),
            clight::StmtKind::Label(label) => self.emit(StmtKind::Label(Label::new(label.index()))),
            clight::StmtKind::Goto(label) => self.emit(StmtKind::Goto(Label::new(label.index()))),
            clight::StmtKind::Return(Some(value)) if self.function.traits.returns_aggregate => {
                let (to, from, expr) = (self.read(Var::new(0)), self.address(value), self.source.exprs[value]);
                self.copy(to, from, expr.ty, expr.misaligned);
                self.emit(StmtKind::Return(None));
            }
            clight::StmtKind::Return(value) => {
                let value = value.filter(|_| self.function.result.is_some()).map(|value| self.returned(value));
                self.emit(StmtKind::Return(value));
            }
        }
    }

    /// A scalar, or an aggregate of one word.
    fn returned(&mut self, value: clight::ExprId) -> ExprId {
        let clight::Expr { ty, misaligned, .. } = self.source.exprs[value];
        if !self.types.is_aggregate(ty) {
            return self.value(value);
        }
        let address = self.address(value);
        self.load_word(address, 0, self.alignment(ty, misaligned))
    }

    fn switch(&mut self, switch: &clight::Switch) {
        let (value, first) = (self.value(switch.value), self.function.label_count);
        let (ty, end) = (self.function.exprs[value].ty, switch.arms.len() as u32);
        let label = |arm: u32| Label::from_u32(first + arm);
        self.function.label_count += end + 1;
        let mut ranges = Vec::with_capacity(switch.cases.len());
        for case in &switch.cases {
            let (low, high, target) = (ty.wrap(case.low), ty.wrap(case.high), label(case.arm));
            // A signed range that spans 0 is two unsigned ones.
            ranges.push(Case { low, high: if low <= high { high } else { ty.wrap(u64::MAX) }, target });
            ranges.extend((low > high).then_some(Case { low: 0, high, target }));
        }
        ranges.sort_by_key(|case| case.low);
        let cases = Cases { ranges, default: label(switch.default.unwrap_or(end)) };
        let known =
            if let ExprKind::Const(bits) = self.function.exprs[value].kind { Some(cases.target(bits)) } else { None };
        self.emit(known.map_or_else(|| StmtKind::Switch(value, Box::new(cases)), StmtKind::Goto));
        for arm in 0..=end {
            if known.is_none_or(|known| known == label(arm)) {
                self.emit(StmtKind::Label(label(arm)));
            }
            self.statements(switch.arms.get(arm as usize).map_or(&[], Vec::as_slice));
        }
    }
}

fn has_label(body: &[clight::Stmt]) -> bool {
    body.iter().any(|stmt| match &stmt.kind {
        clight::StmtKind::Label(_) => true,
        clight::StmtKind::If { then: first, otherwise: second, .. }
        | clight::StmtKind::Loop { body: first, step: second } => has_label(first) || has_label(second),
        clight::StmtKind::Switch(switch) => switch.arms.iter().any(|arm| has_label(arm)),
        _ => false,
    })
}
