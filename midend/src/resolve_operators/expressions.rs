//! The values of Clight's expressions: each overloaded operator and each cast becomes one that knows no types.

use tandem_frontend::clight::{self, BinaryOp, UnaryOp};

use super::{Resolver, chunk_of};
use crate::cminor::{ExprId, Var};
use crate::csharpminor::{Expr, ExprKind, Shape};
use crate::ops::{Binary, Chunk, Relation, Unary};
use crate::value::Type;

impl Resolver<'_> {
    pub(super) fn make(&mut self, kind: ExprKind, ty: Type) -> ExprId {
        self.function.exprs.push(Expr { kind, ty, loc: self.loc })
    }

    pub(super) fn ty(&self, expr: ExprId) -> Type {
        self.function.exprs[expr].ty
    }

    pub(super) fn constant(&mut self, ty: Type, bits: u64) -> ExprId {
        self.make(ExprKind::Const(ty.wrap(bits)), ty)
    }

    fn as_constant(&self, expr: ExprId) -> Option<u64> {
        if let ExprKind::Const(bits) = self.function.exprs[expr].kind { Some(bits) } else { None }
    }

    pub(super) fn read(&mut self, var: Var) -> ExprId {
        let ty = if let Shape::Scalar(chunk) = self.function.vars[var].shape { chunk.ty() } else { Type::ADDRESS };
        self.make(ExprKind::Var(var), ty)
    }

    pub(super) fn unary(&mut self, op: Unary, x: ExprId, ty: Type) -> ExprId {
        let folded = self.as_constant(x).map(|bits| ExprKind::Const(op.evaluate(self.ty(x), ty, bits)));
        self.make(folded.unwrap_or(ExprKind::Unary(op, x)), ty)
    }

    pub(super) fn binary(&mut self, op: Binary, x: ExprId, y: ExprId) -> ExprId {
        let ty = self.ty(x);
        let folded = self.as_constant(x).zip(self.as_constant(y)).and_then(|(x, y)| op.evaluate(ty, x, y));
        let result = if matches!(op, Binary::Compare(_)) { Type::I32 } else { ty };
        self.make(folded.map_or(ExprKind::Binary(op, x, y), ExprKind::Const), result)
    }

    /// `x ∘ y` on integers, or just `x` where `y` changes nothing.
    pub(super) fn with(&mut self, op: Binary, x: ExprId, y: u64) -> ExprId {
        let neutral = match op {
            Binary::Mul | Binary::Div => 1,
            Binary::And => self.ty(x).wrap(u64::MAX),
            _ => 0,
        };
        if self.ty(x).wrap(y) == neutral {
            return x;
        }
        let y = self.constant(if op.is_shift() { Type::I32 } else { self.ty(x) }, y);
        self.binary(op, x, y)
    }

    pub(super) fn compare_with_zero(&mut self, relation: Relation, x: ExprId) -> ExprId {
        let zero = self.constant(self.ty(x), 0);
        self.binary(Binary::Compare(relation), x, zero)
    }

    /// Converts between `I32`, `I64` and the floats. `signed` speaks of the integer that is read or made.
    pub(super) fn convert(&mut self, x: ExprId, to: Type, signed: bool) -> ExprId {
        let from = self.ty(x);
        let op =
            if !signed && Unary::ConvertUnsigned.accepts(from, to) { Unary::ConvertUnsigned } else { Unary::Convert };
        if from == to { x } else { self.unary(op, x, to) }
    }

    pub(super) fn value(&mut self, id: clight::ExprId) -> ExprId {
        if let Some(known) = self.values[id] {
            return known;
        }
        let expr = self.source.exprs[id];
        let chunk = chunk_of(self.types, expr.ty).unwrap_or(Chunk::I32);
        let outer = std::mem::replace(&mut self.loc, expr.loc.into());
        let value = match expr.kind {
            clight::ExprKind::Int(bits) => self.constant(chunk.ty(), bits),
            clight::ExprKind::Float(number) => self.constant(chunk.ty(), chunk.ty().float_bits(number)),
            clight::ExprKind::AddressOf(lvalue) => self.pointer_to(lvalue),
            clight::ExprKind::Cast(operand) => self.cast(operand, chunk, self.types.is_signed(expr.ty)),
            clight::ExprKind::Binary(op, left, right) => self.operator(op, left, right),
            clight::ExprKind::Unary(op, operand) => {
                let x = self.value(operand);
                match op {
                    UnaryOp::Negate => self.unary(Unary::Neg, x, self.ty(x)),
                    UnaryOp::Complement => self.unary(Unary::Not, x, self.ty(x)),
                    UnaryOp::Not => self.compare_with_zero(Relation::Eq, x),
                }
            }
            clight::ExprKind::Temp(_)
            | clight::ExprKind::Local(_)
            | clight::ExprKind::Global(_)
            | clight::ExprKind::Deref(_)
            | clight::ExprKind::Field { .. } => {
                let place = self.place(id);
                self.load(place)
            }
        };
        self.loc = outer;
        self.values[id] = Some(value);
        value
    }

    fn cast(&mut self, operand: clight::ExprId, to: Chunk, to_signed: bool) -> ExprId {
        let (x, ty) = (self.value(operand), self.source.exprs[operand].ty);
        let from = chunk_of(self.types, ty).unwrap_or(Chunk::I32);
        let signed =
            if from.ty().is_float() { to_signed || to.size() < 4 } else { from.size() < 4 || self.types.is_signed(ty) };
        let x = self.convert(x, to.ty(), signed);
        match (from, to) {
            (Chunk::U8, Chunk::I16 | Chunk::U16) | (Chunk::I8, Chunk::I16) => x,
            _ if from == to => x,
            (_, Chunk::I8) => self.unary(Unary::Extend8, x, Type::I32),
            (_, Chunk::I16) => self.unary(Unary::Extend16, x, Type::I32),
            (_, Chunk::U8 | Chunk::U16) => self.with(Binary::And, x, to.normalise(u64::MAX)),
            _ => x,
        }
    }

    fn operator(&mut self, op: BinaryOp, left: clight::ExprId, right: clight::ExprId) -> ExprId {
        let (x, y, ty) = (self.value(left), self.value(right), self.source.exprs[left].ty);
        let signed = self.types.is_signed(ty) || self.ty(x).is_float();
        let either = |signed_op, unsigned_op| if signed { signed_op } else { unsigned_op };
        let op = match op {
            BinaryOp::Add => Binary::Add,
            BinaryOp::Sub => Binary::Sub,
            BinaryOp::Mul => Binary::Mul,
            BinaryOp::Div => either(Binary::Div, Binary::DivU),
            BinaryOp::Rem => either(Binary::Rem, Binary::RemU),
            BinaryOp::And => Binary::And,
            BinaryOp::Or => Binary::Or,
            BinaryOp::Xor => Binary::Xor,
            BinaryOp::Shl => Binary::Shl,
            BinaryOp::Shr => either(Binary::Shr, Binary::ShrU),
            BinaryOp::Eq => Binary::Compare(Relation::Eq),
            BinaryOp::Ne => Binary::Compare(Relation::Ne),
            BinaryOp::Lt => either(Binary::Compare(Relation::Lt), Binary::Compare(Relation::LtU)),
            BinaryOp::Le => either(Binary::Compare(Relation::Le), Binary::Compare(Relation::LeU)),
            BinaryOp::Gt => either(Binary::Compare(Relation::Gt), Binary::Compare(Relation::GtU)),
            BinaryOp::Ge => either(Binary::Compare(Relation::Ge), Binary::Compare(Relation::GeU)),
            BinaryOp::PointerAdd | BinaryOp::PointerSub => return self.index(op, x, y, self.types.stride(ty)),
            BinaryOp::PointerDiff => return self.distance(x, y, self.types.stride(ty).max(1)),
        };
        self.binary(op, x, y)
    }
}
