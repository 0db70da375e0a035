//! Parameter lists: those of prototypes, and the lists of names of old C.

use super::declarator::{Declarator, Naming};
use super::scope::{Binding, Symbol};
use super::specifier::{Specifiers, Storage};
use super::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::names::Name;
use crate::options::Edition;
use crate::source::Loc;
use crate::token::{Token, TokenKind};
use crate::typed::{ExprId, LocalId};
use crate::types::{Qualifiers, Type};
use crate::warnings::Warning;

/// A parameter list, with what a definition needs to take up its scope again.
#[derive(Default)]
pub(super) struct Parameters {
    pub locals: Vec<LocalId>,
    /// The names of an old-style list.
    pub identifiers: Vec<Token>,
    pub bindings: Vec<Binding>,
    pub lengths: Vec<ExprId>,
    /// The place of a `[*]`, which a definition cannot have.
    pub unspecified_length: Option<Loc>,
    /// Whether the last parameter is written as an array or a function.
    pub last_is_adjusted: bool,
    pub variadic: bool,
    pub prototyped: bool,
}

impl Parser<'_> {
    /// The parameters after a `(`, in a scope of their own.
    pub(super) fn parameter_list(&mut self) -> Parsed<Box<Parameters>> {
        self.prototypes.push(None);
        let parameters = self.scoped(Self::parameters);
        let unspecified_length = self.prototypes.pop().flatten();
        let mut parameters = parameters?;
        parameters.unspecified_length = unspecified_length;
        Ok(parameters)
    }

    /// `parameters: (void | (parameter-declaration ,)* ...? | (identifier ,)*) )`
    fn parameters(&mut self) -> Parsed<Box<Parameters>> {
        let mut parameters = Box::<Parameters>::default();
        if self.eat(TokenKind::RightParen) {
            parameters.prototyped = self.pp.options.standard.edition >= Edition::C23;
            return Ok(parameters);
        }
        let outer_lengths = self.lengths.len();
        parameters.prototyped =
            !self.at(TokenKind::Identifier) || self.starts_specifiers(self.token) || self.at_unknown_type();
        loop {
            if !parameters.prototyped {
                parameters.identifiers.push(self.parameter_name()?);
            } else if self.eat(TokenKind::Ellipsis) {
                parameters.variadic = true;
                break;
            } else {
                self.parameter_declaration(&mut parameters)?;
            }
            if self.at(TokenKind::Semicolon)
                && parameters.prototyped
                && !self.peek().starts_line
                && self.peek().is_word()
            {
                return self.unsupported(self.token.loc, "forward declarations of parameters");
            }
            if !self.eat(TokenKind::Comma) {
                break;
            }
        }
        self.expect(TokenKind::RightParen)?;
        parameters.bindings = self.scopes.here().to_vec();
        parameters.lengths = self.take_lengths(outer_lengths);
        self.warn_of_private_tags(&parameters.bindings);
        Ok(parameters)
    }

    /// A name in an old-style list.
    fn parameter_name(&mut self) -> Parsed<Token> {
        let name = self.expect_identifier()?;
        if let Some(Symbol::Typedef(_)) = self.scopes.ordinary(name.name) {
            self.forbid_and_fail(name.loc, format!("`{}` is a type, in a list of names", self.text(name.name)))?;
        }
        Ok(name)
    }

    /// `parameter-declaration: declaration-specifiers declarator`. A lone `void` adds no parameter.
    fn parameter_declaration(&mut self, parameters: &mut Parameters) -> Parsed<()> {
        if !self.starts_specifiers(self.token) && !self.at_attribute() && !self.at_unknown_type() {
            return self.expected("the type of a parameter");
        }
        let specifiers = self.declaration_specifiers()?;
        let declarator = self.declarator(&specifiers, Naming::Parameter)?;
        if self.types.is_void(declarator.ty) {
            if declarator.name == Name::EMPTY {
                return self.empty_parameter_list(&specifiers, parameters.locals.is_empty());
            }
            self.warn(
                Warning::Unnamed,
                declarator.loc,
                "this parameter has type `void`, so the function cannot be called",
            );
        }
        parameters.last_is_adjusted = declarator.is_adjusted;
        parameters.locals.push(self.declare_parameter(&specifiers, &declarator));
        Ok(())
    }

    /// After a `void` without a declarator.
    fn empty_parameter_list(&mut self, specifiers: &Specifiers, is_first: bool) -> Parsed<()> {
        if !is_first || !self.at(TokenKind::RightParen) {
            return self.fail(specifiers.loc, "`void` must be the only parameter");
        }
        let has_storage = specifiers.storage != Storage::None || specifiers.is_thread_local;
        if has_storage || specifiers.ty.qualifiers() != Qualifiers::NONE {
            self.forbid(specifiers.loc, "the `void` of an empty parameter list has no qualifier or storage class");
        }
        Ok(())
    }

    pub(super) fn declare_parameter(&mut self, specifiers: &Specifiers, declarator: &Declarator) -> LocalId {
        self.validate_parameter(specifiers, declarator);
        let local = self.named_local(specifiers, declarator);
        if declarator.name != Name::EMPTY {
            self.declare(declarator.name, Symbol::Local(local), declarator.loc);
        }
        local
    }

    /// Warns of an old-style list that no function body follows.
    pub(super) fn warn_of_identifier_list(&mut self, parameters: &Parameters) {
        if let Some(first) = parameters.identifiers.first() {
            self.warn(
                Warning::Unnamed,
                first.loc,
                "these parameters have no types, so the declaration says nothing about them",
            );
        }
    }

    /// Warns of the tags that a parameter list declares. No caller can have an argument of such a type.
    fn warn_of_private_tags(&mut self, bindings: &[Binding]) {
        let tag = |binding: &Binding| -> Option<(Type, Loc)> {
            if let Symbol::Tag(ty) = binding.symbol { Some((ty, binding.loc)) } else { None }
        };
        for (ty, loc) in bindings.iter().filter_map(tag) {
            let warning = Diagnostic::warning(
                Warning::Unnamed,
                loc,
                format!("`{}` is known only in this parameter list", self.show(ty)),
            );
            self.pp.cx.report(warning.with_help("declare the type before the function"));
        }
    }
}
