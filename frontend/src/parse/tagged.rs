//! The specifiers of structures, unions and enumerations, and their tags.

use rustc_hash::FxHashSet;

use super::attribute::{Attributes, Mode};
use super::declarator::{Declarator, Naming};
use super::scope::{Namespace, Symbol};
use super::{Failed, Parsed, Parser};
use crate::limits;
use crate::names::Name;
use crate::source::Loc;
use crate::token::{Keyword, Token, TokenKind};
use crate::types::{Enum, IntKind, Length, MemberDeclaration, Packing, Record, Type, TypeKind};

impl Parser<'_> {
    /// The keyword of a specifier, its attributes and its tag, which may be empty.
    fn tag(&mut self, attributes: &mut Attributes) -> Parsed<(Token, Token)> {
        let keyword = self.advance();
        self.attributes(attributes)?;
        match self.token.kind {
            TokenKind::Identifier => Ok((keyword, self.advance())),
            TokenKind::LeftBrace | TokenKind::Colon => Ok((keyword, Token { name: Name::EMPTY, ..keyword })),
            _ => self.expected("a tag or `{`"),
        }
    }

    /// The type that `tag` names, declared now if need be. What follows the tag decides which scopes count.
    fn tagged_type(&mut self, keyword: Token, tag: Token) -> Parsed<Type> {
        let is_definition = self.at(TokenKind::LeftBrace);
        let earlier = if is_definition || self.at(TokenKind::Semicolon) {
            self.scopes.find_here(tag.name, Namespace::Tags)
        } else {
            self.scopes.find(tag.name, Namespace::Tags).copied()
        };
        let is_enum = keyword.kind == TokenKind::Keyword(Keyword::Enum);
        let is_union = keyword.kind == TokenKind::Keyword(Keyword::Union);
        if let Some(earlier) = earlier
            && let Symbol::Tag(ty) = earlier.symbol
        {
            let record = self.types.record(ty);
            let problem = if record.map_or(!is_enum, |record| is_enum || record.is_union != is_union) {
                format!("this tag belongs to `{}`", self.show(ty))
            } else if is_definition && self.types.is_complete(ty) {
                format!("`{}` is already defined", self.show(ty))
            } else {
                return Ok(ty);
            };
            self.clash(tag.loc, problem, earlier.loc);
            return Err(Failed);
        }
        let kind = if is_enum {
            TypeKind::Enum(self.types.enums.push(Enum {
                tag: tag.name,
                is_complete: false,
                underlying: IntKind::UnsignedInt,
            }))
        } else {
            TypeKind::Record(self.types.records.push(Record::incomplete(tag.name, is_union)))
        };
        let ty = self.types.intern(kind);
        if tag.name != Name::EMPTY {
            self.scopes.bind(tag.name, Symbol::Tag(ty), tag.loc);
        }
        Ok(ty)
    }

    /// `struct-or-union-specifier: (struct | union) attributes identifier? ({ member-declaration* } attributes)?`
    pub(super) fn struct_or_union_specifier(&mut self) -> Parsed<Type> {
        let mut attributes = Attributes::default();
        let (keyword, tag) = self.tag(&mut attributes)?;
        let ty = self.tagged_type(keyword, tag)?;
        let TypeKind::Record(id) = self.types.kind(ty) else { return Err(Failed) };
        if !self.eat(TokenKind::LeftBrace) {
            return Ok(ty);
        }
        let (mut members, mut names) = (Vec::new(), FxHashSet::default());
        while !self.at(TokenKind::RightBrace) && !self.at(TokenKind::End) {
            self.recovering(|this| this.member_declaration(&mut members, &mut names));
        }
        let member_limit = self.pragmas.pack;
        self.expect(TokenKind::RightBrace)?;
        self.attributes(&mut attributes)?;
        if self.types.is_complete(ty) {
            return self.fail(tag.loc, format!("`{}` is defined inside itself", self.show(ty)));
        }
        let is_flexible = |member: &MemberDeclaration| !self.types.is_complete(member.ty);
        if !self.types.records[id].is_union && members.iter().rev().skip(1).any(is_flexible) {
            self.error(tag.loc, "only the last member can be an array of unknown length");
        }
        if !self.types.lay_out(
            id,
            &members,
            Packing { packed: attributes.packed, align: attributes.align, member_limit },
        ) {
            self.pp.cx.limit_passed(tag.loc, limits::OBJECT_SIZE, "bytes in an object");
        }
        self.types.records[id].is_transparent = attributes.transparent_union;
        self.types.records[id].may_alias = attributes.may_alias;
        if self.types.records[id].members.is_empty() {
            self.undefined_in_iso_c(tag.loc, "6.7.2.1p8", "this type has no named member");
        }
        for (index, member) in (0..).zip(&self.types.records[id].members) {
            let inner = if member.name == Name::EMPTY { self.member_names(member.ty) } else { Vec::new() };
            self.member_indices.extend(inner.into_iter().chain([member.name]).map(|name| ((id, name), index)));
        }
        Ok(ty)
    }

    /// `member-declaration: specifier-qualifier-list (member-declarator ,)* ; | static-assertion`
    fn member_declaration(&mut self, members: &mut Vec<MemberDeclaration>, names: &mut FxHashSet<Name>) -> Parsed<()> {
        while self.eat_keyword(Keyword::Extension) {}
        if self.eat(TokenKind::Semicolon) {
            return Ok(());
        }
        if self.keyword(self.token) == Some(Keyword::StaticAssert) {
            return self.static_assertion();
        }
        if !self.starts_specifiers(self.token) && !self.at_attribute() && !self.at_unknown_type() {
            return self.expected("the type of a member");
        }
        let specifiers = self.declaration_specifiers()?;
        if self.eat(TokenKind::Semicolon) {
            let (ty, Attributes { align, packed, .. }) = (specifiers.ty, specifiers.attributes);
            if self.types.record(ty).is_some_and(|record| record.tag == Name::EMPTY && record.is_complete) {
                for name in self.member_names(ty) {
                    self.note_member_name(name, specifiers.loc, names);
                }
                members.push(MemberDeclaration { name: Name::EMPTY, ty, width: None, align, packed });
            }
            return Ok(());
        }
        loop {
            let naming = if self.at(TokenKind::Colon) { Naming::Abstract } else { Naming::Named };
            let declarator = self.declarator(&specifiers, naming)?;
            self.note_member_name(declarator.name, declarator.loc, names);
            members.push(self.member_declarator(declarator)?);
            if !self.eat(TokenKind::Comma) {
                return if self.at(TokenKind::RightBrace) { Ok(()) } else { self.expect(TokenKind::Semicolon) };
            }
        }
    }

    fn note_member_name(&mut self, name: Name, loc: Loc, names: &mut FxHashSet<Name>) {
        if name != Name::EMPTY && !names.insert(name) {
            self.error(loc, format!("there is already a member `{}`", self.text(name)));
        }
    }

    /// The names of a record's members, those of its anonymous members included.
    pub(super) fn member_names(&self, ty: Type) -> Vec<Name> {
        let members = self.types.record(ty).into_iter().flat_map(|record| &record.members);
        members.flat_map(|it| if it.name == Name::EMPTY { self.member_names(it.ty) } else { vec![it.name] }).collect()
    }

    /// `member-declarator: declarator | declarator? : constant-expression attributes`
    fn member_declarator(&mut self, declarator: Declarator) -> Parsed<MemberDeclaration> {
        let Declarator { name, ty, loc, mut attributes, .. } = declarator;
        let mut width = None;
        if self.eat(TokenKind::Colon) {
            let bits = self.constant_expression()?;
            self.attributes(&mut attributes)?;
            let (least, most) = match self.types.int_kind(self.usable(ty)?) {
                Some(IntKind::Bool) => (i128::from(name != Name::EMPTY), 1),
                Some(_) => (i128::from(name != Name::EMPTY), 8 * i128::from(self.types.size_of(ty))),
                None => return self.fail(loc, format!("a bit-field has an integer type, not `{}`", self.show(ty))),
            };
            if !(least..=most).contains(&bits) {
                return self.fail(loc, format!("the width of this bit-field must be from {least} to {most}"));
            }
            width = Some(bits as u8);
        }
        if self.types.is_variable_length(ty) {
            return self.unsupported(loc, "variable-length arrays in structures and unions");
        }
        if !self.types.is_complete(ty) && !matches!(self.types.kind(ty), TypeKind::Array(_, Length::Unknown)) {
            return self.fail(loc, format!("member `{}` has the incomplete type `{}`", self.text(name), self.show(ty)));
        }
        Ok(MemberDeclaration { name, ty, width, align: attributes.align, packed: attributes.packed })
    }

    /// `enum-specifier: enum attributes identifier? (: specifier-qualifier-list)? ({ enumerator-list } attributes)?`
    pub(super) fn enum_specifier(&mut self) -> Parsed<Type> {
        let mut attributes = Attributes::default();
        let (keyword, tag) = self.tag(&mut attributes)?;
        let mut fixed = None;
        let after_colon = self.at(TokenKind::Colon).then(|| self.peek());
        if after_colon.is_some_and(|next| self.starts_specifiers(next)) {
            self.advance();
            let specifiers = self.declaration_specifiers()?;
            fixed = self.types.int_kind(specifiers.ty);
            if fixed.is_none() {
                return self.fail(specifiers.loc, "the underlying type of an enumeration is an integer type");
            }
        }
        let ty = self.tagged_type(keyword, tag)?;
        let TypeKind::Enum(id) = self.types.kind(ty) else { return Err(Failed) };
        if let Some(kind) = fixed {
            self.types.enums[id].underlying = kind;
        }
        if self.eat(TokenKind::LeftBrace) {
            let range = self.enumerator_list(fixed.map(|_| ty))?;
            self.attributes(&mut attributes)?;
            let least = match attributes.mode {
                Some(Mode::Int(kind)) => kind,
                _ if attributes.packed => IntKind::SignedChar,
                _ => IntKind::Int,
            };
            let underlying = fixed.unwrap_or_else(|| self.smallest_kind(least, range, range.0 < 0));
            self.types.enums[id] = Enum { tag: tag.name, is_complete: true, underlying };
        }
        Ok(ty)
    }

    /// `enumerator-list: (identifier attributes (= constant-expression)? ,)+`. Gives the least and greatest value.
    fn enumerator_list(&mut self, fixed: Option<Type>) -> Parsed<(i128, i128)> {
        let (mut value, mut range) = (0, (0, 0));
        loop {
            let name = self.expect_identifier()?;
            self.attributes(&mut Attributes::default())?;
            if self.eat(TokenKind::Equal) {
                let followers = [TokenKind::Comma, TokenKind::RightBrace];
                value = self.recovering_before(&followers, Self::constant_expression)?.unwrap_or(value);
            }
            let is_signed = value <= i32::MAX.into();
            let ty = fixed.unwrap_or_else(|| Type::int(self.smallest_kind(IntKind::Int, (value, value), is_signed)));
            let bits = self.types.wrap(value as u64, ty);
            if self.types.exact(bits, ty) != value {
                self.error(name.loc, format!("{value} does not fit in `{}`", self.show(ty)));
            }
            self.declare(name.name, Symbol::Enumerator(bits, ty), name.loc);
            range = (value.min(range.0), value.max(range.1));
            value += 1;
            if !self.eat(TokenKind::Comma) || self.at(TokenKind::RightBrace) {
                self.expect(TokenKind::RightBrace)?;
                return Ok(range);
            }
        }
    }

    /// The first type from the rank of `least` on that holds both ends of `range`.
    fn smallest_kind(&self, least: IntKind, range: (i128, i128), signed: bool) -> IntKind {
        let with_sign = |kind: IntKind| if signed { kind } else { kind.to_unsigned() };
        let holds = |ty: Type, value: i128| self.types.exact(self.types.wrap(value as u64, ty), ty) == value;
        let kinds = [IntKind::SignedChar, IntKind::Short, IntKind::Int].into_iter().filter(|&kind| kind >= least);
        let mut kinds = kinds.map(with_sign);
        let found = kinds.find(|&kind| holds(Type::int(kind), range.0) && holds(Type::int(kind), range.1));
        found.unwrap_or(with_sign(IntKind::LongLong))
    }
}
