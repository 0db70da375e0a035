//! Where the flags that change layouts apply. The C library is compiled without them, so its own types keep their
//! layout, and its functions cannot take the program's wide strings.

use std::path::Path;

use super::Parser;
use super::attribute::Attributes;
use super::scope::{Namespace, Symbol};
use super::specifier::Specifiers;
use crate::diagnostic::Diagnostic;
use crate::options::LayoutFlags;
use crate::source::Loc;
use crate::token::{Token, TokenKind};
use crate::typed::{Definition, GlobalId};
use crate::types::{IntKind, Packing, Type, TypeKind};
use crate::warnings::Warning;

/// Whether the library's function of this name reads or writes a `wchar_t` in memory.
fn takes_wide_array(name: &str) -> bool {
    ["wcs", "wmem"].iter().any(|start| name.starts_with(start))
        || ["wprintf", "wscanf"].iter().any(|end| name.ends_with(end))
        || matches!(name, "fgetws" | "fputws" | "mbrtowc" | "mbsrtowcs" | "mbstowcs" | "mbtowc")
}

impl Parser<'_> {
    /// Whether `loc` is in one of tandem's own headers. The line markers of preprocessed text say so too.
    pub(super) fn is_in_library(&self, loc: Loc) -> bool {
        let Some(folder) = &self.pp.options.library_dir else { return false };
        self.pp.cx.sources.resolve(loc).is_some_and(|position| Path::new(&*position.file).starts_with(folder))
    }

    /// The flags for a type that is defined at `loc`.
    pub(super) fn layout_at(&self, loc: Loc) -> LayoutFlags {
        let none = LayoutFlags::default();
        if self.layout == none || self.is_in_library(loc) { none } else { self.layout }
    }

    /// How to pack the record at `loc`. `pragma` is the limit that `#pragma pack` had set at its end, with 0 for none.
    pub(super) fn packing(&self, attributes: &Attributes, pragma: Option<u32>, loc: Loc) -> Packing {
        let flags = self.layout_at(loc);
        Packing {
            packed: attributes.packed || flags.pack_struct,
            align: attributes.align,
            member_limit: pragma.or(flags.member_limit).filter(|&limit| limit != 0),
            boundary_limit: flags.member_limit,
        }
    }

    /// Whether `token` names a typedef that was written with `signed`, or with another such typedef.
    pub(super) fn is_signed_typedef(&self, token: Token) -> bool {
        if !self.layout.unsigned_bitfields || token.kind != TokenKind::Identifier {
            return false;
        }
        self.scopes.find(token.name, Namespace::Ordinary).is_some_and(|binding| {
            matches!(binding.symbol, Symbol::Typedef(_)) && self.signed_typedefs.contains(&(binding.name, binding.loc))
        })
    }

    /// The type of a bit-field that is declared as `ty`.
    pub(super) fn bit_field_type(&self, ty: Type, specifiers: &Specifiers) -> Type {
        match self.types.kind(ty) {
            TypeKind::Int(kind) if !specifiers.says_signed && self.layout_at(specifiers.loc).unsigned_bitfields => {
                let is_signed = kind.is_signed(self.types.target);
                if is_signed { Type::int(IntKind::to_unsigned(kind)).qualified(ty.qualifiers()) } else { ty }
            }
            _ => ty,
        }
    }

    /// Looks at a call, at `loc`, of the function `id`.
    pub(super) fn check_wide_call(&mut self, id: GlobalId, loc: Loc) {
        let global = &self.globals[id];
        if self.pp.options.layout.short_wchar
            && takes_wide_array(&global.name)
            && matches!(global.definition, Definition::Declared)
            && (self.symbols.facts[id].is_implicit || self.is_in_library(global.loc))
        {
            let warning = short_wchar_warning(&format!("`{}`", global.name), loc);
            self.pp.cx.report(warning);
        }
    }
}

/// The warning that `subject` works on the library's `wchar_t`.
pub(super) fn short_wchar_warning(subject: &str, loc: Loc) -> Diagnostic {
    let message = format!("{subject} takes `wchar_t` to have 32 bits, but `-fshort-wchar` gives it 16");
    Diagnostic::warning(Warning::ShortWchar, loc, message).with_help("the C library is compiled without that flag")
}
