//! Declarations, at file scope and in blocks.

use super::attribute::Attributes;
use super::constant::Constant;
use super::declarator::{Declarator, Naming};
use super::scope::Symbol;
use super::specifier::{Specifiers, Storage};
use super::{Failed, Parsed, Parser};
use crate::limits;
use crate::names::Name;
use crate::source::Loc;
use crate::token::{Keyword, TokenKind};
use crate::typed::{Definition, ExprKind, GlobalId, InitItem, Local, LocalId, Object, StmtKind};
use crate::types::{Length, Type, TypeKind};

impl Parser<'_> {
    /// `translation-unit: (declaration | function-definition | asm ( string ) ; | ;)*`
    pub(super) fn translation_unit(&mut self) {
        while !self.at(TokenKind::End) {
            if self.at(TokenKind::RightBrace) {
                let brace = self.advance();
                self.error(brace.loc, "this `}` closes nothing");
            } else if self.at(TokenKind::Keyword(Keyword::Asm)) {
                self.recovering(Self::asm_statement);
            } else if !self.eat(TokenKind::Semicolon) && !self.eat_keyword(Keyword::Extension) {
                self.recovering(|this| this.declaration(Attributes::default()));
            }
            self.block.clear();
        }
    }

    /// `declaration: declaration-specifiers (init-declarator ,)* ; | static-assertion`, after `leading` attributes
    pub(super) fn declaration(&mut self, leading: Attributes) -> Parsed<()> {
        if self.keyword(self.token) == Some(Keyword::StaticAssert) {
            return self.static_assertion();
        }
        let can_start = matches!(self.token.kind, TokenKind::Identifier | TokenKind::Star | TokenKind::LeftParen);
        if !can_start && !self.starts_specifiers(self.token) && !self.at_attribute() {
            return self.expected("a declaration");
        }
        let outer_lengths = self.lengths.len();
        let specifiers = self.specifiers_after(leading)?;
        if self.eat(TokenKind::Semicolon) {
            self.run_lengths(outer_lengths);
            return Ok(());
        }
        let mut declarator = self.declarator(&specifiers, Naming::Named)?;
        let is_inferred = specifiers.infers_type && self.at(TokenKind::Equal);
        if !specifiers.has_type && !is_inferred {
            self.warn(declarator.loc, format!("`{}` has no type, so it is taken as `int`", self.text(declarator.name)));
        }
        if let Some(parameters) = &declarator.parameters
            && (self.at(TokenKind::LeftBrace)
                || !parameters.identifiers.is_empty() && self.starts_specifiers(self.token))
        {
            return self.function_definition(&specifiers, declarator);
        }
        loop {
            self.run_lengths(outer_lengths);
            let followers = [TokenKind::Comma, TokenKind::Semicolon];
            self.recovering_before(&followers, |this| this.init_declarator(&specifiers, declarator))?;
            if !self.eat(TokenKind::Comma) {
                return self.expect(TokenKind::Semicolon);
            }
            declarator = self.declarator(&specifiers, Naming::Named)?;
        }
    }

    fn run_lengths(&mut self, outer: usize) {
        for assignment in self.take_lengths(outer) {
            self.emit(StmtKind::Expr(assignment), self.exprs[assignment].loc);
        }
    }

    /// `static-assertion: _Static_assert ( constant-expression (, string)? ) ;`
    pub(super) fn static_assertion(&mut self) -> Parsed<()> {
        let keyword = self.advance();
        self.expect(TokenKind::LeftParen)?;
        let holds = self.constant_expression()? != 0;
        let message = if self.eat(TokenKind::Comma) { Some(self.string_as_name()?) } else { None };
        self.expect(TokenKind::RightParen)?;
        if !holds {
            let reason = message.map(|message| format!(": {}", self.text(message))).unwrap_or_default();
            self.error(keyword.loc, format!("static assertion failed{reason}"));
        }
        self.expect(TokenKind::Semicolon)
    }

    /// `init-declarator: declarator (= initializer)?`
    fn init_declarator(&mut self, specifiers: &Specifiers, mut declarator: Declarator) -> Parsed<()> {
        let Declarator { name, loc, ty, .. } = declarator;
        if specifiers.storage == Storage::Typedef {
            self.typedef_declarator(&declarator);
            return Ok(());
        }
        if self.types.is_error(ty) {
            self.scopes.bind(name, Symbol::Unknown, loc);
            return Err(Failed);
        }
        if self.types.is_function(ty) {
            return self.declare_linked(specifiers, &declarator, false).map(drop);
        }
        let mut inferred = None;
        if specifiers.infers_type && self.eat(TokenKind::Equal) {
            let value = self.assignment_expression()?;
            let value = self.value(value)?;
            declarator.ty = self.ty(value).qualified(ty.qualifiers());
            inferred = Some(vec![InitItem { offset: 0, ty: declarator.ty, bits: None, value: Some(value) }]);
        }
        let has_linkage = self.scopes.is_file_scope() || specifiers.storage == Storage::Extern;
        if !has_linkage && specifiers.storage != Storage::Static && !specifiers.is_constexpr {
            return self.automatic_object(specifiers, &declarator, inferred);
        }
        if self.types.is_variable_length(declarator.ty) {
            return self.fail(loc, "a variable-length array cannot be `static` or `extern`");
        }
        let id = if has_linkage {
            self.declare_linked(specifiers, &declarator, false)?
        } else {
            self.static_local(&declarator)
        };
        if inferred.is_some() || self.eat(TokenKind::Equal) {
            if has_linkage && !self.scopes.is_file_scope() {
                return self.fail(loc, "an `extern` declaration in a block cannot have an initialiser");
            }
            self.start_definition(id, loc)?;
            self.initialize_global(id, inferred)?;
            self.symbols.facts[id].is_constexpr = specifiers.is_constexpr;
        } else if specifiers.is_constexpr {
            return self.fail(loc, "a `constexpr` object needs an initialiser");
        } else if !has_linkage {
            let size = self.object_size(declarator.ty, name, loc)?;
            self.globals[id].definition = Definition::Object(Object { size, ..Object::default() });
        } else if specifiers.storage != Storage::Extern {
            self.symbols.facts[id].is_tentative = true;
            self.symbols.facts[id].was_incomplete |= !self.types.is_complete(declarator.ty);
        }
        Ok(())
    }

    fn typedef_declarator(&mut self, declarator: &Declarator) {
        let Declarator { name, loc, ty, attributes, .. } = *declarator;
        if attributes.transparent_union
            && let TypeKind::Record(id) = self.types.kind(ty)
        {
            self.types.records[id].is_transparent = true;
        }
        let ty = attributes.align.map_or(ty, |align| self.types.with_alignment(ty, align));
        let ty = if attributes.may_alias { self.types.aliasing(ty) } else { ty };
        self.declare(name, Symbol::Typedef(ty), loc);
    }

    /// The size of an object that is being defined.
    pub(super) fn object_size(&mut self, ty: Type, name: Name, loc: Loc) -> Parsed<u32> {
        if self.types.is_complete(ty) {
            return Ok(self.types.size_of(ty));
        }
        self.fail(loc, format!("`{}` has the incomplete type `{}`", self.text(name), self.show(ty)))
    }

    fn static_local(&mut self, declarator: &Declarator) -> GlobalId {
        let id = self.new_global(self.text(declarator.name), declarator.ty, declarator.loc);
        self.globals[id].align = declarator.attributes.align.unwrap_or(1);
        self.declare(declarator.name, Symbol::Global(id), declarator.loc);
        id
    }

    pub(super) fn named_local(&mut self, specifiers: &Specifiers, declarator: &Declarator) -> LocalId {
        let Declarator { name, loc, ty, attributes, at_least, .. } = *declarator;
        let align = self.types.align_of(ty).max(self.types.natural_align_of(ty)).max(attributes.align.unwrap_or(1));
        let is_register = specifiers.storage == Storage::Register;
        self.locals.push(Local { name, ty, align, address_taken: false, is_register, at_least, loc })
    }

    fn automatic_object(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
        mut items: Option<Vec<InitItem>>,
    ) -> Parsed<()> {
        let Declarator { name, loc, mut ty, attributes, .. } = *declarator;
        let local = self.named_local(specifiers, declarator);
        self.declare(name, Symbol::Local(local), loc);
        if self.types.is_variable_length(ty) {
            self.variable_length_array(local, loc)?;
        } else {
            if items.is_none() && self.eat(TokenKind::Equal) {
                let outer = std::mem::replace(&mut self.in_static_initializer, false);
                let initializer = self.automatic_initializer(ty);
                self.in_static_initializer = outer;
                if initializer.is_err() && matches!(self.types.kind(ty), TypeKind::Array(_, Length::Unknown)) {
                    self.scopes.bind(name, Symbol::Unknown, loc);
                }
                (ty, items) = initializer.map(|(ty, items)| (ty, Some(items)))?;
                self.locals[local].ty = ty;
            }
            self.object_size(ty, name, loc)?;
            if let (true, Some([InitItem { value: Some(value), .. }])) = (ty.is_const(), items.as_deref())
                && self.types.is_real(ty)
                && let Some(Constant::Scalar(scalar)) = self.evaluate(*value, true)
            {
                self.local_constants.insert(local, scalar);
            }
            let initializer = items.map(|items| self.initializers.push(items));
            self.emit(StmtKind::Declare(local, initializer), loc);
        }
        attributes.cleanup.map_or(Ok(()), |function| self.cleanup(local, function, loc))
    }

    fn variable_length_array(&mut self, local: LocalId, loc: Loc) -> Parsed<()> {
        let size = self.size_expression(self.locals[local].ty, loc);
        self.emit(StmtKind::Allocate(local, size), loc);
        self.guard(local, loc)?;
        if self.eat(TokenKind::Equal) {
            if !self.eat(TokenKind::LeftBrace) || !self.eat(TokenKind::RightBrace) {
                return self.fail(loc, "the only initialiser of a variable-length array is `{}`");
            }
            let array = self.local(local, loc);
            let args = vec![array, self.int(0, Type::INT, loc), self.size_expression(self.ty(array), loc)];
            let call = self.call_library("memset", args, loc)?;
            self.emit(StmtKind::Expr(call), loc);
        }
        Ok(())
    }

    fn cleanup(&mut self, local: LocalId, function: GlobalId, loc: Loc) -> Parsed<()> {
        let object = self.local(local, loc);
        let address = self.address_of(object, loc)?;
        let callee = self.node(ExprKind::Global(function), self.globals[function].ty, loc);
        let call = self.call(callee, &mut [address], loc)?;
        self.emit(StmtKind::Cleanup(local, call), loc);
        self.guard(local, loc)
    }

    /// Notes that leaving the scope of `local` runs code.
    fn guard(&mut self, local: LocalId, loc: Loc) -> Parsed<()> {
        let guarded = &mut self.current_function(loc)?.guarded;
        guarded.push(local);
        let count = guarded.len();
        self.within_limit(count, limits::GUARDED_LOCALS, "cleanups and variable-length arrays in scope", loc)
    }
}
