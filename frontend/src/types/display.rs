//! Types written as C.

use super::{FloatKind, IntKind, Length, Qualifiers, Type, TypeKind, Types};
use crate::names::{Name, Names};

/// Typedefs can make a type's text grow exponentially, so parameter lists this deep are left out.
const PARAMETER_DEPTH: u32 = 4;

impl IntKind {
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Bool => "_Bool",
            Self::Char => "char",
            Self::SignedChar => "signed char",
            Self::UnsignedChar => "unsigned char",
            Self::Short => "short",
            Self::UnsignedShort => "unsigned short",
            Self::Int => "int",
            Self::UnsignedInt => "unsigned int",
            Self::Long => "long",
            Self::UnsignedLong => "unsigned long",
            Self::LongLong => "long long",
            Self::UnsignedLongLong => "unsigned long long",
            Self::Int128 => "__int128",
            Self::UnsignedInt128 => "unsigned __int128",
        }
    }
}

impl Types {
    /// `ty` as it would be written in a cast.
    pub fn display(&self, ty: Type, names: &Names) -> String {
        self.declaration(ty, String::new(), names, 0)
    }

    fn declaration(&self, ty: Type, declarator: String, names: &Names, depth: u32) -> String {
        let qualifiers: String = [
            (Qualifiers::CONST, "const "),
            (Qualifiers::VOLATILE, "volatile "),
            (Qualifiers::RESTRICT, "restrict "),
            (Qualifiers::ATOMIC, "_Atomic "),
        ]
        .into_iter()
        .filter_map(|(qualifier, text)| ty.qualifiers().contains(qualifier).then_some(text))
        .collect();
        let tagged = |keyword: &str, tag: Name| match tag {
            Name::EMPTY => format!("{keyword} <anonymous>"),
            _ => format!("{keyword} {}", names.text(tag)),
        };
        let base = match self.kind(ty) {
            TypeKind::Error => "<error>".into(),
            TypeKind::Void => "void".into(),
            TypeKind::Int(kind) => kind.spelling().into(),
            TypeKind::Float(FloatKind::Float) => "float".into(),
            TypeKind::Float(FloatKind::Double) => "double".into(),
            TypeKind::Float(FloatKind::LongDouble) => "long double".into(),
            TypeKind::Complex(part) => format!("_Complex {}", self.display(part, names)),
            TypeKind::Enum(id) => tagged("enum", self.enums[id].tag),
            TypeKind::Record(id) => {
                tagged(if self.records[id].is_union { "union" } else { "struct" }, self.records[id].tag)
            }
            TypeKind::Pointer(pointee) => {
                let mut inner = format!("*{qualifiers}{declarator}").trim_end().to_owned();
                if self.is_array(pointee) || self.is_function(pointee) {
                    inner = format!("({inner})");
                }
                return self.declaration(pointee, inner, names, depth);
            }
            TypeKind::Array(element, length) => {
                let inner = match length {
                    Length::Fixed(length) => format!("{declarator}[{length}]"),
                    Length::Unknown => format!("{declarator}[]"),
                    Length::Variable(_) => format!("{declarator}[*]"),
                };
                return self.declaration(element.qualified(ty.qualifiers()), inner, names, depth);
            }
            TypeKind::Function(id) => {
                let signature = &self.signatures[id];
                let shown = if depth < PARAMETER_DEPTH { &signature.params[..] } else { &[] };
                let mut params: Vec<_> =
                    shown.iter().map(|&param| self.declaration(param, String::new(), names, depth + 1)).collect();
                if signature.variadic || shown.len() < signature.params.len() {
                    params.push("...".into());
                } else if signature.prototyped && params.is_empty() {
                    params.push("void".into());
                }
                return self.declaration(
                    signature.result,
                    format!("{declarator}({})", params.join(", ")),
                    names,
                    depth,
                );
            }
        };
        let space = if declarator.is_empty() || declarator.starts_with('[') { "" } else { " " };
        format!("{qualifiers}{base}{space}{declarator}")
    }
}
