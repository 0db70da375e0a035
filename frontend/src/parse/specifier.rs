//! Declaration specifiers and type names.

use super::attribute::Attributes;
use super::declarator::Naming;
use super::scope::{Namespace, Symbol};
use super::{Parsed, Parser, library_names};
use crate::diagnostic::Diagnostic;
use crate::source::Loc;
use crate::token::{Keyword, Token, TokenKind};
use crate::typed::Effects;
use crate::types::{IntKind, Qualifiers, Type, TypeKind};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Storage {
    #[default]
    None,
    Typedef,
    Extern,
    Static,
    Register,
    Auto,
}

#[derive(Clone, Copy)]
pub(super) struct Specifiers {
    /// `int` if no type is given.
    pub ty: Type,
    pub has_type: bool,
    /// With `__auto_type`, or `auto` and no type: an initialiser gives the type.
    pub infers_type: bool,
    pub storage: Storage,
    pub is_constexpr: bool,
    pub is_thread_local: bool,
    /// An `inline` or a `_Noreturn`.
    pub function_specifier: Option<Token>,
    /// Whether the type is written with `struct`, `union` or `enum`.
    pub is_tagged: bool,
    /// Whether the type is written with `signed`, here or in a typedef, as far as that matters to bit-fields.
    pub says_signed: bool,
    pub attributes: Attributes,
    pub loc: Loc,
}

const ONE_STORAGE_CLASS: &str = "a declaration has at most one storage class";

/// The type specifiers met so far.
#[derive(Default)]
struct TypeWords {
    /// A whole type, or `char`, `int`, `__int128` or `double`, which other words may modify.
    base: Option<Type>,
    /// Whether the base is a typedef name or the like, which nothing may modify whatever type it stands for.
    is_closed: bool,
    shorts: u32,
    longs: u32,
    signed: bool,
    unsigned: bool,
    complex: bool,
    /// Whether one of those three has come twice.
    has_repeat: bool,
}

impl TypeWords {
    fn is_modified(&self) -> bool {
        self.shorts + self.longs > 0 || self.signed || self.unsigned
    }

    fn is_empty(&self) -> bool {
        self.base.is_none() && !self.is_modified() && !self.complex
    }

    /// Adds `keyword` if it is a word that modifies another. Returns whether it is.
    fn add_modifier(&mut self, keyword: Keyword) -> bool {
        match keyword {
            Keyword::Short => self.shorts += 1,
            Keyword::Long => self.longs += 1,
            Keyword::Signed => self.has_repeat |= std::mem::replace(&mut self.signed, true),
            Keyword::Unsigned => self.has_repeat |= std::mem::replace(&mut self.unsigned, true),
            Keyword::Complex => self.has_repeat |= std::mem::replace(&mut self.complex, true),
            _ => return false,
        }
        true
    }

    /// The type, apart from `_Complex`, if the words go together.
    fn real_type(&self) -> Option<Type> {
        if !self.is_modified() {
            return Some(self.base.unwrap_or(if self.complex { Type::DOUBLE } else { Type::INT }));
        }
        let kind = match (self.base.unwrap_or(Type::INT), self.shorts, self.longs) {
            _ if self.signed && self.unsigned => return None,
            (Type::DOUBLE, 0, 1) if !self.signed && !self.unsigned => return Some(Type::LONG_DOUBLE),
            (Type::CHAR, 0, 0) => IntKind::SignedChar,
            (Type::INT, 1, 0) => IntKind::Short,
            (Type::INT, 0, 0) => IntKind::Int,
            (Type::INT, 0, 1) => IntKind::Long,
            (Type::INT, 0, 2) => IntKind::LongLong,
            (Type::INT128, 0, 0) => IntKind::Int128,
            _ => return None,
        };
        Some(Type::int(if self.unsigned { kind.to_unsigned() } else { kind }))
    }
}

pub(super) fn qualifier(kind: TokenKind) -> Option<Qualifiers> {
    match kind {
        TokenKind::Keyword(Keyword::Const) => Some(Qualifiers::CONST),
        TokenKind::Keyword(Keyword::Volatile) => Some(Qualifiers::VOLATILE),
        TokenKind::Keyword(Keyword::Restrict) => Some(Qualifiers::RESTRICT),
        TokenKind::Keyword(Keyword::Atomic) => Some(Qualifiers::ATOMIC),
        _ => None,
    }
}

impl Parser<'_> {
    /// Whether `token` can be the first of some declaration specifiers.
    pub(super) fn starts_specifiers(&self, token: Token) -> bool {
        use Keyword::*;
        match self.keyword(token) {
            None => self.typedef(token).is_some(),
            Some(Asm | Label | StaticAssert) => false,
            Some(Alignof | Extension | False | Generic | Imag | Nullptr | Real | Sizeof | True) => false,
            Some(keyword) => !keyword.starts_statement(),
        }
    }

    fn typedef(&self, token: Token) -> Option<Type> {
        match (token.kind == TokenKind::Identifier).then(|| self.scopes.ordinary(token.name)) {
            Some(Some(Symbol::Typedef(ty))) => Some(ty),
            _ => None,
        }
    }

    /// Whether the current token is an undeclared name that what follows shows to be meant as a type.
    pub(super) fn at_unknown_type(&mut self) -> bool {
        if !self.at(TokenKind::Identifier)
            || !matches!(self.scopes.ordinary(self.token.name), None | Some(Symbol::Unknown))
            || self.keyword(self.token).is_some()
        {
            return false;
        }
        let next = self.peek().kind;
        matches!(next, TokenKind::Identifier | TokenKind::Star)
            || qualifier(next).is_some()
            || self.function.is_none() && self.is_in_doubt(self.token.name)
    }

    /// `declaration-specifiers: (storage-class | qualifier | type-specifier | function-specifier | alignment)*`
    pub(super) fn declaration_specifiers(&mut self) -> Parsed<Specifiers> {
        self.specifiers_after(Attributes::default())
    }

    /// The same, when some attributes have been read already.
    pub(super) fn specifiers_after(&mut self, attributes: Attributes) -> Parsed<Specifiers> {
        let mut specifiers = Specifiers {
            ty: Type::INT,
            has_type: false,
            infers_type: false,
            storage: Storage::None,
            is_constexpr: false,
            is_thread_local: false,
            function_specifier: None,
            is_tagged: false,
            says_signed: false,
            attributes,
            loc: self.token.loc,
        };
        let mut words = TypeWords::default();
        let mut qualifiers = Qualifiers::NONE;
        let mut auto = None;
        loop {
            self.attributes(&mut specifiers.attributes)?;
            let token = self.token;
            if token.kind == TokenKind::Identifier && !words.is_empty() && !self.at_second_type() {
                break;
            }
            if let Some(ty) = self.whole_type_specifier()? {
                self.set_base(&mut words, ty, token)?;
                specifiers.says_signed = self.is_signed_typedef(token);
                specifiers.is_tagged =
                    matches!(token.kind, TokenKind::Keyword(Keyword::Struct | Keyword::Union | Keyword::Enum));
                continue;
            }
            let Some(keyword) = self.keyword(token) else { break };
            match keyword {
                Keyword::Typedef => self.set_storage(&mut specifiers, Storage::Typedef),
                Keyword::Extern => self.set_storage(&mut specifiers, Storage::Extern),
                Keyword::Static => self.set_storage(&mut specifiers, Storage::Static),
                Keyword::Register => self.set_storage(&mut specifiers, Storage::Register),
                Keyword::Auto if auto.is_some() => self.forbid(token.loc, ONE_STORAGE_CLASS),
                Keyword::Auto => auto = Some(token.loc),
                Keyword::AutoType => specifiers.infers_type = true,
                Keyword::Constexpr => {
                    specifiers.is_constexpr = true;
                    qualifiers = qualifiers | Qualifiers::CONST;
                }
                Keyword::ThreadLocal if specifiers.is_thread_local => self.forbid(token.loc, ONE_STORAGE_CLASS),
                Keyword::ThreadLocal => specifiers.is_thread_local = true,
                Keyword::Extension => {}
                Keyword::Inline | Keyword::Noreturn => {
                    specifiers.function_specifier = Some(token);
                    specifiers.attributes.global.inline |= keyword == Keyword::Inline;
                    specifiers.attributes.global.noreturn |= keyword == Keyword::Noreturn;
                }
                Keyword::Alignas => {
                    let attributes = &mut specifiers.attributes;
                    attributes.alignas = attributes.alignas.max(self.alignment_specifier()?);
                    attributes.align = attributes.align.max(attributes.alignas);
                    continue;
                }
                _ if words.add_modifier(keyword) => {}
                _ => match qualifier(token.kind) {
                    Some(qualifier) => qualifiers = qualifiers | qualifier,
                    None => break,
                },
            }
            self.advance();
        }
        let ty = self.type_of_words(&words, specifiers.loc).and_then(|ty| self.usable(ty)).unwrap_or(Type::ERROR);
        let ty = if words.longs == 1 { self.long_as_written(ty, specifiers.loc) } else { ty };
        specifiers.says_signed |= words.signed;
        specifiers.ty = self.qualify(ty, qualifiers, specifiers.loc);
        specifiers.has_type = !words.is_empty();
        specifiers.infers_type = (specifiers.infers_type || auto.is_some()) && !specifiers.has_type;
        // Beside another storage class, `auto` can only stand for the type.
        match (auto, specifiers.storage) {
            (Some(_), Storage::None) if !specifiers.is_constexpr => specifiers.storage = Storage::Auto,
            (Some(loc), _) if specifiers.has_type => self.forbid(loc, ONE_STORAGE_CLASS),
            _ => {}
        }
        Ok(specifiers)
    }

    /// Whether the identifier after a type is not the name to declare, but a typedef name before another declarator.
    fn at_second_type(&mut self) -> bool {
        self.typedef(self.token).is_some() && matches!(self.peek().kind, TokenKind::Identifier | TokenKind::Star)
    }

    fn set_storage(&mut self, specifiers: &mut Specifiers, storage: Storage) {
        if specifiers.storage == Storage::None {
            specifiers.storage = storage;
        } else {
            self.error(self.token.loc, ONE_STORAGE_CLASS);
        }
    }

    /// Takes the type of the specifier that starts with `first`.
    fn set_base(&mut self, words: &mut TypeWords, ty: Type, first: Token) -> Parsed<()> {
        match words.base.replace(ty) {
            None => {}
            // The word before was taken for a type only because it is unknown.
            Some(Type::ERROR) => words.base = Some(Type::ERROR),
            Some(_) => {
                let help = "if an earlier declaration should end here, it lacks its `;`";
                return self.fail_with(Diagnostic::error(first.loc, "a declaration has one type").with_help(help));
            }
        }
        words.is_closed = match first.kind {
            TokenKind::Keyword(Keyword::Char | Keyword::Int | Keyword::Int128 | Keyword::Float | Keyword::Double) => {
                false
            }
            TokenKind::Identifier => !self.spelling(first).starts_with(b"_Float"),
            _ => true,
        };
        Ok(())
    }

    fn type_of_words(&mut self, words: &TypeWords, loc: Loc) -> Parsed<Type> {
        const MISMATCH: &str = "these type specifiers do not go together";
        words.base.map(|base| self.usable(base)).transpose()?;
        let ty = match words.real_type() {
            Some(ty) if !words.complex => ty,
            Some(ty) if self.types.is_real(ty) => self.types.intern(TypeKind::Complex(self.types.plain(ty))),
            _ => return self.fail(loc, MISMATCH),
        };
        if words.has_repeat || words.is_closed && (words.is_modified() || words.complex) {
            self.forbid(loc, MISMATCH);
        }
        Ok(ty)
    }

    /// `type-specifier`, other than the words that modify another
    fn whole_type_specifier(&mut self) -> Parsed<Option<Type>> {
        let token = self.token;
        let ty = match self.keyword(token) {
            Some(Keyword::Void) => Type::VOID,
            Some(Keyword::Bool) => Type::BOOL,
            Some(Keyword::Char) => Type::CHAR,
            Some(Keyword::Int) => Type::INT,
            Some(keyword @ (Keyword::Int128 | Keyword::Int128Name | Keyword::UnsignedInt128Name)) => {
                let ty = if keyword == Keyword::UnsignedInt128Name { Type::UNSIGNED_INT128 } else { Type::INT128 };
                let name = format!("`{}`", self.text(token.name));
                self.require_int128(&name, token.loc).map_or(Type::ERROR, |()| ty)
            }
            Some(Keyword::Float) => Type::FLOAT,
            Some(Keyword::Double) => Type::DOUBLE,
            Some(Keyword::VaList) => Type::CHAR_POINTER,
            Some(Keyword::Struct | Keyword::Union) => return self.nested(Self::struct_or_union_specifier).map(Some),
            Some(Keyword::Enum) => return self.nested(Self::enum_specifier).map(Some),
            Some(Keyword::Typeof) => return self.typeof_specifier().map(Some),
            Some(Keyword::TypeofUnqual) => return Ok(Some(self.typeof_specifier()?.unqualified())),
            Some(Keyword::Atomic) if self.peek().kind == TokenKind::LeftParen => {
                return self.atomic_type_specifier().map(Some);
            }
            Some(Keyword::UnsupportedType) => {
                self.error(token.loc, format!("`{}` types are not supported", self.text(token.name)));
                self.advance();
                // `_BitInt` has a width.
                if self.at(TokenKind::LeftParen) && self.peek().kind == TokenKind::Number {
                    self.skip_parentheses()?;
                }
                return Ok(Some(Type::ERROR));
            }
            Some(_) => return Ok(None),
            None => match self.typedef(token) {
                Some(ty) => ty,
                None if self.at_unknown_type() => self.unknown_type(token)?,
                None => return Ok(None),
            },
        };
        self.advance();
        Ok(Some(ty))
    }

    /// `atomic-type-specifier: _Atomic ( type-name )`
    fn atomic_type_specifier(&mut self) -> Parsed<Type> {
        let loc = self.advance().loc;
        let ty = self.in_parentheses(Self::type_name)?;
        if ty.qualifiers() != Qualifiers::NONE {
            self.forbid(loc, format!("`_Atomic( )` cannot take the qualified type `{}`", self.show(ty)));
        }
        Ok(self.qualify(ty, Qualifiers::ATOMIC, loc))
    }

    /// The type for a name that the program has not declared.
    fn unknown_type(&mut self, token: Token) -> Parsed<Type> {
        let name = self.text(token.name);
        match &*name {
            "_Float32" => return Ok(Type::FLOAT),
            "_Float64" | "_Float32x" => return Ok(Type::DOUBLE),
            _ => {}
        }
        self.refuse_cplusplus()?;
        if self.is_in_doubt(token.name) {
            return Ok(Type::ERROR);
        }
        let error = Diagnostic::error(token.loc, format!("`{name}` is not the name of a type"));
        let tag = self.scopes.find(token.name, Namespace::Tags).map(|binding| binding.symbol);
        let error = match (tag, library_names::header_of(&name)) {
            (Some(Symbol::Tag(ty)), _) => error.with_help(format!("write `{}`", self.show(ty))),
            (_, Some(header)) => error.with_help(library_names::advice(header)),
            _ => self.suggest_visible(error, token.name, true),
        };
        self.pp.cx.report(error);
        self.scopes.bind(token.name, Symbol::Typedef(Type::ERROR), token.loc);
        Ok(Type::ERROR)
    }

    /// `typeof-specifier: typeof ( type-name | expression )`
    fn typeof_specifier(&mut self) -> Parsed<Type> {
        self.advance();
        self.in_parentheses(|this| {
            if this.starts_specifiers(this.token) {
                return this.type_name();
            }
            let operand = this.unevaluated(Self::expression)?;
            this.refuse_type_of_bit_field(operand);
            let ty = this.ty(operand);
            if this.types.is_variably_modified(ty) && this.exprs[operand].effects != Effects::NONE {
                let value = this.value(operand)?;
                this.lengths.push(value);
            }
            Ok(ty)
        })
    }

    /// `alignment: _Alignas ( type-name | constant-expression )`
    fn alignment_specifier(&mut self) -> Parsed<Option<u32>> {
        let loc = self.advance().loc;
        self.in_parentheses(|this| {
            if !this.starts_specifiers(this.token) {
                return this.alignment();
            }
            let ty = this.type_name()?;
            if this.lacks_layout(ty) {
                this.forbid_and_fail(
                    loc,
                    format!("the type `{}` is incomplete, so its layout is unknown", this.show(ty)),
                )?;
            }
            Ok(Some(this.types.align_of(ty)))
        })
    }

    /// `type-name: specifier-qualifier-list abstract-declarator?`
    pub(super) fn type_name(&mut self) -> Parsed<Type> {
        if !self.starts_specifiers(self.token) && !self.at_unknown_type() {
            return self.expected("a type");
        }
        let specifiers = self.declaration_specifiers()?;
        let declarator = self.declarator(&specifiers, Naming::Abstract)?;
        self.validate_type_name(&specifiers, &declarator);
        let ty = self.usable(declarator.ty)?;
        Ok(declarator.attributes.align.map_or(ty, |align| self.types.with_alignment(ty, align)))
    }
}
