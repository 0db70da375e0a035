//! Attributes, in the GNU and the C23 syntax. Those that only advise a compiler are read and dropped.

use super::scope::Symbol;
use super::{Failed, Parsed, Parser};
use crate::globals::Visibility;
use crate::limits;
use crate::names::Name;
use crate::source::Loc;
use crate::token::{Keyword, TokenKind};
use crate::typed::{self, GlobalId};
use crate::types::{FormatRoles, IntKind, Type, TypeKind};

/// What the attributes of a declaration or a type say.
#[derive(Clone, Copy, Default)]
pub(super) struct Attributes {
    pub global: typed::Attributes,
    pub align: Option<u32>,
    /// The part of `align` that `_Alignas` gave.
    pub alignas: Option<u32>,
    pub packed: bool,
    pub may_alias: bool,
    pub transparent_union: bool,
    pub gnu_inline: bool,
    pub weakref: bool,
    pub mode: Option<Mode>,
    pub cleanup: Option<GlobalId>,
    pub alias: Option<Name>,
    /// The last of the `symver` attributes, as an index in `Versions::attributes`.
    pub version: Option<u32>,
    /// From `asm("name")` after a declarator.
    pub link_name: Option<Name>,
    pub format_roles: FormatRoles,
    /// The place of the last attribute that added to those.
    pub format_loc: Loc,
}

/// A machine mode.
#[derive(Clone, Copy)]
pub(super) enum Mode {
    Int(IntKind),
    Float(Type),
}

const STANDARD: &str = "deprecated fallthrough maybe_unused nodiscard noreturn _Noreturn reproducible unsequenced";

const MEANINGFUL: &str = "alias aligned always_inline cleanup cold constructor destructor format format_arg gnu_inline \
    may_alias mode noclone noinline noipa packed symver transparent_union visibility weak weakref";

const ADVISORY: &str = "access alloc_align alloc_size artificial assume_aligned common const designated_init error \
    externally_visible flatten hot leaf malloc no_instrument_function no_sanitize \
    no_sanitize_address no_stack_protector nocommon nonnull nonstring nothrow optimize pure returns_nonnull \
    returns_twice section sentinel unused used warn_unused_result warning";

/// An attribute's name without the underscores around it.
pub(super) fn bare(name: &str) -> &str {
    name.strip_prefix("__").and_then(|name| name.strip_suffix("__")).unwrap_or(name)
}

/// Whether C23 defines the attribute.
pub(crate) fn is_standard_attribute(name: &str) -> bool {
    STANDARD.split(' ').any(|known| known == bare(name))
}

/// Whether the attribute is obeyed, or is known to be safe to drop.
pub(crate) fn is_attribute(name: &str) -> bool {
    [STANDARD, MEANINGFUL, ADVISORY].iter().flat_map(|list| list.split(' ')).any(|known| known == bare(name))
}

impl Parser<'_> {
    pub(super) fn at_attribute(&mut self) -> bool {
        self.at(TokenKind::Keyword(Keyword::Attribute))
            || self.at(TokenKind::LeftBracket) && self.peek().kind == TokenKind::LeftBracket
    }

    /// `attributes: (__attribute__ (( attribute-list )) | [[ attribute-list ]])*`
    #[inline]
    pub(super) fn attributes(&mut self, attributes: &mut Attributes) -> Parsed<()> {
        while self.at_attribute() {
            let close = if self.eat_keyword(Keyword::Attribute) {
                self.expect(TokenKind::LeftParen)?;
                self.expect(TokenKind::LeftParen)?;
                TokenKind::RightParen
            } else {
                self.advance();
                self.advance();
                TokenKind::RightBracket
            };
            while self.token.is_word() || self.at(TokenKind::Comma) {
                if !self.eat(TokenKind::Comma) {
                    self.attribute(attributes)?;
                }
            }
            self.expect(close)?;
            self.expect(close)?;
        }
        Ok(())
    }

    /// `attribute: (word ::)? word (( arguments ))?`
    fn attribute(&mut self, attributes: &mut Attributes) -> Parsed<()> {
        let mut word = self.advance();
        if self.eat(TokenKind::Colon) {
            self.expect(TokenKind::Colon)?;
            word = self.advance();
        }
        let has_arguments = self.at(TokenKind::LeftParen) && self.peek().kind != TokenKind::RightParen;
        let has_string = has_arguments && self.peek().kind == TokenKind::String;
        match bare(&self.text(word.name)) {
            "aligned" => {
                let align = if has_arguments { self.in_parentheses(Self::alignment)? } else { Some(16) };
                attributes.align = attributes.align.max(align);
            }
            "may_alias" => attributes.may_alias = true,
            "packed" => attributes.packed = true,
            "transparent_union" => attributes.transparent_union = true,
            "gnu_inline" => attributes.gnu_inline = true,
            "weak" => attributes.global.weak = true,
            "noinline" | "noipa" => attributes.global.noinline = true,
            "always_inline" => attributes.global.always_inline = true,
            "noreturn" | "_Noreturn" => attributes.global.noreturn = true,
            "cold" => attributes.global.cold = true,
            "constructor" => attributes.global.constructor = Some(self.priority(has_arguments)?),
            "destructor" => attributes.global.destructor = Some(self.priority(has_arguments)?),
            name @ ("alias" | "weakref") => {
                attributes.weakref |= name == "weakref";
                if has_arguments {
                    attributes.alias = Some(self.in_parentheses(Self::string_as_name)?);
                }
            }
            "visibility" if has_string => {
                let name = self.in_parentheses(Self::string_as_name)?;
                attributes.global.visibility = Visibility::named(&self.text(name));
            }
            "symver" if has_string => self.version_attribute(attributes)?,
            "cleanup" => attributes.cleanup = Some(self.in_parentheses(Self::cleanup_function)?),
            "format" if self.reads_format_attributes() => self.format_attribute(attributes, word.loc)?,
            "format_arg" if self.reads_format_attributes() => self.format_arg_attribute(attributes, word.loc)?,
            "mode" => attributes.mode = Some(self.in_parentheses(Self::mode)?),
            "vector_size" | "ext_vector_type" => return self.unsupported(word.loc, "vector types"),
            "scalar_storage_order" => return self.unsupported(word.loc, "`scalar_storage_order` attributes"),
            "ms_struct" => return self.unsupported(word.loc, "`ms_struct` layouts"),
            "ifunc" => return self.unsupported(word.loc, "indirect functions"),
            _ => {}
        }
        if self.at(TokenKind::LeftParen) { self.skip_parentheses() } else { Ok(()) }
    }

    /// A constant expression that is an alignment, or zero for none.
    pub(super) fn alignment(&mut self) -> Parsed<Option<u32>> {
        let loc = self.token.loc;
        match u64::try_from(self.constant_expression()?) {
            Ok(0) => Ok(None),
            Ok(align) if align.is_power_of_two() && align <= limits::ALIGNMENT => Ok(Some(align as u32)),
            _ => self.fail(loc, format!("an alignment must be a power of two, at most {}", limits::ALIGNMENT)),
        }
    }

    fn priority(&mut self, has_arguments: bool) -> Parsed<u16> {
        if !has_arguments {
            return Ok(u16::MAX);
        }
        let loc = self.token.loc;
        u16::try_from(self.in_parentheses(Self::constant_expression)?)
            .or_else(|_| self.fail(loc, "a priority must be from 0 to 65535"))
    }

    fn cleanup_function(&mut self) -> Parsed<GlobalId> {
        let name = self.expect_identifier()?;
        match self.scopes.ordinary(name.name) {
            Some(Symbol::Global(id)) if self.types.is_function(self.globals[id].ty) => Ok(id),
            Some(Symbol::Global(id)) if self.types.is_error(self.globals[id].ty) => Err(Failed),
            _ if self.is_in_doubt(name.name) => Err(Failed),
            _ => self.fail(name.loc, "`cleanup` needs the name of a function"),
        }
    }

    fn mode(&mut self) -> Parsed<Mode> {
        let name = self.expect_identifier()?;
        Ok(match bare(&self.text(name.name)) {
            "QI" | "byte" => Mode::Int(IntKind::SignedChar),
            "HI" => Mode::Int(IntKind::Short),
            "SI" => Mode::Int(IntKind::Int),
            "DI" => Mode::Int(IntKind::of_64_bits(self.types.target)),
            "TI" => self.require_int128("the mode `TI`", name.loc).map(|()| Mode::Int(IntKind::Int128))?,
            "word" | "pointer" | "unwind_word" => Mode::Int(IntKind::pointer_sized(self.types.target)),
            "SF" => Mode::Float(Type::FLOAT),
            "DF" => Mode::Float(Type::DOUBLE),
            other => return self.unsupported(name.loc, &format!("types of mode `{other}`")),
        })
    }

    /// The type that a `mode` attribute makes of `ty`.
    pub(super) fn with_mode(&mut self, ty: Type, mode: Mode, loc: Loc) -> Parsed<Type> {
        let changed = match (mode, self.types.kind(ty)) {
            (Mode::Int(kind), TypeKind::Int(_) | TypeKind::Enum(_)) => {
                Type::int(if self.types.is_signed(ty) { kind } else { kind.to_unsigned() })
            }
            (Mode::Float(float), TypeKind::Float(_)) => float,
            _ => return self.fail(loc, format!("this mode does not suit `{}`", self.show(ty))),
        };
        Ok(changed.qualified(ty.qualifiers()))
    }
}
