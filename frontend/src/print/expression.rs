//! Values, with the casts that C needs between them.

use super::function::FunctionPrinter;
use super::{Printer, literal};
use crate::clight::{BinaryOp, Expr, ExprId, ExprKind, UnaryOp};
use crate::types::Type;

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Binding {
    Postfix,
    /// A postfix expression that is an array, and stands for a pointer.
    Decayed,
    Prefix,
    Binary,
}

/// An expression of C, and the type that C gives it.
pub(super) struct Text {
    pub text: String,
    pub ty: Type,
    binding: Binding,
}

impl Text {
    pub fn postfix(text: String, ty: Type) -> Self {
        Self { text, ty, binding: Binding::Postfix }
    }

    pub fn prefix(operator: &str, operand: Self, ty: Type) -> Self {
        let would_merge = operator == "-" && operand.text.starts_with('-');
        let operand = if would_merge { operand.base() } else { operand.operand() };
        Self { text: format!("{operator}{operand}"), ty, binding: Binding::Prefix }
    }

    pub fn binary(text: String, ty: Type) -> Self {
        Self { text, ty, binding: Binding::Binary }
    }

    fn number(text: String, ty: Type) -> Self {
        Self { text, ty, binding: Binding::Prefix }
    }

    /// As the operand of a prefix or binary operator.
    pub fn operand(self) -> String {
        if self.binding == Binding::Binary { format!("({})", self.text) } else { self.text }
    }

    /// As the operand of a postfix operator.
    pub fn base(self) -> String {
        if matches!(self.binding, Binding::Postfix | Binding::Decayed) { self.text } else { format!("({})", self.text) }
    }

    /// What it points to.
    pub fn target(self, ty: Type) -> Self {
        if self.binding == Binding::Decayed {
            Self::postfix(self.text + "[0]", ty)
        } else {
            Self::prefix("*", self, ty)
        }
    }

    /// What comes before the name of one of its members.
    pub fn before_member(self) -> String {
        match self.text.strip_prefix('*') {
            Some(pointer) if pointer.starts_with(['(', '*', '&']) => format!("({pointer})->"),
            Some(pointer) => format!("{pointer}->"),
            None => self.base() + ".",
        }
    }
}

fn spelling(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Add | BinaryOp::PointerAdd => "+",
        BinaryOp::Sub | BinaryOp::PointerSub | BinaryOp::PointerDiff => "-",
        BinaryOp::Mul => "*",
        BinaryOp::Div => "/",
        BinaryOp::Rem => "%",
        BinaryOp::And => "&",
        BinaryOp::Or => "|",
        BinaryOp::Xor => "^",
        BinaryOp::Shl => "<<",
        BinaryOp::Shr => ">>",
        BinaryOp::Eq => "==",
        BinaryOp::Ne => "!=",
        BinaryOp::Lt => "<",
        BinaryOp::Le => "<=",
        BinaryOp::Gt => ">",
        BinaryOp::Ge => ">=",
    }
}

impl Printer<'_> {
    fn force_cast(&mut self, value: Text, ty: Type) -> Text {
        Text::prefix(&format!("({})", self.types.declare(ty, "")), value, ty)
    }

    pub(super) fn cast(&mut self, value: Text, ty: Type) -> Text {
        if value.ty.unqualified() == ty { value } else { self.force_cast(value, ty) }
    }

    /// `value` in a form that C assigns to a `ty` without complaint.
    pub(super) fn assignable(&mut self, value: Text, ty: Type) -> String {
        let table = &self.types.table;
        let is_implicit = match (table.pointee(value.ty), table.pointee(ty)) {
            (Some(from), Some(to)) => from == Type::VOID || to == Type::VOID && from == from.unqualified(),
            (from, to) => from.is_none() && to.is_none(),
        };
        if is_implicit { value.text } else { self.cast(value, ty.unqualified()).text }
    }

    pub(super) fn address_of(&mut self, place: Text) -> Text {
        let table = &mut self.types.table;
        match table.element(place.ty) {
            Some(element) => Text { ty: table.pointer_to(element), text: place.base(), binding: Binding::Decayed },
            None if table.is_function(place.ty) => Text { ty: table.pointer_to(place.ty), ..place },
            None => {
                let ty = table.pointer_to(place.ty);
                Text::prefix("&", place, ty)
            }
        }
    }
}

impl FunctionPrinter<'_, '_> {
    /// The value of an expression, at a type of the same shape as its own.
    pub(super) fn value(&mut self, id: ExprId) -> Text {
        let Expr { kind, ty, .. } = self.function.exprs[id];
        let ty = self.file.types.value_type(ty);
        match kind {
            ExprKind::Int(value) => {
                let number = Text::number(literal::integer(&self.file.types.table, value, ty), ty);
                if self.file.types.table.is_pointer(ty) {
                    self.file.force_cast(number, Type::VOID_POINTER)
                } else {
                    number
                }
            }
            ExprKind::Float(value) => Text::number(literal::float(value, ty), ty),
            // C would promote a narrow unsigned bit-field to `int`.
            ExprKind::Field { bits: Some(_), .. } => {
                let field = self.place(id);
                self.file.force_cast(field, ty)
            }
            ExprKind::Temp(_)
            | ExprKind::Local(_)
            | ExprKind::Global(_)
            | ExprKind::Deref(_)
            | ExprKind::Field { .. } => self.place(id),
            ExprKind::AddressOf(place) => {
                let place = self.addressed_place(place);
                self.file.address_of(place)
            }
            ExprKind::Unary(op, operand) => {
                let operator = match op {
                    UnaryOp::Negate => "-",
                    UnaryOp::Complement => "~",
                    UnaryOp::Not => "!",
                };
                Text::prefix(operator, self.value(operand), ty)
            }
            ExprKind::Binary(op, left, right) => self.binary(op, left, right, ty),
            ExprKind::Cast(operand) => {
                let (mut value, table) = (self.value(operand), &self.file.types.table);
                if table.shape(value.ty) == table.shape(ty) && ty != Type::BOOL {
                    return value;
                }
                // gcc extends the sign of a pointer.
                if table.is_pointer(value.ty) && table.size_of(ty) != table.size_of(value.ty) {
                    value = self.file.force_cast(value, table.size_t());
                }
                self.file.force_cast(value, ty)
            }
        }
    }

    /// A pointer at a type with the stride of its own.
    pub(super) fn strided(&mut self, pointer: ExprId) -> Text {
        let (value, ty) = (self.value(pointer), self.file.types.value_type(self.function.exprs[pointer].ty));
        let table = &self.file.types.table;
        if table.stride(value.ty) == table.stride(ty) { value } else { self.file.cast(value, ty) }
    }

    fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId, ty: Type) -> Text {
        let moves = matches!(op, BinaryOp::PointerAdd | BinaryOp::PointerSub);
        let left = if moves || op == BinaryOp::PointerDiff { self.strided(left) } else { self.value(left) };
        let (mut right, ty) = (self.value(right), if moves { left.ty.unqualified() } else { ty });
        let compares_with_void = op.is_comparison() && right.ty == Type::VOID_POINTER;
        if self.file.types.table.is_pointer(right.ty) && !compares_with_void {
            right = self.file.cast(right, left.ty.unqualified());
        }
        Text::binary(format!("{} {} {}", left.operand(), spelling(op), right.operand()), ty)
    }
}
