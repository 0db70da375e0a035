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
    pub attributes: Attributes,
    pub loc: Loc,
}

/// The type specifiers met so far.
#[derive(Default)]
struct TypeWords {
    /// A whole type, or `char`, `int` or `double`, which other words may modify.
    base: Option<Type>,
    shorts: u32,
    longs: u32,
    signed: bool,
    unsigned: bool,
    complex: bool,
}

impl TypeWords {
    fn is_modified(&self) -> bool {
        self.shorts + self.longs > 0 || self.signed || self.unsigned
    }

    fn is_empty(&self) -> bool {
        self.base.is_none() && !self.is_modified() && !self.complex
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
            Some(Asm | Break | Case | Continue | Default | Do | Else | For | Goto | If | Label | Return) => false,
            Some(StaticAssert | Switch | While) => false,
            Some(Alignof | Extension | False | Generic | Imag | Nullptr | Real | Sizeof | True) => false,
            Some(_) => true,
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
        self.at(TokenKind::Identifier)
            && self.scopes.ordinary(self.token.name).is_none()
            && self.keyword(self.token).is_none()
            && matches!(self.peek().kind, TokenKind::Identifier | TokenKind::Star)
    }

    /// `declaration-specifiers: (storage-class | qualifier | type-specifier | function-specifier | alignment)*`
    pub(super) fn declaration_specifiers(&mut self) -> Parsed<Specifiers> {
        self.specifiers_after(Attributes::default())
    }

    /// The same, when some attributes have been read already.
    pub(super) fn specifiers_after(&mut self, mut attributes: Attributes) -> Parsed<Specifiers> {
        let loc = self.token.loc;
        let (mut words, mut qualifiers) = (TypeWords::default(), Qualifiers::NONE);
        let mut storage = Storage::None;
        let (mut is_auto, mut is_constexpr) = (false, false);
        loop {
            self.attributes(&mut attributes)?;
            let token = self.token;
            if token.kind == TokenKind::Identifier && !words.is_empty() {
                break;
            }
            if let Some(ty) = self.whole_type_specifier()? {
                if words.base.replace(ty).is_some() {
                    let help = "if an earlier declaration should end here, it lacks its `;`";
                    return self.fail_with(Diagnostic::error(token.loc, "a declaration has one type").with_help(help));
                }
                continue;
            }
            let mut set_storage = |new| std::mem::replace(&mut storage, new) != Storage::None;
            let mut repeats_storage = false;
            match self.keyword(token) {
                Some(Keyword::Typedef) => repeats_storage = set_storage(Storage::Typedef),
                Some(Keyword::Extern) => repeats_storage = set_storage(Storage::Extern),
                Some(Keyword::Static) => repeats_storage = set_storage(Storage::Static),
                Some(Keyword::Register) => repeats_storage = set_storage(Storage::Register),
                Some(Keyword::Auto | Keyword::AutoType) => is_auto = true,
                Some(Keyword::Constexpr) => (is_constexpr, qualifiers) = (true, qualifiers | Qualifiers::CONST),
                Some(Keyword::ThreadLocal | Keyword::Extension) => {}
                Some(Keyword::Inline) => attributes.global.inline = true,
                Some(Keyword::Noreturn) => attributes.global.noreturn = true,
                Some(Keyword::Short) => words.shorts += 1,
                Some(Keyword::Long) => words.longs += 1,
                Some(Keyword::Signed) => words.signed = true,
                Some(Keyword::Unsigned) => words.unsigned = true,
                Some(Keyword::Complex) => words.complex = true,
                Some(Keyword::Alignas) => {
                    attributes.alignas = attributes.alignas.max(self.alignment_specifier()?);
                    attributes.align = attributes.align.max(attributes.alignas);
                    continue;
                }
                _ => match qualifier(token.kind) {
                    Some(qualifier) => qualifiers = qualifiers | qualifier,
                    None => break,
                },
            }
            if repeats_storage {
                self.error(token.loc, "a declaration has at most one storage class");
            }
            self.advance();
        }
        let ty = match words.real_type() {
            Some(ty) if !words.complex => ty,
            Some(ty) if self.types.is_real(ty) => self.types.intern(TypeKind::Complex(self.types.plain(ty))),
            _ => return self.fail(loc, "these type specifiers do not go together"),
        };
        let (ty, has_type) = (ty.qualified(qualifiers), !words.is_empty());
        Ok(Specifiers { ty, has_type, infers_type: is_auto && !has_type, storage, is_constexpr, attributes, loc })
    }

    /// `type-specifier`, other than the words that modify another
    fn whole_type_specifier(&mut self) -> Parsed<Option<Type>> {
        let token = self.token;
        let ty = match self.keyword(token) {
            Some(Keyword::Void) => Type::VOID,
            Some(Keyword::Bool) => Type::BOOL,
            Some(Keyword::Char) => Type::CHAR,
            Some(Keyword::Int) => Type::INT,
            Some(Keyword::Float) => Type::FLOAT,
            Some(Keyword::Double) => Type::DOUBLE,
            Some(Keyword::VaList) => Type::CHAR_POINTER,
            Some(Keyword::Struct | Keyword::Union) => return self.nested(Self::struct_or_union_specifier).map(Some),
            Some(Keyword::Enum) => return self.nested(Self::enum_specifier).map(Some),
            Some(Keyword::Typeof) => return self.typeof_specifier().map(Some),
            Some(Keyword::TypeofUnqual) => return Ok(Some(self.typeof_specifier()?.unqualified())),
            Some(Keyword::Atomic) if self.peek().kind == TokenKind::LeftParen => {
                self.advance();
                return Ok(Some(self.in_parentheses(Self::type_name)?.qualified(Qualifiers::ATOMIC)));
            }
            Some(Keyword::UnsupportedType) => {
                return self.unsupported(token.loc, &format!("`{}` types", self.text(token.name)));
            }
            Some(_) => return Ok(None),
            None => match self.typedef(token) {
                Some(ty) => ty,
                None if self.at_unknown_type() => self.unknown_type(token),
                None => return Ok(None),
            },
        };
        self.advance();
        Ok(Some(ty))
    }

    /// The type for a name that the program has not declared.
    fn unknown_type(&mut self, token: Token) -> Type {
        let name = self.text(token.name);
        match &*name {
            "_Float32" => return Type::FLOAT,
            "_Float64" | "_Float32x" => return Type::DOUBLE,
            _ => {}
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
        Type::ERROR
    }

    /// `typeof-specifier: typeof ( type-name | expression )`
    fn typeof_specifier(&mut self) -> Parsed<Type> {
        self.advance();
        self.in_parentheses(|this| {
            if this.starts_specifiers(this.token) {
                return this.type_name();
            }
            let operand = this.expression()?;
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
        self.advance();
        self.in_parentheses(|this| {
            if !this.starts_specifiers(this.token) {
                return this.alignment();
            }
            let ty = this.type_name()?;
            Ok(Some(this.types.align_of(ty)))
        })
    }

    /// `type-name: specifier-qualifier-list abstract-declarator?`
    pub(super) fn type_name(&mut self) -> Parsed<Type> {
        if !self.starts_specifiers(self.token) && !self.at_unknown_type() {
            return self.expected("a type");
        }
        let specifiers = self.declaration_specifiers()?;
        if specifiers.storage != Storage::None {
            self.error(specifiers.loc, "a type name has no storage class");
        }
        let declarator = self.declarator(&specifiers, Naming::Abstract)?;
        let ty = self.usable(declarator.ty)?;
        Ok(declarator.attributes.align.map_or(ty, |align| self.types.with_alignment(ty, align)))
    }
}
