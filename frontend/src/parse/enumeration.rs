//! The specifiers of enumerations.

use super::attribute::{Attributes, Mode};
use super::scope::Symbol;
use super::{Failed, Parsed, Parser};
use crate::options::Edition;
use crate::token::{Token, TokenKind};
use crate::types::{Enum, IntKind, Type, TypeKind};
use crate::warnings::Warning;

/// The least and the greatest of some values and zero.
#[derive(Clone, Copy, Default)]
struct Span {
    least: i128,
    greatest: i128,
}

impl Span {
    fn with(self, value: i128) -> Self {
        Self { least: self.least.min(value), greatest: self.greatest.max(value) }
    }
}

impl Parser<'_> {
    /// `enum-specifier: enum attributes identifier? (: specifier-qualifier-list)? ({ enumerator-list } attributes)?`
    pub(super) fn enum_specifier(&mut self) -> Parsed<Type> {
        let mut attributes = Attributes::default();
        let (keyword, tag) = self.tag(&mut attributes)?;
        if self.at(TokenKind::Identifier) && self.peek().kind == TokenKind::LeftBrace {
            // As in `enum class name {`.
            self.refuse_cplusplus()?;
        }
        let fixed = self.underlying_type()?;
        let ty = self.tagged_type(keyword, tag)?;
        let TypeKind::Enum(id) = self.types.kind(ty) else { return Err(Failed) };
        if let Some(underlying) = fixed {
            self.types.enums[id] = Enum { tag: tag.name, is_complete: true, underlying };
        }
        if self.eat(TokenKind::LeftBrace) {
            let span = self.enumerator_list(fixed.map(|_| ty)).inspect_err(|_| self.damage_type(ty))?;
            self.attributes(&mut attributes)?;
            let least = match attributes.mode {
                Some(Mode::Int(kind)) => kind,
                _ if attributes.packed || self.layout_at(tag.loc).short_enums => IntKind::SignedChar,
                _ => IntKind::Int,
            };
            let underlying = fixed.unwrap_or_else(|| self.smallest_kind(least, span, span.least < 0));
            if fixed.is_none() && !self.types.holds(Type::int(underlying), span.greatest) {
                self.warn(Warning::Unnamed, tag.loc, "no integer type holds all the values of this enumeration");
            }
            self.types.enums[id] = Enum { tag: tag.name, is_complete: true, underlying };
        }
        Ok(ty)
    }

    /// `: specifier-qualifier-list`, if that is next
    fn underlying_type(&mut self) -> Parsed<Option<IntKind>> {
        let after_colon = self.at(TokenKind::Colon).then(|| self.peek());
        if !after_colon.is_some_and(|next| self.starts_specifiers(next)) {
            return Ok(None);
        }
        self.advance();
        let specifiers = self.declaration_specifiers()?;
        match self.types.int_kind(self.usable(specifiers.ty)?) {
            None => self.fail(specifiers.loc, "the underlying type of an enumeration is an integer type"),
            kind => Ok(kind),
        }
    }

    /// `enumerator-list: (identifier attributes (= constant-expression)? ,)+ }`
    fn enumerator_list(&mut self, fixed: Option<Type>) -> Parsed<Span> {
        let mut span = Span::default();
        // The value of the last enumerator and the type that it was computed in, or `None` after an error.
        let mut last = Some((-1, Type::INT));
        loop {
            let name = self.expect_identifier()?;
            self.attributes(&mut Attributes::default())?;
            last = if self.eat(TokenKind::Equal) {
                let followers = [TokenKind::Comma, TokenKind::RightBrace];
                self.recovering_before(&followers, Self::typed_constant_expression)
                    .inspect_err(|_| self.lose(name.name))?
            } else {
                last.and_then(|(value, ty)| self.next_value(value, ty, fixed.is_some(), name).ok())
            };
            last = last.filter(|&(value, _)| self.require_64_bits(value, fixed, name).is_ok());
            match last {
                Some((value, _)) => {
                    self.declare_enumerator(name, value, fixed);
                    span = span.with(value);
                }
                None => self.declare_unknown(name.name, name.loc),
            }
            if !self.eat(TokenKind::Comma) || self.at(TokenKind::RightBrace) {
                self.expect(TokenKind::RightBrace)?;
                return Ok(span);
            }
        }
    }

    /// The value of the enumerator `name`, after one with this value and type. Before C23 it gets no wider type.
    fn next_value(&mut self, value: i128, ty: Type, is_fixed: bool, name: Token) -> Parsed<(i128, Type)> {
        let ty = if self.types.holds(Type::INT, value) { Type::INT } else { ty };
        let may_widen = is_fixed || self.pp.options.standard.edition >= Edition::C23;
        if !may_widen && !self.types.holds(ty, value + 1) {
            self.forbid_and_fail(name.loc, format!("{} does not fit in `{}`", value + 1, self.show(ty)))?;
        }
        Ok((value + 1, ty))
    }

    /// Even an enumeration of a 128-bit type has only such values as its 64-bit counterpart could.
    fn require_64_bits(&mut self, value: i128, fixed: Option<Type>, name: Token) -> Parsed<()> {
        let must_be_signed = value < 0 || fixed.is_some_and(|ty| self.types.is_int128(ty) && self.types.is_signed(ty));
        if self.types.holds(if must_be_signed { Type::LONG_LONG } else { Type::UNSIGNED_LONG_LONG }, value) {
            return Ok(());
        }
        self.fail(name.loc, "the value of an enumerator must fit in 64 bits")
    }

    fn declare_enumerator(&mut self, name: Token, value: i128, fixed: Option<Type>) {
        let is_signed = value <= i32::MAX.into();
        let own_type = || Type::int(self.smallest_kind(IntKind::Int, Span::default().with(value), is_signed));
        let ty = fixed.unwrap_or_else(own_type);
        if !self.types.holds(ty, value) {
            self.error(name.loc, format!("{value} does not fit in `{}`", self.show(ty)));
        }
        self.declare(name.name, Symbol::Enumerator(self.types.wrap(value as u64, ty), ty), name.loc);
    }

    /// The first type from the rank of `least` on that holds both ends of `span`.
    fn smallest_kind(&self, least: IntKind, span: Span, signed: bool) -> IntKind {
        let with_sign = |kind: IntKind| if signed { kind } else { kind.to_unsigned() };
        let holds = |ty: Type| self.types.holds(ty, span.least) && self.types.holds(ty, span.greatest);
        let kinds = [IntKind::SignedChar, IntKind::Short, IntKind::Int].into_iter().filter(|&kind| kind >= least);
        let widest = least.max(IntKind::of_64_bits(self.types.target));
        kinds.map(with_sign).find(|&kind| holds(Type::int(kind))).unwrap_or(with_sign(widest))
    }
}
