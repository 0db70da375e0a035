//! Function definitions, and the labels that belong to them.

use rustc_hash::FxHashMap;

use super::declarator::{Declarator, Naming, Parameters};
use super::scope::{Namespace, Symbol};
use super::specifier::Specifiers;
use super::statement::SwitchState;
use super::{Failed, Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::names::Name;
use crate::options::Edition;
use crate::source::Loc;
use crate::token::{Token, TokenKind};
use crate::typed::{Definition, Function, GlobalId, Label, LabelId, LocalId, StmtKind};
use crate::types::{Signature, Type};

/// The function whose body is being read.
pub(super) struct FunctionState {
    pub name: Name,
    pub result: Type,
    pub variadic: bool,
    /// The variable-length arrays and locals with cleanups that are in scope, outermost first.
    pub guarded: Vec<LocalId>,
    /// The loops around the current statement.
    pub loops: u32,
    pub switches: Vec<SwitchState>,
    labels: FxHashMap<Name, LabelId>,
    defined_labels: FxHashMap<LabelId, Loc>,
    label_uses: Vec<LabelUse>,
    address_labels: Vec<LabelId>,
    addresses: FxHashMap<LabelId, u64>,
}

struct LabelUse {
    label: LabelId,
    loc: Loc,
    /// What is guarded at a `goto`.
    guarded: Option<Vec<LocalId>>,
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
            return self.unsupported(declarator.loc, "nested functions");
        }
        let parameters = declarator.parameters.take().ok_or(Failed)?;
        let id = self.declare_linked(specifiers, &declarator, true)?;
        self.start_definition(id, declarator.loc)?;
        let result = self.types.signature(declarator.ty).ok_or(Failed)?.result;
        if !self.types.is_void(result) && !self.types.is_complete(result) {
            return self
                .fail(declarator.loc, format!("this function returns the incomplete type `{}`", self.show(result)));
        }
        self.function = Some(FunctionState {
            name: declarator.name,
            result,
            variadic: parameters.variadic,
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
        while !self.at(TokenKind::LeftBrace) {
            let specifiers = self.declaration_specifiers()?;
            loop {
                let declarator = self.declarator(&specifiers, Naming::Parameter)?;
                if !identifiers.iter().any(|identifier| identifier.name == declarator.name) {
                    return self.fail(declarator.loc, "expected the declaration of a parameter, or `{`");
                }
                self.declare_parameter(&specifiers, &declarator);
                if !self.eat(TokenKind::Comma) {
                    break;
                }
            }
            self.expect(TokenKind::Semicolon)?;
        }
        let loc = self.globals[id].loc;
        let Signature { params: declared, prototyped, variadic, .. } =
            self.types.signature(self.globals[id].ty).ok_or(Failed)?.clone();
        self.current_function(loc)?.variadic = variadic;
        if prototyped && declared.len() != identifiers.len() {
            return self.fail(loc, format!("the prototype of this function has {} parameters", declared.len()));
        }
        if !identifiers.is_empty() {
            self.warn(loc, "this is an old-style function definition");
        }
        let mut params = Vec::new();
        for (index, &identifier) in identifiers.iter().enumerate() {
            params.push(self.old_style_parameter(identifier, declared.get(index).copied())?);
        }
        Ok(params)
    }

    fn old_style_parameter(&mut self, Token { name, loc, .. }: Token, declared: Option<Type>) -> Parsed<LocalId> {
        let local = match self.scopes.find_here(name, Namespace::Ordinary).map(|binding| binding.symbol) {
            Some(Symbol::Local(local)) => local,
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
        let function = self.current_function(token.loc)?;
        let earlier = function.defined_labels.insert(label, token.loc);
        self.labels[label].guarded = function.guarded.clone();
        if let Some(earlier) = earlier {
            self.clash(token.loc, format!("there is already a label `{}`", self.text(token.name)), earlier);
        }
        Ok(label)
    }

    pub(super) fn goto_target(&mut self, token: Token) -> Parsed<LabelId> {
        let label = self.label_named(token)?;
        let function = self.current_function(token.loc)?;
        function.label_uses.push(LabelUse { label, loc: token.loc, guarded: Some(function.guarded.clone()) });
        Ok(label)
    }

    /// The number that stands for the address of a label.
    pub(super) fn label_address(&mut self, token: Token) -> Parsed<u64> {
        let label = self.label_named(token)?;
        let function = self.current_function(token.loc)?;
        function.label_uses.push(LabelUse { label, loc: token.loc, guarded: None });
        Ok(*function.addresses.entry(label).or_insert_with(|| {
            function.address_labels.push(label);
            function.address_labels.len() as u64
        }))
    }

    fn resolve_label_uses(&mut self, function: &FunctionState) {
        for LabelUse { label, loc, guarded } in &function.label_uses {
            let Label { name, guarded: entered } = self.labels[*label].clone();
            if !function.defined_labels.contains_key(label) {
                let error = Diagnostic::error(*loc, format!("this function has no label `{}`", self.text(name)));
                let mut defined: Vec<_> =
                    function.defined_labels.keys().map(|&label| self.labels[label].name).collect();
                defined.sort_by_key(|name| name.as_u32());
                self.pp.cx.report(self.suggest(error, name, defined.into_iter()));
            } else if let Some(guarded) = guarded {
                self.refuse_jump_into_scope(*loc, guarded, &entered);
            }
        }
    }

    /// Refuses a jump into the scope of a variable-length array.
    pub(super) fn refuse_jump_into_scope(&mut self, loc: Loc, from: &[LocalId], to: &[LocalId]) {
        let common = from.iter().zip(to).take_while(|(a, b)| a == b).count();
        let mut entered = to[common..].iter().map(|&local| self.locals[local]);
        if let Some(array) = entered.find(|local| self.types.is_variable_length(local.ty)) {
            let error = Diagnostic::error(loc, "this jumps into the scope of a variable-length array");
            self.pp.cx.report(error.with_note(array.loc, "the array is declared here"));
        }
    }
}
