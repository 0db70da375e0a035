//! The function that is being translated, and the making of its nodes. Operations on constants are folded here.

use rustc_hash::FxHashMap;

use super::Translation;
use super::int128::Parts;
use super::statement::{Guard, JumpTarget};
use crate::clight::{
    BinaryOp, Block, Expr, ExprId, ExprKind, Function, LabelId, Local, LocalId, Stmt, StmtKind, TempId, UnaryOp,
};
use crate::fold::Scalar;
use crate::names::Name;
use crate::source::Loc;
use crate::typed::{self, Effects};
use crate::types::{IntKind, Shape, Type};

/// How deep an expression is searched to show that it need not be saved.
const STABILITY_DEPTH: u32 = 6;

pub(super) struct Builder<'t, 'a> {
    pub source: &'a typed::Unit,
    pub unit: &'t mut Translation<'a>,
    pub function: Function,
    /// The block that statements are added to.
    pub block: Block,
    /// What must happen when the current scopes are left, outermost first.
    pub guards: Vec<Guard>,
    pub jump_targets: Vec<JumpTarget>,
    /// The lvalue that `Old` stands for.
    pub old: Option<ExprId>,
    /// The same, where `Old` has 128 bits.
    pub old_parts: Option<Parts>,
    /// The low and the high half of each 128-bit local that has become two.
    pub split_locals: FxHashMap<typed::LocalId, [LocalId; 2]>,
    pub address_labels: &'a [typed::LabelId],
    /// The `switch` that all computed gotos share, and the temporary that it tests.
    pub dispatcher: Option<(LabelId, TempId)>,
}

impl<'t, 'a> Builder<'t, 'a> {
    pub fn translate(unit: &'t mut Translation<'a>, function: &'a typed::Function) -> Function {
        let mut builder = Self {
            source: unit.source,
            unit,
            function: Function { end: function.end, ..Function::default() },
            block: Block::new(),
            guards: Vec::new(),
            jump_targets: Vec::new(),
            old: None,
            old_parts: None,
            split_locals: FxHashMap::default(),
            address_labels: &function.address_labels,
            dispatcher: None,
        };
        builder.function.params = function.params.iter().map(|&param| builder.local(param)).collect();
        builder.statement(function.body);
        Function { body: builder.block, ..builder.function }
    }

    pub fn emit(&mut self, kind: StmtKind, loc: Loc) {
        self.block.push(Stmt { kind, loc });
    }

    /// What `build` emits, as a block of its own, and its result.
    pub fn capture<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> (Block, T) {
        let outer = std::mem::take(&mut self.block);
        let result = build(self);
        (std::mem::replace(&mut self.block, outer), result)
    }

    /// The Clight local for one of typed C. A variable-length array becomes a pointer to its elements.
    pub fn local(&mut self, id: typed::LocalId) -> LocalId {
        if let Some(known) = self.unit.local_map[id].expand() {
            return known;
        }
        let typed::Local { name, ty, align, address_taken, loc, .. } = self.source.locals[id];
        let local = if self.unit.types.is_variable_length(ty) {
            Local {
                name,
                ty: Type::VOID_POINTER,
                align: self.unit.types.target.pointer_size(),
                address_taken: false,
                loc,
            }
        } else {
            Local { name, ty, align, address_taken, loc }
        };
        let new = self.function.locals.push(local);
        self.unit.local_map[id] = new.into();
        new
    }

    pub fn label(&mut self, id: typed::LabelId) -> LabelId {
        let label = self.unit.label_map[id].expand().unwrap_or_else(|| self.new_label());
        self.unit.label_map[id] = label.into();
        label
    }

    pub fn new_label(&mut self) -> LabelId {
        self.function.label_count += 1;
        LabelId::from_u32(self.function.label_count - 1)
    }

    pub fn expr(&self, id: ExprId) -> Expr {
        self.function.exprs[id]
    }

    pub fn node(&mut self, kind: ExprKind, ty: Type, loc: Loc) -> ExprId {
        self.function.exprs.push(Expr { kind, ty, loc, misaligned: false })
    }

    pub fn int(&mut self, value: u64, ty: Type, loc: Loc) -> ExprId {
        self.node(ExprKind::Int(value), ty, loc)
    }

    pub fn zero(&mut self, ty: Type, loc: Loc) -> ExprId {
        self.scalar(if self.unit.types.is_float(ty) { Scalar::Float(0.0) } else { Scalar::Int(0) }, ty, loc)
    }

    pub fn scalar(&mut self, value: Scalar, ty: Type, loc: Loc) -> ExprId {
        match value {
            Scalar::Int(value) => self.int(value as u64, ty, loc),
            Scalar::Float(value) => self.node(ExprKind::Float(value), ty, loc),
        }
    }

    pub fn constant(&self, id: ExprId) -> Option<Scalar> {
        match self.expr(id).kind {
            ExprKind::Int(value) => Some(Scalar::of(value, self.unit.types.is_signed(self.expr(id).ty))),
            ExprKind::Float(value) => Some(Scalar::Float(value)),
            _ => None,
        }
    }

    pub fn unary(&mut self, op: UnaryOp, operand: ExprId, ty: Type, loc: Loc) -> ExprId {
        match self.constant(operand) {
            Some(value) => self.scalar(self.unit.types.fold_unary(op, value, ty), ty, loc),
            None => self.node(ExprKind::Unary(op, operand), ty, loc),
        }
    }

    pub fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId, ty: Type, loc: Loc) -> ExprId {
        use BinaryOp::{Add, Or, PointerAdd, PointerSub, Shl, Shr, Sub, Xor};
        if let (Some(a), Some(b)) = (self.constant(left), self.constant(right))
            && let Some(value) = self.unit.types.fold_binary(op, a, b, self.expr(left).ty)
        {
            return self.scalar(value, ty, loc);
        }
        match (op, self.expr(right).kind) {
            (Add | Sub | Or | Xor | Shl | Shr | PointerAdd | PointerSub, ExprKind::Int(0)) => left,
            _ => self.node(ExprKind::Binary(op, left, right), ty, loc),
        }
    }

    pub fn cast(&mut self, operand: ExprId, to: Type, loc: Loc) -> ExprId {
        let (Expr { kind, ty: from, .. }, types) = (self.expr(operand), &self.unit.types);
        if let Some(value) = self.constant(operand) {
            return self.scalar(types.fold_cast(value, from, to), to, loc);
        }
        let is_bool = |ty| types.int_kind(ty) == Some(IntKind::Bool);
        if is_bool(to) && !is_bool(from) {
            let is_truth = matches!(kind, ExprKind::Unary(UnaryOp::Not, _))
                || matches!(kind, ExprKind::Binary(op, ..) if op.is_comparison());
            let promoted = types.promoted(from);
            let truth = if is_truth {
                operand
            } else {
                let (operand, zero) = (self.cast(operand, promoted, loc), self.zero(promoted, loc));
                self.binary(BinaryOp::Ne, operand, zero, Type::INT, loc)
            };
            return self.node(ExprKind::Cast(truth), to, loc);
        }
        if types.shape(from) == types.shape(to) { operand } else { self.node(ExprKind::Cast(operand), to, loc) }
    }

    /// `id` at exactly the type `ty`, of the same shape, for where a stride, a signature or a size depends on it.
    pub fn retype(&mut self, id: ExprId, ty: Type) -> ExprId {
        let expr = self.expr(id);
        match expr.kind {
            _ if expr.ty == ty => id,
            ExprKind::Binary(..) => self.node(ExprKind::Cast(id), ty, expr.loc),
            _ => self.function.exprs.push(Expr { ty, ..expr }),
        }
    }

    /// A new temporary, or a new local if `ty` is an aggregate.
    pub fn fresh(&mut self, ty: Type, loc: Loc) -> ExprId {
        let ty = self.unit.types.plain(ty);
        let kind = if self.unit.types.shape(ty) == Shape::Aggregate {
            let align = self.unit.types.natural_align_of(ty);
            ExprKind::Local(self.function.locals.push(Local {
                name: Name::EMPTY,
                ty,
                align,
                address_taken: false,
                loc,
            }))
        } else {
            ExprKind::Temp(self.function.temps.push(ty))
        };
        self.node(kind, ty, loc)
    }

    /// Sets a temporary, or an lvalue that is not split into pieces.
    pub fn set(&mut self, target: ExprId, value: ExprId, loc: Loc) {
        match self.expr(target).kind {
            ExprKind::Temp(temp) => self.emit(StmtKind::Set(temp, value), loc),
            _ => self.emit(StmtKind::Assign(target, value), loc),
        }
    }

    /// A copy of the value as it is now.
    pub fn save(&mut self, value: ExprId) -> ExprId {
        let Expr { kind, ty, loc, .. } = self.expr(value);
        if let ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Temp(_) = kind {
            return value;
        }
        let copy = self.fresh(ty, loc);
        self.set(copy, value, loc);
        copy
    }

    /// The value as it is now, in a form that `effects` cannot change.
    pub fn protect(&mut self, value: ExprId, effects: Effects) -> ExprId {
        if effects == Effects::NONE || self.is_stable(value, effects, STABILITY_DEPTH) {
            value
        } else {
            self.save(value)
        }
    }

    fn is_stable(&self, id: ExprId, effects: Effects, depth: u32) -> bool {
        let operand = |id| depth > 0 && self.is_stable(id, effects, depth - 1);
        match self.expr(id).kind {
            ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Temp(_) => true,
            ExprKind::Local(local) => !effects.contains(Effects::LOCALS) && !self.function.locals[local].address_taken,
            ExprKind::Global(_) => !effects.contains(Effects::MEMORY),
            ExprKind::Deref(_) => false,
            ExprKind::AddressOf(place) => self.pointer_of(place).is_none_or(operand),
            ExprKind::Field { base: a, .. } | ExprKind::Unary(_, a) | ExprKind::Cast(a) => operand(a),
            ExprKind::Binary(_, a, b) => operand(a) && operand(b),
        }
    }
}
