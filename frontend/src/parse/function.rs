//! Function definitions, and the labels that belong to them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::barriers::Enclosure;
use super::declarator::{Declarator, Naming};
use super::parameters::Parameters;
use super::scope::{Namespace, Symbol};
use super::specifier::{Specifiers, Storage};
use super::statement::SwitchState;
use super::{Failed, Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::names::Name;
use crate::options::Edition;
use crate::source::Loc;
use crate::token::{Token, TokenKind};
use crate::typed::{Definition, Function, GlobalId, Label, LabelId, LocalId, StmtKind};
use crate::types::{Signature, Type};
use crate::warnings::Warning;

/// The function whose body is being read.
pub(super) struct FunctionState {
    pub id: GlobalId,
    pub name: Name,
    pub result: Type,
    pub variadic: bool,
    /// The last parameter of a prototype, and whether it is written as an array or a function.
    pub last_parameter: Option<(LocalId, bool)>,
    /// The variable-length arrays and locals with cleanups that are in scope, outermost first.
    pub guarded: Vec<LocalId>,
    /// The loops around the current statement.
    pub loops: u32,
    pub switches: Vec<SwitchState>,
    labels: FxHashMap<Name, LabelId>,
    defined_labels: FxHashMap<LabelId, (Loc, Enclosure)>,
    label_uses: Vec<LabelUse>,
    address_labels: Vec<LabelId>,
    addresses: FxHashMap<LabelId, u64>,
}

struct LabelUse {
    label: LabelId,
    loc: Loc,
    /// For a `goto`, where it is among the barriers.
    from: Option<Enclosure>,
}

impl Parser<'_> {
    pub(super) fn current_function(&mut self, loc: Loc) -> Parsed<&mut FunctionState> {
        if self.function.is_none() {
            return self.fail(loc, "this is only allowed inside a function");
        }
        self.function.as_mut().ok_or(Failed)
    }

    /// `function-definition: declaration-specifiers declarator declaration* compound-statement`
    pub(super) fn function_definition(&mut self, specifiers: &Specifiers, mut declarator: Declarator) -> Parsed<()> {
        if !self.scopes.is_file_scope() {
            return self.refuse_nested_function(specifiers, &declarator);
        }
        if specifiers.storage == Storage::Typedef || self.types.is_error(declarator.ty) {
            self.declare_unknown(declarator.name, declarator.loc);
            self.usable(declarator.ty)?;
            return self.fail(specifiers.loc, "a typedef cannot have a body");
        }
        let parameters = declarator.parameters.take().ok_or(Failed)?;
        if let Some(loc) = parameters.unspecified_length {
            self.forbid(loc, "the parameters of a function definition cannot have `[*]`");
        }
        self.validate_function(specifiers, &declarator, true);
        if !specifiers.has_type {
            self.inherit_void_result(&mut declarator);
        }
        let id = self.declare_linked(specifiers, &declarator, true)?;
        self.start_definition(id, declarator.loc)?;
        let result = self.types.signature(declarator.ty).ok_or(Failed)?.result;
        if !self.types.is_void(result) && !self.types.is_complete(result) {
            return self
                .fail(declarator.loc, format!("this function returns the incomplete type `{}`", self.show(result)));
        }
        self.function = Some(FunctionState {
            id,
            name: declarator.name,
            result,
            variadic: parameters.variadic,
            last_parameter: parameters.locals.last().map(|&last| (last, parameters.last_is_adjusted)),
            guarded: Vec::new(),
            loops: 0,
            switches: Vec::new(),
            labels: FxHashMap::default(),
            defined_labels: FxHashMap::default(),
            label_uses: Vec::new(),
            address_labels: Vec::new(),
            addresses: FxHashMap::default(),
        });
        let function = self.scoped(|this| this.function_body(id, *parameters));
        let state = self.function.take().ok_or(Failed)?;
        let function = function?;
        self.resolve_label_uses(&state);
        self.globals[id].definition =
            Definition::Function(Function { address_labels: state.address_labels, ..function });
        Ok(())
    }

    fn refuse_nested_function(&mut self, specifiers: &Specifiers, declarator: &Declarator) -> Parsed<()> {
        self.declare_unknown(declarator.name, declarator.loc);
        let error = Diagnostic::error(declarator.loc, "nested functions are not supported");
        let line = self.pp.cx.sources.excerpt(specifiers.loc);
        if line.is_some_and(|line| line.before.first().is_some_and(u8::is_ascii_whitespace)) {
            return self.fail_with(error);
        }
        Err(self.give_up(error.with_help("if this one is not meant to be nested, the function before it lacks a `}`")))
    }

    /// Old C lets a definition leave out the `void` that an earlier declaration gave the function.
    fn inherit_void_result(&mut self, declarator: &mut Declarator) {
        let earlier =
            self.symbols.linked.get(&declarator.name).and_then(|&id| self.types.signature(self.globals[id].ty));
        if earlier.is_some_and(|earlier| earlier.result == Type::VOID)
            && let Some(own) = self.types.signature(declarator.ty).filter(|own| own.result == Type::INT)
        {
            declarator.ty = self.types.function(Signature { result: Type::VOID, ..own.clone() });
        }
    }

    fn function_body(&mut self, id: GlobalId, parameters: Parameters) -> Parsed<Function> {
        let start = self.block.len();
        for binding in &parameters.bindings {
            self.scopes.bind(binding.name, binding.symbol, binding.loc);
        }
        self.lengths.extend(parameters.lengths);
        let params = if parameters.prototyped {
            parameters.locals
        } else {
            self.old_style_parameters(id, &parameters.identifiers)?
        };
        for &param in &params {
            let local = self.locals[param];
            self.object_size(local.ty, local.name, local.loc)?;
        }
        if self.globals[id].name == "main" {
            let result = self.current_function(self.token.loc)?.result;
            let mut types = params.iter().map(|&param| self.locals[param].ty).chain([result]);
            if let Some(ty) = types.find(|&ty| self.types.is_aggregate(ty) || self.types.is_complex(ty)) {
                self.error(self.globals[id].loc, format!("`main` cannot take or return `{}`", self.show(ty)));
            }
        }
        for assignment in self.take_lengths(0) {
            self.emit(StmtKind::Expr(assignment), self.exprs[assignment].loc);
        }
        let loc = self.token.loc;
        let end = self.block_items()?;
        let global = &self.globals[id];
        if global.name == "main" && self.types.signature(global.ty).is_some_and(|it| it.result == Type::INT) {
            let zero = self.int(0, Type::INT, end);
            self.emit(StmtKind::Return(Some(zero)), end);
        }
        Ok(Function { params, body: self.close_block(start, loc), address_labels: Vec::new(), end })
    }

    /// Reads the declarations before an old-style body. Gives the locals that receive the arguments.
    fn old_style_parameters(&mut self, id: GlobalId, identifiers: &[Token]) -> Parsed<Vec<LocalId>> {
        let mut names = FxHashSet::default();
        for identifier in identifiers {
            if !names.insert(identifier.name) {
                let message = format!("there is already a parameter `{}`", self.text(identifier.name));
                self.forbid(identifier.loc, message);
            }
        }
        let abandoned = self.damage.abandoned;
        while self.starts_specifiers(self.token) || self.at_unknown_type() {
            self.recovering(|this| this.old_style_declaration(&names));
        }
        if self.damage.abandoned > abandoned {
            return Err(Failed);
        }
        let loc = self.globals[id].loc;
        let Signature { params: declared, prototyped, variadic, .. } =
            self.types.signature(self.globals[id].ty).ok_or(Failed)?.clone();
        self.current_function(loc)?.variadic = variadic;
        if prototyped && declared.len() != identifiers.len() {
            let plural = if declared.len() == 1 { "" } else { "s" };
            return self.fail(loc, format!("the prototype of this function has {} parameter{plural}", declared.len()));
        }
        if !identifiers.is_empty() {
            self.warn(Warning::OldStyleDefinition, loc, "this is an old-style function definition");
        }
        let mut params = Vec::new();
        for (index, &identifier) in identifiers.iter().enumerate() {
            params.push(self.old_style_parameter(identifier, declared.get(index).copied())?);
        }
        Ok(params)
    }

    /// `old-style-declaration: declaration-specifiers (declarator ,)+ ;`, for some of the parameters with these names
    fn old_style_declaration(&mut self, names: &FxHashSet<Name>) -> Parsed<()> {
        let specifiers = self.declaration_specifiers()?;
        loop {
            let declarator = self.declarator(&specifiers, Naming::Parameter)?;
            if !names.contains(&declarator.name) {
                return self.fail(declarator.loc, "expected the declaration of a parameter, or `{`");
            }
            self.declare_parameter(&specifiers, &declarator);
            if !self.eat(TokenKind::Comma) {
                return self.expect(TokenKind::Semicolon);
            }
        }
    }

    fn old_style_parameter(&mut self, Token { name, loc, .. }: Token, declared: Option<Type>) -> Parsed<LocalId> {
        let local = match self.scopes.find_here(name, Namespace::Ordinary).map(|binding| binding.symbol) {
            Some(Symbol::Local(local)) => local,
            _ if self.scopes.ordinary(name) == Some(Symbol::Unknown) => return Err(Failed),
            _ => {
                if self.pp.options.standard.edition > Edition::C89 {
                    self.undefined_in_iso_c(loc, "6.9.1p6", "this parameter is not declared");
                }
                let local = self.unnamed_local(Type::INT, loc);
                self.locals[local].name = name;
                self.declare(name, Symbol::Local(local), loc);
                local
            }
        };
        let ty = self.locals[local].ty;
        let passed = declared.unwrap_or_else(|| self.types.promoted_argument(ty));
        if self.types.compatible_unqualified(passed, ty) {
            return Ok(local);
        }
        if !self.types.compatible_unqualified(passed, self.types.promoted_argument(ty)) {
            let message =
                format!("this parameter is `{}`, but the prototype has `{}`", self.show(ty), self.show(passed));
            self.forbid_and_fail(self.locals[local].loc, message)?;
        }
        let param = self.unnamed_local(passed, loc);
        let argument = self.local(param, loc);
        let value = self.convert_as_if_assigned(argument, ty, "pass")?;
        let assignment = self.set_local(local, value);
        self.emit(StmtKind::Declare(local, None), loc);
        self.emit(StmtKind::Expr(assignment), loc);
        Ok(param)
    }

    pub(super) fn new_label(&mut self, name: Name) -> LabelId {
        self.labels.push(Label { name, guarded: Vec::new() })
    }

    fn label_named(&mut self, Token { name, loc, .. }: Token) -> Parsed<LabelId> {
        if let Some(Symbol::Label(label)) = self.scopes.find(name, Namespace::Labels).map(|binding| binding.symbol) {
            return Ok(label);
        }
        let next = self.labels.next_key();
        let label = *self.current_function(loc)?.labels.entry(name).or_insert(next);
        Ok(if label == next { self.new_label(name) } else { label })
    }

    pub(super) fn define_label(&mut self, token: Token) -> Parsed<LabelId> {
        let label = self.label_named(token)?;
        let enclosure = self.barriers.enclosure();
        let function = self.current_function(token.loc)?;
        let earlier = function.defined_labels.insert(label, (token.loc, enclosure));
        self.labels[label].guarded = function.guarded.clone();
        if let Some((earlier, _)) = earlier {
            self.clash(token.loc, format!("there is already a label `{}`", self.text(token.name)), earlier);
        }
        Ok(label)
    }

    pub(super) fn goto_target(&mut self, token: Token) -> Parsed<LabelId> {
        let label = self.label_named(token)?;
        let from = Some(self.barriers.enclosure());
        self.current_function(token.loc)?.label_uses.push(LabelUse { label, loc: token.loc, from });
        Ok(label)
    }

    /// The number that stands for the address of a label.
    pub(super) fn label_address(&mut self, token: Token) -> Parsed<u64> {
        let label = self.label_named(token)?;
        let function = self.current_function(token.loc)?;
        function.label_uses.push(LabelUse { label, loc: token.loc, from: None });
        Ok(*function.addresses.entry(label).or_insert_with(|| {
            function.address_labels.push(label);
            function.address_labels.len() as u64
        }))
    }

    fn resolve_label_uses(&mut self, function: &FunctionState) {
        for &LabelUse { label, loc, from } in &function.label_uses {
            let name = self.labels[label].name;
            match (function.defined_labels.get(&label), from) {
                (Some(&(_, to)), Some(from)) => self.refuse_jump_past_barrier(loc, from, to),
                (None, _) if !self.is_lost(name) => {
                    let error = Diagnostic::error(loc, format!("this function has no label `{}`", self.text(name)));
                    let mut defined: Vec<_> =
                        function.defined_labels.keys().map(|&label| self.labels[label].name).collect();
                    defined.sort_by_key(|name| name.as_u32());
                    self.pp.cx.report(self.suggest(error, name, defined.into_iter()));
                }
                _ => {}
            }
        }
    }
}
