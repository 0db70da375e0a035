//! Which specifiers and qualifiers each kind of declaration may have.

use super::Parser;
use super::declarator::Declarator;
use super::specifier::{Specifiers, Storage};
use crate::names::Name;
use crate::source::Loc;
use crate::token::TokenKind;
use crate::types::{Qualifiers, Type};
use crate::warnings::Warning;

/// What gcc for i386 asks of the types that are aligned to 8 here, and so all that a program can be expected to give.
const I386_ALIGNMENT: u32 = 4;

const OUTSIDE_FUNCTION: &str = "outside a function, nothing can be `auto` or `register`";

impl Parser<'_> {
    /// `ty` with more qualifiers, which must suit it.
    #[inline]
    pub(super) fn qualify(&mut self, ty: Type, qualifiers: Qualifiers, loc: Loc) -> Type {
        if self.types.is_error(ty) {
            return Type::ERROR;
        }
        if qualifiers.contains(Qualifiers::ATOMIC) && (self.types.is_array(ty) || self.types.is_function(ty)) {
            self.forbid(loc, format!("`{}` is an array or a function, so it cannot be `_Atomic`", self.show(ty)));
        }
        if qualifiers.contains(Qualifiers::RESTRICT) && !self.can_be_restricted(ty) {
            self.forbid(loc, format!("only a pointer to an object can be `restrict`, not `{}`", self.show(ty)));
        }
        ty.qualified(qualifiers)
    }

    fn can_be_restricted(&self, ty: Type) -> bool {
        match self.types.element(ty) {
            Some(element) => self.can_be_restricted(element),
            None => self.types.pointee(ty).is_some_and(|pointee| !self.types.is_function(pointee)),
        }
    }

    /// Warns of the implicit `int` of old C.
    pub(super) fn warn_of_missing_type(&mut self, specifiers: &Specifiers, declarator: &Declarator) {
        if specifiers.has_type {
            return;
        }
        let subject = match declarator.name {
            Name::EMPTY => "this".to_owned(),
            name => format!("`{}`", self.text(name)),
        };
        self.warn(Warning::ImplicitInt, declarator.loc, format!("{subject} has no type, so it is taken as `int`"));
    }

    /// Refuses storage classes and function specifiers in `what`.
    fn require_only_type(&mut self, specifiers: &Specifiers, what: &str) {
        if specifiers.storage != Storage::None || specifiers.is_thread_local || specifiers.is_constexpr {
            self.forbid(specifiers.loc, format!("{what} has no storage class"));
        } else if let Some(word) = specifiers.function_specifier {
            self.forbid(word.loc, format!("{what} cannot be `{}`", self.text(word.name)));
        }
    }

    fn warn_of_function_specifier(&mut self, specifiers: &Specifiers) {
        if let Some(word) = specifiers.function_specifier {
            self.warn(
                Warning::Unnamed,
                word.loc,
                format!("only a function can be `{}`, so this is ignored", self.text(word.name)),
            );
        }
    }

    /// Refuses `_Alignas` in the declaration of `what`.
    pub(super) fn refuse_alignas(&mut self, specifiers: &Specifiers, what: &str) {
        if specifiers.attributes.alignas.is_some() {
            self.forbid(specifiers.loc, format!("{what} cannot have `_Alignas`"));
        }
    }

    /// Refuses an `_Alignas` that asks for less than `ty` needs.
    pub(super) fn require_enough_alignment(&mut self, specifiers: &Specifiers, ty: Type, loc: Loc) {
        let Some(asked) = specifiers.attributes.alignas else { return };
        let natural = self.types.align_of(ty);
        let needed = if natural == 2 * I386_ALIGNMENT { I386_ALIGNMENT } else { natural };
        if asked < needed {
            self.forbid(loc, "`_Alignas` asks for less than the type needs");
        }
    }

    pub(super) fn validate_type_name(&mut self, specifiers: &Specifiers, declarator: &Declarator) {
        self.warn_of_missing_type(specifiers, declarator);
        self.require_only_type(specifiers, "a type name");
        if specifiers.attributes.alignas.is_none() {
            return;
        }
        let is_compound_literal = self.at(TokenKind::RightParen) && self.peek().kind == TokenKind::LeftBrace;
        if is_compound_literal {
            self.require_enough_alignment(specifiers, declarator.ty, specifiers.loc);
        } else {
            self.refuse_alignas(specifiers, "a type name");
        }
    }

    pub(super) fn validate_member(&mut self, specifiers: &Specifiers) {
        self.require_only_type(specifiers, "a member");
    }

    pub(super) fn validate_parameter(&mut self, specifiers: &Specifiers, declarator: &Declarator) {
        self.warn_of_missing_type(specifiers, declarator);
        if !matches!(specifiers.storage, Storage::None | Storage::Register) || specifiers.is_thread_local {
            self.forbid(specifiers.loc, "the only storage class of a parameter is `register`");
        }
        self.warn_of_function_specifier(specifiers);
        self.refuse_alignas(specifiers, "a parameter");
    }

    /// For a declaration without declarators.
    pub(super) fn validate_empty_declaration(&mut self, specifiers: &Specifiers) {
        let Specifiers { ty, storage, loc, .. } = *specifiers;
        if let Some(word) = specifiers.function_specifier {
            return self
                .forbid(word.loc, format!("this declares no function, so it cannot be `{}`", self.text(word.name)));
        }
        if self.scopes.is_file_scope() && matches!(storage, Storage::Auto | Storage::Register) {
            return self.forbid(loc, OUTSIDE_FUNCTION);
        }
        if self.types.is_error(ty) {
            return;
        }
        let says_more = storage != Storage::None
            || specifiers.is_thread_local
            || specifiers.attributes.alignas.is_some()
            || ty.qualifiers() != Qualifiers::NONE;
        let declares_type =
            specifiers.is_tagged && self.types.record(ty).is_none_or(|record| record.tag != Name::EMPTY);
        if declares_type && says_more {
            self.warn(Warning::Unnamed, loc, "this declares only a type, so its other specifiers are ignored");
        } else if !declares_type && (specifiers.has_type || says_more) {
            self.warn(Warning::Unnamed, loc, "this declares nothing");
        }
    }

    pub(super) fn validate_typedef(&mut self, specifiers: &Specifiers) {
        if specifiers.is_thread_local {
            self.forbid(specifiers.loc, "a typedef cannot be thread-local");
        }
        self.warn_of_function_specifier(specifiers);
        self.refuse_alignas(specifiers, "a typedef");
    }

    pub(super) fn validate_function(&mut self, specifiers: &Specifiers, declarator: &Declarator, has_body: bool) {
        let loc = declarator.loc;
        match specifiers.storage {
            _ if specifiers.is_thread_local => self.forbid(loc, "a function cannot be thread-local"),
            Storage::Auto if has_body => self.warn(Warning::Unnamed, loc, "`auto` is ignored on a function"),
            Storage::Auto | Storage::Register => self.forbid(loc, "a function cannot be `auto` or `register`"),
            Storage::Static if !self.scopes.is_file_scope() => {
                self.forbid(loc, "a function cannot be declared `static` in a block");
            }
            _ => {}
        }
        self.refuse_alignas(specifiers, "a function");
        if let Some(word) = specifiers.function_specifier
            && self.pp.cx.names.bytes(declarator.name) == b"main"
        {
            self.warn(Warning::Unnamed, word.loc, format!("`main` should not be `{}`", self.text(word.name)));
        }
    }

    /// `is_inferred` says that the initialiser gives the type.
    pub(super) fn validate_object(&mut self, specifiers: &Specifiers, declarator: &Declarator, is_inferred: bool) {
        let is_file_scope = self.scopes.is_file_scope();
        let is_automatic = match specifiers.storage {
            Storage::Static | Storage::Extern | Storage::Typedef => false,
            Storage::None => !is_file_scope,
            Storage::Auto => !is_file_scope || !is_inferred,
            // With an `asm` label this is a global register variable of GNU C.
            Storage::Register => !is_file_scope || declarator.attributes.link_name.is_none(),
        };
        if is_automatic && is_file_scope {
            self.forbid(specifiers.loc, OUTSIDE_FUNCTION);
        } else if is_automatic && specifiers.is_thread_local {
            self.forbid(specifiers.loc, "in a function, a thread-local variable must be `static` or `extern`");
        }
        self.warn_of_function_specifier(specifiers);
        if specifiers.storage == Storage::Register {
            self.refuse_alignas(specifiers, "a `register` variable");
        }
        self.require_enough_alignment(specifiers, declarator.ty, declarator.loc);
    }
}
