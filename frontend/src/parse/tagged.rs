//! Tags, and the specifiers of structures and unions.

use rustc_hash::FxHashSet;

use super::attribute::Attributes;
use super::declarator::{Declarator, Naming};
use super::scope::{Namespace, Symbol};
use super::specifier::Specifiers;
use super::{Failed, Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::names::Name;
use crate::source::Loc;
use crate::token::{Keyword, Token, TokenKind};
use crate::types::{Enum, IntKind, Length, MemberDeclaration, Record, Type, TypeKind};
use crate::warnings::Warning;

/// The members of a structure or union that have been read so far.
#[derive(Default)]
struct Members {
    declarations: Vec<MemberDeclaration>,
    /// Those of anonymous members included.
    names: FxHashSet<Name>,
    /// The index and the place of the first array of unknown length.
    flexible: Option<(usize, Loc)>,
}

impl Parser<'_> {
    /// The keyword of a specifier, its attributes and its tag, which may be empty.
    pub(super) fn tag(&mut self, attributes: &mut Attributes) -> Parsed<(Token, Token)> {
        let keyword = self.advance();
        self.attributes(attributes)?;
        match self.token.kind {
            TokenKind::Identifier => Ok((keyword, self.advance())),
            TokenKind::LeftBrace | TokenKind::Colon => Ok((keyword, Token { name: Name::EMPTY, ..keyword })),
            _ => self.expected("a tag or `{`"),
        }
    }

    /// The type that `tag` names, declared now if need be. What follows the tag decides which scopes count.
    pub(super) fn tagged_type(&mut self, keyword: Token, tag: Token) -> Parsed<Type> {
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
            } else if is_definition && !self.defined_tags.insert(ty) {
                format!("`{}` is already defined", self.show(ty))
            } else {
                return Ok(ty);
            };
            self.clash(tag.loc, problem, earlier.loc);
            if is_definition {
                // Later uses may mean either.
                self.damage_type(ty);
            }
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
            self.defined_tags.extend(is_definition.then_some(ty));
            // Its definition may have been in text that was skipped.
            if !is_definition && self.is_lost(tag.name) {
                self.damage_type(ty);
            }
        }
        Ok(ty)
    }

    /// `struct-or-union-specifier: (struct | union) attributes identifier? ({ member-declaration* } attributes)?`
    pub(super) fn struct_or_union_specifier(&mut self) -> Parsed<Type> {
        let mut attributes = Attributes::default();
        let (keyword, tag) = self.tag(&mut attributes)?;
        let ty = self.tagged_type(keyword, tag)?;
        if self.eat(TokenKind::LeftBrace) {
            self.record_definition(ty, tag, attributes).inspect_err(|_| self.damage_type(ty))?;
        }
        Ok(ty)
    }

    /// `member-declaration* } attributes`
    fn record_definition(&mut self, ty: Type, tag: Token, mut attributes: Attributes) -> Parsed<()> {
        let TypeKind::Record(id) = self.types.kind(ty) else { return Err(Failed) };
        let mut members = Members::default();
        let abandoned = self.damage.abandoned;
        while !self.at(TokenKind::RightBrace) && !self.at(TokenKind::End) {
            self.recovering(|this| this.member_declaration(&mut members));
        }
        let pragma_limit = self.pragmas.pack;
        self.expect(TokenKind::RightBrace)?;
        self.attributes(&mut attributes)?;
        if self.damage.abandoned > abandoned || self.validate_flexible_member(&members, ty).is_err() {
            self.damage_type(ty);
        }
        let members = members.declarations;
        let packing = self.packing(&attributes, pragma_limit, tag.loc);
        if !self.types.lay_out(id, &members, packing) {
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
        Ok(())
    }

    fn validate_flexible_member(&mut self, members: &Members, ty: Type) -> Parsed<()> {
        let Some((index, loc)) = members.flexible else { return Ok(()) };
        let is_member = |earlier: &MemberDeclaration| earlier.name != Name::EMPTY || earlier.width.is_none();
        if self.types.record(ty).is_some_and(|record| record.is_union) {
            self.forbid_and_fail(loc, "a member of a union cannot be an array of unknown length")
        } else if index + 1 < members.declarations.len() {
            self.fail(loc, "only the last member can be an array of unknown length")
        } else if !members.declarations[..index].iter().any(is_member) {
            self.forbid_and_fail(loc, "an array of unknown length needs a named member before it")
        } else {
            Ok(())
        }
    }

    /// `member-declaration: specifier-qualifier-list (member-declarator ,)* ; | static-assertion`
    fn member_declaration(&mut self, members: &mut Members) -> Parsed<()> {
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
            self.validate_member(&specifiers);
            return self.anonymous_member(&specifiers, members);
        }
        loop {
            let naming = if self.at(TokenKind::Colon) { Naming::Abstract } else { Naming::Named };
            let declarator = self.declarator(&specifiers, naming)?;
            if declarator.parameters.is_some() && self.at(TokenKind::LeftBrace) {
                let error = Diagnostic::error(declarator.loc, "a function cannot be defined inside a structure");
                return Err(
                    self.give_up(error.with_help("define it outside, or add the `};` that the structure lacks"))
                );
            }
            self.validate_member(&specifiers);
            self.warn_of_missing_type(&specifiers, &declarator);
            self.note_member_name(declarator.name, declarator.loc, &mut members.names)?;
            let member = self.member_declarator(&specifiers, &declarator)?;
            if !self.types.is_complete(member.ty) {
                members.flexible.get_or_insert((members.declarations.len(), declarator.loc));
            }
            members.declarations.push(member);
            if self.at(TokenKind::RightBrace) {
                self.warn(Warning::Unnamed, self.previous.loc, "the last member has no `;` after it");
                return Ok(());
            }
            if !self.eat(TokenKind::Comma) {
                return self.expect(TokenKind::Semicolon);
            }
        }
    }

    /// A member declaration without declarators.
    fn anonymous_member(&mut self, specifiers: &Specifiers, members: &mut Members) -> Parsed<()> {
        let Specifiers { ty, attributes, loc, .. } = *specifiers;
        let record = self.types.record(self.usable(ty)?);
        if !record.is_some_and(|record| record.tag == Name::EMPTY && record.is_complete) {
            self.warn(Warning::Unnamed, loc, "this declares no member");
            return Ok(());
        }
        if !specifiers.is_tagged {
            self.warn(
                Warning::Unnamed,
                loc,
                "a typedef name alone is taken as an anonymous member, though standard C declares none",
            );
        }
        for name in self.member_names(ty) {
            self.note_member_name(name, loc, &mut members.names)?;
        }
        self.require_enough_alignment(specifiers, ty, loc);
        let Attributes { align, packed, .. } = attributes;
        members.declarations.push(MemberDeclaration { name: Name::EMPTY, ty, width: None, align, packed });
        Ok(())
    }

    fn note_member_name(&mut self, name: Name, loc: Loc, names: &mut FxHashSet<Name>) -> Parsed<()> {
        if name != Name::EMPTY && !names.insert(name) {
            return self.fail(loc, format!("there is already a member `{}`", self.text(name)));
        }
        Ok(())
    }

    /// The names of a record's members, those of its anonymous members included.
    pub(super) fn member_names(&self, ty: Type) -> Vec<Name> {
        let members = self.types.record(ty).into_iter().flat_map(|record| &record.members);
        members.flat_map(|it| if it.name == Name::EMPTY { self.member_names(it.ty) } else { vec![it.name] }).collect()
    }

    /// `member-declarator: declarator | declarator? : constant-expression attributes`
    fn member_declarator(&mut self, specifiers: &Specifiers, declarator: &Declarator) -> Parsed<MemberDeclaration> {
        let Declarator { name, mut ty, loc, mut attributes, .. } = *declarator;
        self.usable(ty)?;
        if attributes.link_name.is_some() {
            self.forbid(loc, "a member cannot have an `asm` label");
        }
        self.require_enough_alignment(specifiers, ty, loc);
        let mut width = None;
        if self.eat(TokenKind::Colon) {
            let bits = self.constant_expression()?;
            self.attributes(&mut attributes)?;
            self.refuse_alignas(specifiers, "a bit-field");
            if ty.is_atomic() {
                self.forbid(loc, "a bit-field cannot be `_Atomic`");
            }
            let (least, most) = match self.types.int_kind(ty) {
                Some(IntKind::Bool) => (i128::from(name != Name::EMPTY), 1),
                Some(_) => (i128::from(name != Name::EMPTY), 8 * i128::from(self.types.size_of(ty))),
                None => return self.fail(loc, format!("a bit-field has an integer type, not `{}`", self.show(ty))),
            };
            if !(least..=most).contains(&bits) {
                return self.fail(loc, format!("the width of this bit-field must be from {least} to {most}"));
            }
            width = Some(bits as u8);
            ty = self.bit_field_type(ty, specifiers);
        }
        if self.types.is_variable_length(ty) {
            return self.unsupported(loc, "variable-length arrays in structures and unions");
        }
        if self.types.is_function(ty) {
            return self.fail(loc, format!("member `{}` cannot be a function, only a pointer to one", self.text(name)));
        }
        if !self.types.is_complete(ty) && !matches!(self.types.kind(ty), TypeKind::Array(_, Length::Unknown)) {
            return self.fail(loc, format!("member `{}` has the incomplete type `{}`", self.text(name), self.show(ty)));
        }
        Ok(MemberDeclaration { name, ty, width, align: attributes.align, packed: attributes.packed })
    }
}
