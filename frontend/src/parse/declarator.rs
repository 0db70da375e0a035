//! Declarators: the pointers, arrays and parameter lists that make a declared type from the specifiers' type.

use smallvec::SmallVec;

use super::attribute::Attributes;
use super::scope::{Binding, Symbol};
use super::specifier::{Specifiers, Storage, qualifier};
use super::{Failed, Parsed, Parser};
use crate::limits;
use crate::names::Name;
use crate::options::Edition;
use crate::source::Loc;
use crate::token::{Keyword, Token, TokenKind};
use crate::typed::{ExprId, LocalId};
use crate::types::{Length, Qualifiers, Signature, Type};

/// Whether a declarator has an identifier.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    Named,
    Abstract,
    /// Either way; and an array or function becomes a pointer.
    Parameter,
}

pub(super) struct Declarator {
    /// Empty in an abstract declarator.
    pub name: Name,
    pub loc: Loc,
    pub ty: Type,
    /// The specifiers' attributes and its own.
    pub attributes: Attributes,
    /// The bytes that `[static N]` promises of a parameter, or 0.
    pub at_least: u32,
    /// Present if it declares a function by a parameter list, as a definition must.
    pub parameters: Option<Box<Parameters>>,
}

/// A parameter list, with what a definition needs to take up its scope again.
#[derive(Default)]
pub(super) struct Parameters {
    pub locals: Vec<LocalId>,
    /// The names of an old-style list.
    pub identifiers: Vec<Token>,
    pub bindings: Vec<Binding>,
    pub lengths: Vec<ExprId>,
    pub variadic: bool,
    pub prototyped: bool,
}

enum Derivation {
    Pointer(Qualifiers),
    /// With whether it has `static`.
    Array(Length, Qualifiers, bool),
    Function(Box<Parameters>),
}

/// From the one nearest to the identifier outwards.
type Derivations = SmallVec<[Derivation; 4]>;

impl Parser<'_> {
    /// `declarator: derivations asm-label? attributes`
    pub(super) fn declarator(&mut self, specifiers: &Specifiers, naming: Naming) -> Parsed<Declarator> {
        let (ty, attributes) = (specifiers.ty, specifiers.attributes);
        let mut declarator =
            Declarator { name: Name::EMPTY, loc: self.token.loc, ty, attributes, at_least: 0, parameters: None };
        let mut derivations = Derivations::new();
        self.derivations(naming, &mut declarator, &mut derivations)?;
        if naming == Naming::Named && self.eat_keyword(Keyword::Asm) {
            declarator.attributes.link_name = Some(self.in_parentheses(Self::string_as_name)?);
        }
        self.attributes(&mut declarator.attributes)?;
        let loc = declarator.loc;
        let mut ty = declarator.attributes.mode.map_or(Ok(ty), |mode| self.with_mode(ty, mode, loc))?;
        while let Some(derivation) = derivations.pop() {
            declarator.parameters = None;
            ty = match derivation {
                Derivation::Function(parameters) => {
                    self.function_type(ty, declarator.parameters.insert(parameters), loc)?
                }
                _ if self.types.is_error(ty) => ty,
                Derivation::Pointer(qualifiers) => self.types.pointer_to(ty).qualified(qualifiers),
                Derivation::Array(length, qualifiers, is_static)
                    if naming == Naming::Parameter && derivations.is_empty() =>
                {
                    if let (Length::Fixed(length), true) = (length, is_static) {
                        declarator.at_least = length.saturating_mul(self.types.size_of(ty));
                    }
                    self.types.pointer_to(ty).qualified(qualifiers)
                }
                Derivation::Array(length, ..) => self.array_type(ty, length, loc)?,
            };
            if self.types.depth(ty) > limits::TYPE_DEPTH {
                self.pp.cx.limit_passed(loc, limits::TYPE_DEPTH, "pointer, array and function derivations in a type");
                return Err(Failed);
            }
        }
        declarator.ty = if naming == Naming::Parameter { self.decayed(ty) } else { ty };
        self.refuse_undefined_declarator(specifiers, &declarator);
        Ok(declarator)
    }

    /// `derivations: (* qualifiers)* (identifier | ( derivations ))? ([ array-length ] | ( parameters ))*`
    fn derivations(
        &mut self,
        naming: Naming,
        declarator: &mut Declarator,
        derivations: &mut Derivations,
    ) -> Parsed<()> {
        let mut pointers = SmallVec::<[Qualifiers; 8]>::new();
        self.attributes(&mut declarator.attributes)?;
        while self.eat(TokenKind::Star) {
            pointers.push(self.qualifier_list(&mut declarator.attributes)?);
        }
        if self.at(TokenKind::Identifier) && naming != Naming::Abstract {
            let token = self.advance();
            (declarator.name, declarator.loc) = (token.name, token.loc);
        } else if self.eat(TokenKind::LeftParen) {
            self.attributes(&mut declarator.attributes)?;
            let is_list =
                self.at(TokenKind::RightParen) || self.at(TokenKind::Ellipsis) || self.starts_specifiers(self.token);
            if naming != Naming::Named && is_list {
                derivations.push(Derivation::Function(self.scoped(Self::parameters)?));
            } else {
                self.nested(|this| this.derivations(naming, declarator, derivations))?;
                self.expect(TokenKind::RightParen)?;
            }
        } else if naming == Naming::Named {
            return self.expected("a name to declare");
        }
        loop {
            if self.at(TokenKind::LeftBracket) && self.at_attribute() {
                self.attributes(&mut declarator.attributes)?;
            } else if self.eat(TokenKind::LeftBracket) {
                derivations.push(self.nested(Self::array_length)?);
            } else if self.eat(TokenKind::LeftParen) {
                derivations.push(Derivation::Function(self.scoped(Self::parameters)?));
            } else {
                derivations.extend(pointers.into_iter().rev().map(Derivation::Pointer));
                return Ok(());
            }
        }
    }

    /// `qualifiers: (qualifier | attributes)*`
    fn qualifier_list(&mut self, attributes: &mut Attributes) -> Parsed<Qualifiers> {
        let mut qualifiers = Qualifiers::NONE;
        loop {
            self.attributes(attributes)?;
            let Some(qualifier) = qualifier(self.token.kind) else { return Ok(qualifiers) };
            qualifiers = qualifiers | qualifier;
            self.advance();
        }
    }

    /// `array-length: static? qualifiers static? (* | assignment-expression)? ]`
    fn array_length(&mut self) -> Parsed<Derivation> {
        let mut is_static = self.eat_keyword(Keyword::Static);
        let qualifiers = self.qualifier_list(&mut Attributes::default())?;
        is_static |= self.eat_keyword(Keyword::Static);
        let loc = self.token.loc;
        let length = if self.at(TokenKind::RightBracket) {
            Length::Unknown
        } else if self.at(TokenKind::Star) && self.peek().kind == TokenKind::RightBracket {
            self.advance();
            Length::Variable(self.unnamed_local(self.types.size_t(), loc))
        } else {
            let length = self.assignment_expression()?;
            let length = self.integer_value(length, "the length of an array")?;
            self.length_from(length, loc)?
        };
        self.expect(TokenKind::RightBracket)?;
        Ok(Derivation::Array(length, qualifiers, is_static))
    }

    fn length_from(&mut self, length: ExprId, loc: Loc) -> Parsed<Length> {
        let is_file_scope = self.scopes.is_file_scope();
        match self.integer_constant(length, is_file_scope) {
            Some(..0) => self.fail(loc, "the length of an array cannot be negative"),
            Some(length) => Ok(Length::Fixed(u32::try_from(length).unwrap_or(u32::MAX))),
            None if is_file_scope => self.fail(loc, "outside a function, the length of an array must be constant"),
            None => {
                let local = self.unnamed_local(self.types.size_t(), loc);
                let length = self.convert(length, self.types.size_t());
                let assignment = self.set_local(local, length);
                self.lengths.push(assignment);
                Ok(Length::Variable(local))
            }
        }
    }

    pub(super) fn array_type(&mut self, element: Type, length: Length, loc: Loc) -> Parsed<Type> {
        if !self.types.is_complete(element) {
            return self
                .fail(loc, format!("an array cannot have elements of the incomplete type `{}`", self.show(element)));
        }
        if let Length::Fixed(length) = length
            && u64::from(length) * u64::from(self.types.size_of(element)) > limits::OBJECT_SIZE
        {
            return self
                .fail(loc, format!("this array passes the limit of {} bytes in an object", limits::OBJECT_SIZE));
        }
        Ok(self.types.array_of(element, length))
    }

    fn function_type(&mut self, result: Type, parameters: &Parameters, loc: Loc) -> Parsed<Type> {
        if self.types.is_array(result) || self.types.is_function(result) {
            return self.fail(loc, format!("a function cannot return `{}`", self.show(result)));
        }
        let params = parameters.locals.iter().map(|&local| self.types.plain(self.locals[local].ty)).collect();
        let (result, Parameters { variadic, prototyped, .. }) = (self.types.plain(result), parameters);
        Ok(self.types.function(Signature { result, params, variadic: *variadic, prototyped: *prototyped }))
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
                parameters.identifiers.push(self.expect_identifier()?);
            } else if self.eat(TokenKind::Ellipsis) {
                parameters.variadic = true;
                break;
            } else {
                let is_first = parameters.locals.is_empty();
                parameters.locals.extend(self.parameter_declaration(is_first)?);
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
        Ok(parameters)
    }

    /// `parameter-declaration: declaration-specifiers declarator`. Gives nothing for a lone `void`.
    fn parameter_declaration(&mut self, is_first: bool) -> Parsed<Option<LocalId>> {
        if !self.starts_specifiers(self.token) && !self.at_attribute() && !self.at_unknown_type() {
            return self.expected("the type of a parameter");
        }
        let is_one_word = !self.pp.options.strict || self.at_attribute() || self.peek().kind == TokenKind::RightParen;
        let specifiers = self.declaration_specifiers()?;
        let declarator = self.declarator(&specifiers, Naming::Parameter)?;
        if !self.types.is_void(declarator.ty) {
            return Ok(Some(self.declare_parameter(&specifiers, &declarator)));
        }
        if is_first && declarator.name == Name::EMPTY && self.at(TokenKind::RightParen) {
            if !is_one_word && self.previous.kind == TokenKind::Keyword(Keyword::Void) {
                self.undefined(specifiers.loc, "6.7.6.3p10", "the `void` of an empty parameter list is not plain");
            }
            return Ok(None);
        }
        self.fail(declarator.loc, "a parameter cannot have type `void`")
    }

    pub(super) fn declare_parameter(&mut self, specifiers: &Specifiers, declarator: &Declarator) -> LocalId {
        if !matches!(specifiers.storage, Storage::None | Storage::Register) {
            self.error(specifiers.loc, "the only storage class of a parameter is `register`");
        }
        let local = self.named_local(specifiers, declarator);
        if declarator.name != Name::EMPTY {
            self.declare(declarator.name, Symbol::Local(local), declarator.loc);
        }
        local
    }

    /// The assignments to hidden lengths that have been made since there were `outer` of them.
    pub(super) fn take_lengths(&mut self, outer: usize) -> Vec<ExprId> {
        self.lengths.split_off(outer.min(self.lengths.len()))
    }
}
