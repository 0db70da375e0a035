//! Declarators: the pointers, arrays and parameter lists that make a declared type from the specifiers' type.

use smallvec::SmallVec;

use super::attribute::Attributes;
use super::parameters::Parameters;
use super::scope::Symbol;
use super::specifier::{Specifiers, Storage, qualifier};
use super::{Failed, Parsed, Parser};
use crate::limits;
use crate::names::Name;
use crate::source::Loc;
use crate::token::{Keyword, TokenKind};
use crate::typed::ExprId;
use crate::types::{FormatRoles, Length, Qualifiers, Signature, Type};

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
    /// Whether it is a parameter that is written as an array or a function.
    pub is_adjusted: bool,
    /// Present if it declares a function by a parameter list, as a definition must.
    pub parameters: Option<Box<Parameters>>,
}

enum Derivation {
    Pointer(Qualifiers),
    Array(Brackets),
    Function(Box<Parameters>),
}

/// What the brackets of an array declarator hold.
struct Brackets {
    /// `None` after an error.
    length: Option<Length>,
    qualifiers: Qualifiers,
    is_static: bool,
}

/// From the one nearest to the identifier outwards.
type Derivations = SmallVec<[Derivation; 4]>;

impl Parser<'_> {
    /// `declarator: derivations asm-label? attributes`. A type that cannot be made is given as `Type::ERROR`.
    pub(super) fn declarator(&mut self, specifiers: &Specifiers, naming: Naming) -> Parsed<Declarator> {
        let mut declarator = Declarator {
            name: Name::EMPTY,
            loc: self.token.loc,
            ty: specifiers.ty,
            attributes: specifiers.attributes,
            at_least: 0,
            is_adjusted: false,
            parameters: None,
        };
        if self.complete_declarator(naming, &mut declarator).is_err() {
            if specifiers.storage == Storage::Typedef && declarator.name != Name::EMPTY {
                self.scopes.bind(declarator.name, Symbol::Typedef(Type::ERROR), declarator.loc);
            }
            self.lose(declarator.name);
            return Err(Failed);
        }
        self.refuse_undefined_declarator(specifiers, &declarator);
        Ok(declarator)
    }

    fn complete_declarator(&mut self, naming: Naming, declarator: &mut Declarator) -> Parsed<()> {
        let mut derivations = Derivations::new();
        self.derivations(naming, declarator, &mut derivations)?;
        if naming == Naming::Named && self.eat_keyword(Keyword::Asm) {
            declarator.attributes.link_name = Some(self.in_parentheses(Self::string_as_name)?);
        }
        self.attributes(&mut declarator.attributes)?;
        if let Some(mode) = declarator.attributes.mode {
            declarator.ty = self.with_mode(self.usable(declarator.ty)?, mode, declarator.loc)?;
        }
        while let Some(derivation) = derivations.pop() {
            if let Some(inner) = declarator.parameters.take() {
                self.warn_of_identifier_list(&inner);
            }
            let is_parameter = naming == Naming::Parameter && derivations.is_empty();
            declarator.ty = self.derive(derivation, declarator, is_parameter).unwrap_or(Type::ERROR);
            if self.types.depth(declarator.ty) > limits::TYPE_DEPTH {
                let what = "pointer, array and function derivations in a type";
                self.pp.cx.limit_passed(declarator.loc, limits::TYPE_DEPTH, what);
                return Err(Failed);
            }
        }
        if naming != Naming::Named
            && let Some(parameters) = &declarator.parameters
        {
            self.warn_of_identifier_list(parameters);
        }
        if declarator.attributes.format_roles != FormatRoles::default() {
            declarator.ty = self.with_format_roles(declarator.ty, &declarator.attributes);
        }
        if naming == Naming::Parameter {
            let decayed = self.decayed(declarator.ty);
            declarator.is_adjusted |= decayed != declarator.ty;
            declarator.ty = decayed;
        }
        Ok(())
    }

    /// The type that `derivation` makes of the declarator's type so far. If that `is_parameter`'s own type, an array
    /// is a pointer.
    fn derive(&mut self, derivation: Derivation, declarator: &mut Declarator, is_parameter: bool) -> Parsed<Type> {
        let Declarator { ty, loc, .. } = *declarator;
        match derivation {
            Derivation::Function(parameters) => self.function_type(ty, declarator.parameters.insert(parameters), loc),
            Derivation::Pointer(qualifiers) => {
                let pointer = self.types.pointer_to(self.usable(ty)?);
                Ok(self.qualify(pointer, qualifiers, loc))
            }
            Derivation::Array(Brackets { length, qualifiers, is_static }) if is_parameter => {
                let length = length.ok_or(Failed)?;
                if let Some(problem) = self.array_problem(self.usable(ty)?, length) {
                    self.forbid_and_fail(loc, problem)?;
                }
                if let (Length::Fixed(length), true) = (length, is_static) {
                    declarator.at_least = length.saturating_mul(self.types.size_of(ty));
                }
                declarator.is_adjusted = true;
                Ok(self.types.pointer_to(ty).qualified(qualifiers))
            }
            Derivation::Array(Brackets { length, qualifiers, is_static }) => {
                if is_static || qualifiers != Qualifiers::NONE {
                    self.forbid(loc, "only the first brackets of a parameter can hold `static` or a qualifier");
                }
                self.array_type(self.usable(ty)?, length.ok_or(Failed)?, loc)
            }
        }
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
                derivations.push(Derivation::Function(self.parameter_list()?));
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
                derivations.push(Derivation::Function(self.parameter_list()?));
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
        is_static = is_static || self.eat_keyword(Keyword::Static);
        let loc = self.token.loc;
        let is_unspecified = self.at(TokenKind::Star) && self.peek().kind == TokenKind::RightBracket;
        if is_static && (is_unspecified || self.at(TokenKind::RightBracket)) {
            self.forbid(loc, "`static` in brackets needs a length after it");
        }
        let length = if self.at(TokenKind::RightBracket) {
            Some(Length::Unknown)
        } else if is_unspecified {
            self.advance();
            match self.prototypes.last_mut() {
                Some(unspecified) => *unspecified = Some(loc),
                None => self.forbid_and_fail(loc, "`[*]` is only allowed in the parameters of a prototype")?,
            }
            Some(Length::Variable(self.unnamed_local(self.types.size_t(), loc)))
        } else {
            self.recovering_before(&[TokenKind::RightBracket], Self::length_expression)?
        };
        self.expect(TokenKind::RightBracket)?;
        Ok(Derivation::Array(Brackets { length, qualifiers, is_static }))
    }

    fn length_expression(&mut self) -> Parsed<Length> {
        let loc = self.token.loc;
        let length = self.assignment_expression()?;
        let length = self.integer_value(length, "the length of an array")?;
        let constant = if self.scopes.is_file_scope() {
            let demand = "outside a function, the length of an array must be constant";
            let bits = self.required_constant(length, loc, demand)?;
            Some(self.types.number(bits, self.ty(length)))
        } else {
            self.reporting_flaws(|this| this.integer_constant(length, false))
        };
        match constant {
            Some(..0) => self.fail(loc, "the length of an array cannot be negative"),
            Some(length) => Ok(Length::Fixed(u32::try_from(length).unwrap_or(u32::MAX))),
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
        match self.array_problem(element, length) {
            Some(problem) => self.fail(loc, problem),
            None => Ok(self.types.array_of(element, length)),
        }
    }

    /// Why there is no such array, if there is none.
    fn array_problem(&self, element: Type, length: Length) -> Option<String> {
        if self.types.is_function(element) {
            return Some("an array cannot have functions as elements, only pointers to them".into());
        }
        if !self.types.is_complete(element) {
            return Some(format!("an array cannot have elements of the incomplete type `{}`", self.show(element)));
        }
        let Length::Fixed(length) = length else { return None };
        let size = u64::from(length) * u64::from(self.types.size_of(element));
        (size > limits::OBJECT_SIZE)
            .then(|| format!("this array passes the limit of {} bytes in an object", limits::OBJECT_SIZE))
    }

    fn function_type(&mut self, result: Type, parameters: &Parameters, loc: Loc) -> Parsed<Type> {
        if self.types.is_array(result) || self.types.is_function(result) {
            return self.fail(loc, format!("a function cannot return `{}`", self.show(result)));
        }
        let in_signature = |ty: Type| {
            let kept = if ty.is_atomic() { Qualifiers::ATOMIC } else { Qualifiers::NONE };
            self.types.plain(ty).qualified(kept)
        };
        let params = parameters.locals.iter().map(|&local| in_signature(self.locals[local].ty)).collect();
        let Parameters { variadic, prototyped, .. } = *parameters;
        let function =
            self.types.function(Signature { result: self.types.plain(result), params, variadic, prototyped });
        Ok(if self.types.is_library_long(result) { self.types.library_long(function) } else { function })
    }

    /// The assignments to hidden lengths that have been made since there were `outer` of them.
    pub(super) fn take_lengths(&mut self, outer: usize) -> Vec<ExprId> {
        self.lengths.split_off(outer.min(self.lengths.len()))
    }
}
