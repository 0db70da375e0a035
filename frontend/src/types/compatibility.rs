//! Relations between types: compatibility, composite types, promotions and the usual arithmetic conversions.

use super::{FloatKind, IntKind, Length, Signature, Type, TypeKind, Types};

impl Types {
    /// C17 6.2.7.
    pub fn compatible(&self, a: Type, b: Type) -> bool {
        let has_error = || self.is_error(a) || self.is_error(b);
        (a.qualifiers() == b.qualifiers() || has_error()) && self.compatible_unqualified(a, b)
    }

    /// Whether the types are compatible but for their outermost qualifiers.
    pub fn compatible_unqualified(&self, a: Type, b: Type) -> bool {
        match (self.kind(a), self.kind(b)) {
            (a, b) if a == b => true,
            (TypeKind::Error, _) | (_, TypeKind::Error) => true,
            (TypeKind::Enum(id), TypeKind::Int(kind)) | (TypeKind::Int(kind), TypeKind::Enum(id)) => {
                self.enums[id].underlying == kind
            }
            (TypeKind::Pointer(a), TypeKind::Pointer(b)) => self.compatible(a, b),
            (TypeKind::Array(_, Length::Fixed(a)), TypeKind::Array(_, Length::Fixed(b))) if a != b => false,
            (TypeKind::Array(a, _), TypeKind::Array(b, _)) => self.compatible(a, b),
            (TypeKind::Function(a), TypeKind::Function(b)) => {
                self.compatible_signatures(&self.signatures[a], &self.signatures[b])
            }
            _ => false,
        }
    }

    /// Whether the types are compatible, and neither says more than the other.
    pub fn same(&self, a: Type, b: Type) -> bool {
        match (self.kind(a), self.kind(b)) {
            (TypeKind::Error, _) | (_, TypeKind::Error) => true,
            _ if a.qualifiers() != b.qualifiers() => false,
            (a, b) if a == b => true,
            (TypeKind::Pointer(a), TypeKind::Pointer(b)) => self.same(a, b),
            (TypeKind::Array(a, first), TypeKind::Array(b, second)) => first == second && self.same(a, b),
            (TypeKind::Function(a), TypeKind::Function(b)) => {
                self.same_signatures(&self.signatures[a], &self.signatures[b])
            }
            _ => false,
        }
    }

    fn same_signatures(&self, a: &Signature, b: &Signature) -> bool {
        (a.prototyped, a.variadic, a.params.len()) == (b.prototyped, b.variadic, b.params.len())
            && self.same(a.result, b.result)
            && a.params.iter().zip(&b.params).all(|(&a, &b)| self.same(a, b))
    }

    fn compatible_signatures(&self, a: &Signature, b: &Signature) -> bool {
        let survives_promotion = |signature: &Signature| {
            !signature.variadic
                && signature.params.iter().all(|&ty| self.compatible_unqualified(ty, self.promoted_argument(ty)))
        };
        self.compatible_unqualified(a.result, b.result)
            && if a.prototyped && b.prototyped {
                a.variadic == b.variadic
                    && a.params.len() == b.params.len()
                    && a.params.iter().zip(&b.params).all(|(&a, &b)| self.compatible(a, b))
            } else {
                survives_promotion(a) && survives_promotion(b)
            }
    }

    /// The type that says all that the compatible types `a` and `b` say.
    pub fn composite(&mut self, a: Type, b: Type) -> Type {
        let composite = match (self.kind(a), self.kind(b)) {
            (first, second) if first == second => a,
            (TypeKind::Pointer(a), TypeKind::Pointer(b)) => {
                let pointee = self.composite(a, b);
                self.pointer_to(pointee)
            }
            (TypeKind::Array(a, first), TypeKind::Array(b, second)) => {
                let element = self.composite(a, b);
                let second_is_better = first == Length::Unknown || matches!(second, Length::Fixed(_));
                self.array_of(element, if second_is_better { second } else { first })
            }
            (TypeKind::Function(a), TypeKind::Function(b)) => {
                let (mut a, mut b) = (self.signatures[a].clone(), self.signatures[b].clone());
                if !a.prototyped {
                    std::mem::swap(&mut a, &mut b);
                }
                a.result = self.composite(a.result, b.result);
                for (a, &b) in a.params.iter_mut().zip(&b.params) {
                    *a = self.composite(*a, b);
                }
                self.function(a)
            }
            _ => a,
        };
        let roles = self.format_roles(a).with(self.format_roles(b));
        let composite = if self.is_function(composite) { self.with_format_roles(composite, roles) } else { composite };
        composite.qualified(a.qualifiers())
    }

    /// The integer promotions.
    pub fn promoted(&self, ty: Type) -> Type {
        self.int_kind(ty).map_or(ty, |kind| Type::int(kind.max(IntKind::Int)))
    }

    /// The default argument promotions.
    pub fn promoted_argument(&self, ty: Type) -> Type {
        if self.kind(ty) == TypeKind::Float(FloatKind::Float) { Type::DOUBLE } else { self.promoted(ty) }
    }

    /// The usual arithmetic conversions, for real types.
    pub fn common_real(&self, a: Type, b: Type) -> Type {
        match (self.int_kind(a), self.int_kind(b)) {
            (Some(a), Some(b)) => {
                let (low, high) = (a.min(b).max(IntKind::Int), a.max(b).max(IntKind::Int));
                let loses_values = !low.is_signed(self.target) && low.size(self.target) == high.size(self.target);
                Type::int(if loses_values { high.to_unsigned() } else { high })
            }
            (Some(_), None) => self.plain(b),
            (None, Some(_)) => self.plain(a),
            (None, None) => match (self.kind(a), self.kind(b)) {
                (TypeKind::Float(first), TypeKind::Float(second)) if first < second => self.plain(b),
                _ => self.plain(a),
            },
        }
    }
}
