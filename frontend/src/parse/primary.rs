//! Primary expressions: names, literals and parentheses.

use super::scope::Symbol;
use super::{Failed, Parsed, Parser, library_names};
use crate::diagnostic::Diagnostic;
use crate::fold::Scalar;
use crate::literal::{self, Encoding, Number};
use crate::names::Name;
use crate::source::Loc;
use crate::token::{Keyword, Token, TokenKind};
use crate::typed::{ExprId, ExprKind};
use crate::types::{IntKind, Qualifiers, Signature, Type, TypeKind};
use crate::warnings::Warning;

impl Parser<'_> {
    /// `primary-expression: identifier | constant | string | ( expression ) | statement-expression | generic-selection`
    pub(super) fn primary_expression(&mut self) -> Parsed<ExprId> {
        let token = self.token;
        match token.kind {
            TokenKind::Identifier => match self.scopes.ordinary(token.name) {
                Some(symbol) => self.declared_name(symbol),
                None if self.keyword(token).is_some() => self.keyword_expression(),
                None => self.undeclared_name(),
            },
            TokenKind::Number => self.number(),
            TokenKind::Character => {
                self.advance();
                let constant = literal::character(self.spelling(token), self.pp.options);
                let (value, kind, flaw) = constant.or_else(|message| self.fail(token.loc, message))?;
                self.pp.cx.report_flaw(token.loc, flaw);
                Ok(self.int(value as u64, Type::int(kind), token.loc))
            }
            TokenKind::String => {
                let (units, encoding) = self.string()?;
                Ok(self.string_object(&units, encoding.unit(), token.loc))
            }
            TokenKind::LeftParen => self.in_parentheses(|this| {
                if this.at(TokenKind::LeftBrace) { this.statement_expression() } else { this.expression() }
            }),
            _ => self.keyword_expression(),
        }
    }

    fn keyword_expression(&mut self) -> Parsed<ExprId> {
        let (value, ty) = match self.keyword(self.token) {
            Some(Keyword::Generic) => return self.generic_selection(),
            Some(Keyword::Alignof) => return self.nested(|this| this.size_or_alignment(false)),
            Some(Keyword::True) => (1, Type::BOOL),
            Some(Keyword::False) => (0, Type::BOOL),
            Some(Keyword::Nullptr) => (0, Type::VOID_POINTER),
            _ => return self.expected("an expression"),
        };
        let loc = self.advance().loc;
        Ok(self.int(value, ty, loc))
    }

    fn declared_name(&mut self, symbol: Symbol) -> Parsed<ExprId> {
        let (kind, ty) = match symbol {
            Symbol::Local(local) => (ExprKind::Local(local), self.locals[local].ty),
            Symbol::Global(global) if self.globals[global].name.starts_with("__builtin_") => {
                return self.undeclared_name();
            }
            Symbol::Global(global) => {
                self.note_use(global, self.token.loc);
                (ExprKind::Global(global), self.globals[global].ty)
            }
            Symbol::Enumerator(value, ty) => {
                let loc = self.advance().loc;
                return Ok(self.scalar(Scalar::of(value, self.types.is_signed(ty)), self.usable(ty)?, loc));
            }
            Symbol::Unknown | Symbol::Typedef(Type::ERROR) => return Err(Failed),
            Symbol::Typedef(_) | Symbol::Tag(_) | Symbol::Label(_) => return self.expected("an expression"),
        };
        let loc = self.advance().loc;
        Ok(self.node(kind, self.usable(ty)?, loc))
    }

    fn undeclared_name(&mut self) -> Parsed<ExprId> {
        let token = self.advance();
        let name = self.text(token.name);
        if matches!(&*name, "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__") {
            return Ok(self.function_name(token.loc));
        }
        if let Some(builtin) = self.builtin(&name, token.loc)? {
            return Ok(builtin);
        }
        if self.is_lost(token.name) {
            return Err(Failed);
        }
        if self.at(TokenKind::LeftParen) {
            let function = self.implicit_function(token, &name);
            return self.usable(self.ty(function)).map(|_| function);
        }
        self.refuse_cplusplus()?;
        let error = Diagnostic::error(token.loc, format!("`{name}` is not declared"));
        let error = match library_names::header_of(&name) {
            Some(header) => error.with_help(library_names::advice(header)),
            None => self.suggest_visible(error, token.name, false),
        };
        self.declare_unknown(token.name, token.loc);
        self.fail_with(error)
    }

    pub(super) fn function_name(&mut self, loc: Loc) -> ExprId {
        let name = self.function.as_ref().map_or(Name::EMPTY, |function| function.name);
        let units: Vec<u32> = self.pp.cx.names.bytes(name).iter().map(|&byte| byte.into()).collect();
        let array = self.string_object(&units, IntKind::Char, loc);
        self.exprs[array].ty = self.ty(array).qualified(Qualifiers::CONST);
        array
    }

    /// Declares a function by its call, as old C did.
    fn implicit_function(&mut self, token: Token, name: &str) -> ExprId {
        let id = self.symbols.linked.get(&token.name).copied().unwrap_or_else(|| {
            let known = library_names::prototype(name, &mut self.types);
            let warning = Diagnostic::warning(
                Warning::ImplicitFunctionDeclaration,
                token.loc,
                format!("function `{name}` is called without a declaration"),
            );
            let warning = match library_names::header_of(name) {
                Some(header) => warning.with_help(library_names::advice(header)),
                None if self.pp.cx.wants_warnings() => self.suggest_visible(warning, token.name, false),
                None => warning,
            };
            self.pp.cx.report(warning);
            let unknown = Signature { result: Type::INT, params: Vec::new(), variadic: false, prototyped: false };
            let ty = known.unwrap_or_else(|| self.types.function(unknown));
            let id = self.new_linked_global(token.name, ty, token.loc);
            self.globals[id].attributes.noreturn = library_names::never_returns(name);
            self.symbols.facts[id].is_implicit = true;
            self.symbols.facts[id].is_guessed = known.is_some();
            id
        });
        self.node(ExprKind::Global(id), self.globals[id].ty, token.loc)
    }

    fn number(&mut self) -> Parsed<ExprId> {
        let token = self.advance();
        let number = literal::number(self.spelling(token), self.types.target);
        let (number, flaw) = number.or_else(|message| self.fail(token.loc, message))?;
        self.pp.cx.report_flaw(token.loc, flaw);
        if flaw.is_some() && matches!(number, Number::Int { .. }) {
            self.undefined_in_iso_c(token.loc, "6.4.4p2", "this constant has no type that can hold it");
        }
        let (value, ty, imaginary) = match number {
            Number::Int { value, kind, imaginary, .. } => {
                let ty = if kind == IntKind::Int128 { self.type_of_large_decimal(token.loc)? } else { Type::int(kind) };
                (Scalar::Int(value.into()), ty, imaginary)
            }
            Number::Float { value, kind, imaginary } => {
                (Scalar::Float(value), self.types.intern(TypeKind::Float(kind)), imaginary)
            }
        };
        let value = self.scalar(value, ty, token.loc);
        if !imaginary {
            return Ok(value);
        }
        let zero = self.zero(ty, token.loc);
        Ok(self.complex(zero, value, ty, token.loc))
    }

    /// `string: string-literal+`. Gives its code units, without a terminator.
    fn string(&mut self) -> Parsed<(Vec<u32>, Encoding)> {
        if !self.at(TokenKind::String) {
            return self.expected("a string");
        }
        let (mut pieces, mut encoding) = (Vec::new(), Encoding::Plain);
        while self.at(TokenKind::String) {
            let piece = self.advance();
            match Encoding::split(self.spelling(piece)).0 {
                Encoding::Plain => {}
                own if encoding == Encoding::Plain || encoding == own => encoding = own,
                _ => return self.fail(piece.loc, "strings with different prefixes cannot be joined"),
            }
            pieces.push(piece);
        }
        let encoding = encoding.under(self.pp.options.layout);
        let mut units = Vec::new();
        for piece in pieces {
            let decoded = literal::decode(Encoding::split(self.spelling(piece)).1, encoding, &mut units);
            let flaw = decoded.or_else(|message| self.fail(piece.loc, message))?;
            self.pp.cx.report_flaw(piece.loc, flaw);
        }
        Ok((units, encoding))
    }

    /// A string that is text for the compiler rather than an object.
    pub(super) fn string_as_name(&mut self) -> Parsed<Name> {
        let bytes: Vec<u8> = self.string()?.0.into_iter().map(|unit| unit as u8).collect();
        Ok(self.pp.cx.names.intern(&bytes))
    }
}
