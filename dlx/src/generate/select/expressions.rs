//! Expressions and memory accesses. Of two operands, the one that needs more registers is evaluated first.

use tandem_midend::address_map::ByteOrder;
use tandem_midend::cminor::{Address, Expr, ExprId, ExprKind};
use tandem_midend::ops::{Access, Binary, Chunk, Unary};
use tandem_midend::value::Type;

use super::words::Operand;
use super::{Held, Selector};
use crate::generate::immediates::split;
use crate::generate::routines::Routine;
use crate::generate::rtl::{Item, Reg, ZERO};
use crate::isa::{Alu, Class, Format, Fpu, Op};

/// A base register and an offset of any size.
pub type Location = (Reg, i32);

impl Selector<'_> {
    pub(super) fn as_constant(&self, expr: ExprId) -> Option<u64> {
        match self.source.exprs[expr].kind {
            ExprKind::Const(bits) => Some(bits),
            ExprKind::Address(Address::Global(global)) => Some(self.generator.program.globals[global].address.into()),
            _ => None,
        }
    }

    pub(super) fn in_order<T>(&mut self, left: ExprId, right: ExprId, evaluate: fn(&mut Self, ExprId) -> T) -> (T, T) {
        if self.needs[right] > self.needs[left] {
            let second = evaluate(self, right);
            (evaluate(self, left), second)
        } else {
            (evaluate(self, left), evaluate(self, right))
        }
    }

    pub(super) fn operand(&mut self, expr: ExprId) -> Operand {
        self.as_constant(expr).map_or_else(|| Operand::Reg(self.expr(expr).low()), |bits| Operand::Const(bits as u32))
    }

    pub(super) fn constant(&mut self, ty: Type, bits: u64) -> Held {
        let ty = self.generator.core.held(ty);
        let small = ty.is_float().then(|| ty.float(bits) as i16).filter(|&small| ty.float_bits(small.into()) == bits);
        if let (Type::F64, Some(small)) = (ty, small) {
            let word = self.register(Operand::Const(small as u32));
            return self.convert(Held::One(word), Type::I32, ty, true);
        }
        let low = self.register(Operand::Const(bits as u32));
        let words = if ty.size() == 4 {
            Held::One(low)
        } else {
            Held::Pair([low, self.register(Operand::Const((bits >> 32) as u32))])
        };
        if ty.is_float() { self.reinterpret(words, ty) } else { words }
    }

    /// The result may be a variable's own register, and must not be changed.
    pub(super) fn expr(&mut self, id: ExprId) -> Held {
        let Expr { kind, ty, loc } = self.source.exprs[id];
        match kind {
            ExprKind::Const(bits) => self.constant(ty, bits),
            ExprKind::Var(var) => self.vars[var],
            ExprKind::Address(_) => {
                let (base, offset) = self.location(id);
                Held::One(self.alu(Alu::Add, base, offset as u32))
            }
            ExprKind::Unary(op, x) => {
                if let (Unary::Extend8 | Unary::Extend16, ExprKind::Load(access, address)) =
                    (op, self.source.exprs[x].kind)
                    && access.chunk.size() == if op == Unary::Extend8 { 1 } else { 2 }
                {
                    let location = self.location(address);
                    self.push(Item::Place(self.source.exprs[x].loc));
                    return self.load(Access { chunk: Chunk::integer(access.chunk.size(), true), ..access }, location);
                }
                let value = self.expr(x);
                self.unary(op, value, self.source.exprs[x].ty, ty)
            }
            ExprKind::Binary(op, left, right) => self.binary(op, left, right, id),
            ExprKind::Load(access, address) => {
                let location = self.location(address);
                self.push(Item::Place(loc));
                self.load(access, location)
            }
        }
    }

    fn binary(&mut self, op: Binary, left: ExprId, right: ExprId, whole: ExprId) -> Held {
        let ty = self.source.exprs[left].ty;
        let place = op.is_division().then_some(Item::Place(self.source.exprs[whole].loc));
        if ty == Type::I32 {
            let (x, y) = self.in_order(left, right, Self::operand);
            self.code.items.extend(place);
            return Held::One(self.word_binary(op, x, y));
        }
        let (x, y) = if let (Type::I64, Some(bits)) = (ty, self.as_constant(right)) {
            let x = self.expr(left);
            match self.pair_with_constant(op, x, bits) {
                Some(pair) => return Held::Pair(pair),
                None => (x, self.expr(right)),
            }
        } else {
            self.in_order(left, right, Self::expr)
        };
        self.code.items.extend(place);
        let op = match op {
            _ if ty == Type::I64 => return self.pair_binary(op, x, y),
            _ if self.generator.core.soft_float => return self.soft_binary(op, ty, x, y),
            Binary::Add => Fpu::Add,
            Binary::Sub => Fpu::Sub,
            Binary::Mul => Fpu::Mul,
            Binary::Compare(relation) => {
                let (truth, end) = (self.copy_of(ZERO), self.new_label());
                self.branch_on_floats(relation, ty, [x.low(), y.low()], false, end);
                self.evaluate_into(truth, |selector| selector.register(Operand::Const(1)));
                self.push(Item::Label(end));
                return Held::One(truth);
            }
            _ => Fpu::Div,
        };
        Held::One(self.compute(Op::Fpu(op, Format::of(ty)), x.low(), y.low(), 0))
    }

    fn unary(&mut self, op: Unary, value: Held, from: Type, to: Type) -> Held {
        match (op, value) {
            (Unary::Neg, _) if from.is_float() => {
                let negate = Op::Negate(Format::of(from));
                if self.generator.core.has(negate) {
                    return Held::One(self.compute(negate, value.low(), ZERO, 0));
                }
                let bits = self.reinterpret(value, if from == Type::F32 { Type::I32 } else { Type::I64 });
                let flipped = self.flip_sign(bits);
                self.reinterpret(flipped, from)
            }
            (Unary::Neg, Held::One(x)) => Held::One(self.alu(Alu::Sub, ZERO, x)),
            (Unary::Neg, Held::Pair(x)) => Held::Pair(self.subtract_pairs([ZERO; 2], x)),
            (Unary::Not, Held::One(x)) => Held::One(self.alu(Alu::Xor, x, u32::MAX)),
            (Unary::Not, Held::Pair(x)) => Held::Pair(x.map(|word| self.alu(Alu::Xor, word, u32::MAX))),
            (Unary::Extend8 | Unary::Extend16, _) => {
                let shift = if op == Unary::Extend8 { 24 } else { 16 };
                let raised = self.alu(Alu::Shl, value.low(), shift);
                Held::One(self.alu(Alu::Shr, raised, shift))
            }
            (Unary::Convert | Unary::ConvertUnsigned, _) => self.convert(value, from, to, op == Unary::Convert),
            (Unary::Reinterpret, _) => self.reinterpret(value, to),
        }
    }

    fn convert(&mut self, value: Held, from: Type, to: Type, signed: bool) -> Held {
        let (x, in_fpu) = (value.low(), Op::Convert(Format::of(from), Format::of(to)));
        let routine = match (from, to, signed) {
            (Type::I64, Type::I32, _) => return Held::One(x),
            (Type::I32, Type::I64, _) => return Held::Pair([x, if signed { self.alu(Alu::Shr, x, 31) } else { ZERO }]),
            (Type::F32 | Type::F64, Type::F32 | Type::F64, _) | (Type::I32, _, true) | (_, Type::I32, true)
                if self.generator.core.soft_float =>
            {
                return self.soft_convert(value, from, to);
            }
            (Type::F32 | Type::F64, Type::F32 | Type::F64, _) => return Held::One(self.compute(in_fpu, x, ZERO, 0)),
            (Type::I32, _, true) => {
                let moved = self.compute(Op::FromInteger, x, ZERO, 0);
                return Held::One(self.compute(in_fpu, moved, ZERO, 0));
            }
            (_, Type::I32, true) => {
                let converted = self.compute(in_fpu, x, ZERO, 0);
                return Held::One(self.compute(Op::ToInteger, converted, ZERO, 0));
            }
            // A double holds either of these exactly.
            (Type::F32, ..) | (Type::I32, Type::F32, _) => {
                let double = self.convert(value, from, Type::F64, signed);
                return self.convert(double, Type::F64, to, signed);
            }
            (Type::I32, ..) => Routine::U32ToF64,
            (Type::I64, Type::F32, true) => Routine::I64ToF32,
            (Type::I64, Type::F32, false) => Routine::U64ToF32,
            (Type::I64, _, true) => Routine::I64ToF64,
            (Type::I64, _, false) => Routine::U64ToF64,
            (Type::F64, Type::I32, _) => Routine::F64ToU32,
            (Type::F64, _, true) => Routine::F64ToI64,
            (Type::F64, _, false) => Routine::F64ToU64,
        };
        self.routine(routine, &[(from, value)], to)
    }

    fn reinterpret(&mut self, value: Held, to: Type) -> Held {
        match to {
            _ if self.generator.core.soft_float => value,
            Type::F32 => Held::One(self.compute(Op::FromInteger, value.low(), ZERO, 0)),
            Type::I32 => Held::One(self.compute(Op::ToInteger, value.low(), ZERO, 0)),
            Type::F64 => {
                let to = self.fresh(Class::Double);
                self.push(Item::Join { to, words: value.pair() });
                Held::One(to)
            }
            Type::I64 => Held::Pair([false, true].map(|high| {
                let to = self.fresh(Class::Integer);
                self.push(Item::Half { to, from: value.low(), high });
                to
            })),
        }
    }

    /// An address, with its constant parts gathered into the offset.
    fn location(&mut self, address: ExprId) -> Location {
        if let Some(bits) = self.as_constant(address) {
            return (ZERO, bits as i32);
        }
        match self.source.exprs[address].kind {
            ExprKind::Address(Address::Stack(slot)) => (self.stack_block, self.source.slots[slot].offset as i32),
            ExprKind::Binary(Binary::Add, left, right) => {
                let (x, y) = self.in_order(left, right, Self::location);
                (self.alu(Alu::Add, x.0, y.0), x.1.wrapping_add(y.1))
            }
            _ => (self.expr(address).low(), 0),
        }
    }

    /// The same address, with an offset that leaves room in an immediate for `reach` more bytes.
    fn within_reach(&mut self, (base, offset): Location, reach: i32) -> Location {
        let (high, low) = split(offset as u32);
        let (added, offset) = if low + reach <= 0x7FFF { (high, low) } else { (offset as u32, 0) };
        (self.alu(Alu::Add, base, added), offset)
    }

    pub(super) fn load_at(&mut self, chunk: Chunk, location: Location) -> Reg {
        let (base, offset) = self.within_reach(location, 0);
        self.compute(Op::Load(chunk), base, ZERO, offset)
    }

    pub(super) fn store_at(&mut self, chunk: Chunk, location: Location, value: Reg) {
        let (base, offset) = self.within_reach(location, 0);
        let chunk = if chunk.size() < 4 { Chunk::integer(chunk.size(), false) } else { chunk };
        self.emit(Op::Store(chunk), ZERO, base, value, offset);
    }

    /// The offsets of the parts of a value, from the least significant part up.
    fn parts(&self, size: u32, part: u32) -> Vec<i32> {
        let big = self.generator.core.machine.byte_order() == ByteOrder::Big;
        (0..size).step_by(part as usize).map(|at| if big { size - part - at } else { at } as i32).collect()
    }

    /// Without a floating-point unit, a float is loaded and stored as an integer.
    fn as_held(&self, access: Access) -> Access {
        let ty = access.chunk.ty();
        if ty.is_float() { Access { chunk: Chunk::of(self.generator.core.held(ty)), ..access } } else { access }
    }

    fn load(&mut self, access: Access, location: Location) -> Held {
        self.code.has_volatile |= access.volatile;
        let access = self.as_held(access);
        let (base, offset) = self.within_reach(location, 7);
        if access.chunk == Chunk::I64 {
            let (word, parts) = (Access { chunk: Chunk::I32, ..access }, self.parts(8, 4));
            return Held::Pair([0, 1].map(|half| self.load(word, (base, offset + parts[half])).low()));
        }
        if !access.unaligned {
            return Held::One(self.load_at(access.chunk, (base, offset)));
        }
        let mut chunk = if matches!(access.chunk, Chunk::I8 | Chunk::I16) { Chunk::I8 } else { Chunk::U8 };
        Held::One(self.parts(access.chunk.size(), 1).into_iter().rev().fold(ZERO, |above, at| {
            let byte = self.load_at(std::mem::replace(&mut chunk, Chunk::U8), (base, offset + at));
            let raised = self.alu(Alu::Shl, above, 8);
            self.alu(Alu::Or, raised, byte)
        }))
    }

    pub(super) fn store(&mut self, access: Access, address: ExprId, mut value: ExprId) {
        let access = self.as_held(access);
        // A narrow store drops the bits that a narrowing conversion would have set.
        let stored = u64::MAX >> (64 - 8 * access.chunk.size());
        match self.source.exprs[value].kind {
            ExprKind::Unary(Unary::Extend8, wide) if stored == 0xFF => value = wide,
            ExprKind::Unary(Unary::Extend16, wide) if stored <= 0xFFFF => value = wide,
            ExprKind::Binary(Binary::And, wide, mask) if self.as_constant(mask) == Some(stored) => value = wide,
            _ => {}
        }
        let (location, held) = (self.location(address), self.expr(value));
        let (base, offset) = self.within_reach(location, 7);
        let chunk = if access.chunk == Chunk::I64 { Chunk::I32 } else { access.chunk };
        for (&word, at) in held.regs().iter().zip(self.parts(access.chunk.size(), chunk.size())) {
            if !access.unaligned {
                self.store_at(chunk, (base, offset + at), word);
                continue;
            }
            for (index, within) in (0..).zip(self.parts(chunk.size(), 1)) {
                let byte = self.alu(Alu::ShrU, word, 8 * index);
                self.store_at(Chunk::U8, (base, offset + at + within), byte);
            }
        }
    }
}
