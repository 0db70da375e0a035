//! Declarations, at file scope and in blocks.

use super::attribute::Attributes;
use super::barriers::Barrier;
use super::constant::Constant;
use super::declarator::{Declarator, Naming};
use super::scope::Symbol;
use super::specifier::{Specifiers, Storage};
use super::{Failed, Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::names::Name;
use crate::source::Loc;
use crate::token::{Keyword, TokenKind};
use crate::typed::{Definition, ExprId, ExprKind, GlobalId, InitItem, Local, LocalId, Object, StmtKind};
use crate::types::{Type, TypeKind};

impl Parser<'_> {
    /// `translation-unit: (declaration | function-definition | asm ( string ) ; | ;)*`
    pub(super) fn translation_unit(&mut self) {
        while !self.at(TokenKind::End) {
            let has_errors = self.pp.cx.has_errors();
            match self.token.kind {
                // After an error, a brace belongs to a declaration that was abandoned.
                TokenKind::LeftBrace if has_errors => self.recovering(|_| Err(Failed)),
                TokenKind::RightBrace => {
                    let brace = self.advance();
                    if !has_errors {
                        self.error(brace.loc, "this `}` closes nothing");
                    }
                }
                TokenKind::Keyword(Keyword::Asm) => self.recovering(Self::file_scope_asm),
                TokenKind::Semicolon | TokenKind::Keyword(Keyword::Extension) => _ = self.advance(),
                TokenKind::Keyword(keyword) if keyword.starts_statement() => self.stop_at_statement(),
                _ => self.recovering(|this| this.declaration(Attributes::default())),
            }
            self.block.clear();
        }
    }

    fn stop_at_statement(&mut self) {
        let error = Diagnostic::error(self.token.loc, "this statement is not inside a function");
        self.give_up(error.with_help("an earlier `}` may be one too many, or a `{` may be missing"));
        self.advance();
    }

    fn at_declarator(&self) -> bool {
        matches!(self.token.kind, TokenKind::Identifier | TokenKind::Star | TokenKind::LeftParen)
    }

    /// `declaration: declaration-specifiers (init-declarator ,)* ; | static-assertion`, after `leading` attributes
    pub(super) fn declaration(&mut self, leading: Attributes) -> Parsed<()> {
        if self.keyword(self.token) == Some(Keyword::StaticAssert) {
            return self.static_assertion();
        }
        if !self.at_declarator() && !self.starts_specifiers(self.token) && !self.at_attribute() {
            // After an error, this is what is left of a declaration that seemed to have ended.
            return if self.pp.cx.has_errors() { Err(Failed) } else { self.expected("a declaration") };
        }
        let outer_lengths = self.lengths.len();
        let specifiers = self.specifiers_after(leading)?;
        if self.eat(TokenKind::Semicolon) {
            self.validate_empty_declaration(&specifiers);
            self.run_lengths(outer_lengths);
            return Ok(());
        }
        let is_bare = specifiers.loc == self.token.loc && self.scopes.is_file_scope();
        // Without any specifiers this may be a statement, and then so are those after it.
        if is_bare && self.pp.cx.has_errors() {
            self.pp.cx.stopped = true;
        }
        let declarator = self.declarator(&specifiers, Naming::Named);
        self.pp.cx.stopped |= is_bare && declarator.is_err();
        let mut declarator = declarator?;
        let is_inferred = specifiers.infers_type && self.at(TokenKind::Equal);
        if !specifiers.has_type && !is_inferred {
            self.refuse_cplusplus()?;
            self.warn_of_missing_type(&specifiers, &declarator);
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
            if !followers.contains(&self.token.kind) && !self.at(TokenKind::Equal) && !self.lacks_semicolon() {
                // The rest of the declarator, which would change its type, may be in what follows.
                let error = self.expected("`;`");
                self.declare_spoiled(&specifiers, &declarator);
                return error;
            }
            let declared = self.recovering_before(&followers, |this| this.init_declarator(&specifiers, declarator))?;
            if !self.eat(TokenKind::Comma) {
                return self.expect(TokenKind::Semicolon);
            }
            if declared.is_none() && !self.at_declarator() {
                return Err(Failed);
            }
            declarator = self.declarator(&specifiers, Naming::Named)?;
        }
    }

    /// Declares a name whose declarator has an error.
    fn declare_spoiled(&mut self, specifiers: &Specifiers, declarator: &Declarator) {
        let is_type = specifiers.storage == Storage::Typedef;
        let symbol = if is_type { Symbol::Typedef(Type::ERROR) } else { Symbol::Unknown };
        self.scopes.bind(declarator.name, symbol, declarator.loc);
        self.lose(declarator.name);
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
        if let Some(parameters) = &declarator.parameters {
            self.warn_of_identifier_list(parameters);
        }
        if self.types.is_variably_modified(ty) {
            self.note_variably_modified(specifiers, &declarator);
        }
        if specifiers.storage == Storage::Typedef {
            self.validate_typedef(specifiers);
            self.typedef_declarator(specifiers, &declarator);
            return self.refuse_initializer("a typedef");
        }
        if self.types.is_error(ty) {
            self.declare_unknown(name, loc);
            return Err(Failed);
        }
        if self.types.is_function(ty) {
            self.validate_function(specifiers, &declarator, false);
            self.declare_linked(specifiers, &declarator, false)?;
            return self.refuse_initializer("a function");
        }
        let mut inferred = None;
        if specifiers.infers_type && self.eat(TokenKind::Equal) {
            let value = self.inferring_initializer().inspect_err(|_| self.declare_unknown(name, loc))?;
            declarator.ty = self.ty(value).qualified(ty.qualifiers());
            inferred = Some(vec![InitItem { offset: 0, ty: declarator.ty, bits: None, value: Some(value) }]);
        }
        self.validate_object(specifiers, &declarator, inferred.is_some());
        self.object_declarator(specifiers, &declarator, inferred).inspect_err(|_| {
            if self.depends_on_initializer(declarator.ty) {
                self.declare_unknown(name, loc);
            }
        })
    }

    /// Whether, for an object of this type, a definition that failed could make later uses fail.
    fn depends_on_initializer(&self, ty: Type) -> bool {
        !self.types.is_complete(ty) || ty.is_const() || self.types.is_variable_length(ty)
    }

    fn refuse_initializer(&mut self, what: &str) -> Parsed<()> {
        if self.at(TokenKind::Equal) {
            self.fail(self.token.loc, format!("{what} cannot have an initialiser"))
        } else {
            Ok(())
        }
    }

    /// The value that gives an `auto` object its type.
    fn inferring_initializer(&mut self) -> Parsed<ExprId> {
        let value = self.assignment_expression()?;
        self.refuse_type_of_bit_field(value);
        self.value(value)
    }

    /// For a name whose type has a variable length in it.
    fn note_variably_modified(&mut self, specifiers: &Specifiers, declarator: &Declarator) {
        let Declarator { ty, loc, .. } = *declarator;
        let is_typedef = specifiers.storage == Storage::Typedef;
        let is_array = self.types.is_variable_length(ty) && !is_typedef;
        let has_linkage = specifiers.storage == Storage::Extern || self.types.is_function(ty) && !is_typedef;
        if has_linkage && !is_array {
            self.forbid(loc, "the type of a name with linkage cannot have a variable length in it");
        }
        self.barriers.raise(if is_array { Barrier::Array } else { Barrier::VariablyModified }, loc);
    }

    /// Declares an object, with its initialiser if that is next or has been read as `inferred`.
    fn object_declarator(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
        inferred: Option<Vec<InitItem>>,
    ) -> Parsed<()> {
        let Declarator { name, loc, .. } = *declarator;
        let has_linkage = self.scopes.is_file_scope() || specifiers.storage == Storage::Extern;
        if !has_linkage && specifiers.storage != Storage::Static && !specifiers.is_constexpr {
            return self.automatic_object(specifiers, declarator, inferred);
        }
        if self.types.is_variable_length(declarator.ty) {
            return self.fail(loc, "a variable-length array cannot be `static` or `extern`");
        }
        let id = if has_linkage {
            self.declare_linked(specifiers, declarator, false)?
        } else {
            self.static_local(specifiers, declarator)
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

    fn typedef_declarator(&mut self, specifiers: &Specifiers, declarator: &Declarator) {
        let Declarator { name, loc, ty, attributes, .. } = *declarator;
        if attributes.transparent_union
            && let TypeKind::Record(id) = self.types.kind(ty)
        {
            self.types.records[id].is_transparent = true;
        }
        if self.types.is_error(ty) {
            return self.declare(name, Symbol::Typedef(Type::ERROR), loc);
        }
        let ty = attributes.align.map_or(ty, |align| self.types.with_alignment(ty, align));
        let ty = if attributes.may_alias { self.types.aliasing(ty) } else { ty };
        let ty = self.long_as_named(ty, name, loc);
        if specifiers.says_signed && self.layout.unsigned_bitfields {
            self.signed_typedefs.insert((name, loc));
        }
        self.declare(name, Symbol::Typedef(ty), loc);
    }

    /// The size of an object that is being defined.
    pub(super) fn object_size(&mut self, ty: Type, name: Name, loc: Loc) -> Parsed<u32> {
        if self.types.is_complete(ty) {
            return Ok(self.types.size_of(ty));
        }
        self.fail(loc, format!("`{}` has the incomplete type `{}`", self.text(name), self.show(ty)))
    }

    fn static_local(&mut self, specifiers: &Specifiers, declarator: &Declarator) -> GlobalId {
        let id = self.new_global(self.text(declarator.name), declarator.ty, declarator.loc);
        self.globals[id].align = declarator.attributes.align.unwrap_or(1);
        self.symbols.facts[id].is_thread_local = specifiers.is_thread_local;
        self.declare(declarator.name, Symbol::Global(id), declarator.loc);
        self.note_static_local(declarator);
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
            self.note_local_string(local, items.as_deref().unwrap_or_default());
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
