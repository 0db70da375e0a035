//! A load or a store as a use of the variable for its piece. It may have fewer bytes than the piece, or another type.

use crate::address_map::ByteOrder;
use crate::cminor::Var;
use crate::ops::{Binary, Chunk, Unary};
use crate::optimise::loads::as_loaded;
use crate::ssa::{Block, Function, Op, Value};
use crate::value::Type;

/// The bits of a variable that an access stands for.
pub struct Part {
    var: Var,
    piece: Chunk,
    chunk: Chunk,
    /// The number of less significant bits in the piece.
    shift: u32,
}

impl Part {
    /// The `chunk` at `offset` in a piece.
    pub fn new(var: Var, piece: Chunk, offset: u32, chunk: Chunk, byte_order: ByteOrder) -> Self {
        let bytes_below = if byte_order == ByteOrder::Big { piece.size() - offset - chunk.size() } else { offset };
        Self { var, piece, chunk, shift: bytes_below * u8::BITS }
    }

    fn is_whole(&self) -> bool {
        self.chunk.size() == self.piece.size()
    }

    /// What a load becomes. The instructions that it needs are added to the block.
    pub fn read(&self, function: &mut Function, block: Block) -> Op {
        let mut code = Code { function, block };
        let mut value = code.emit(Op::Get(self.var), self.piece.ty());
        if !self.is_whole() {
            let bits = code.same_bits(value, integer_for(self.piece));
            let lowered = code.with(Binary::ShrU, bits, self.shift.into());
            value = code.function.append_resized(block, lowered, Type::I32);
        }
        as_loaded(function, value, self.chunk)
    }

    /// The same for a store.
    pub fn write(&self, function: &mut Function, block: Block, mut stored: Value) -> Op {
        let mut code = Code { function, block };
        if !self.is_whole() {
            let ty = integer_for(self.piece);
            let mask = Chunk::integer(self.chunk.size(), false).normalise(u64::MAX);
            let old = code.emit(Op::Get(self.var), self.piece.ty());
            let old = code.same_bits(old, ty);
            let kept = code.with(Binary::And, old, !(mask << self.shift));
            let new = code.same_bits(stored, Type::I32);
            let new = code.with(Binary::And, new, mask);
            let new = code.function.append_resized(block, new, ty);
            let raised = code.with(Binary::Shl, new, self.shift.into());
            stored = code.emit(Op::Binary(Binary::Or, kept, raised), ty);
        }
        Op::Set(self.var, code.same_bits(stored, self.piece.ty()))
    }
}

fn integer_for(piece: Chunk) -> Type {
    Chunk::integer(piece.size(), false).ty()
}

/// The end of a block.
struct Code<'a> {
    function: &'a mut Function,
    block: Block,
}

impl Code<'_> {
    fn emit(&mut self, op: Op, ty: Type) -> Value {
        self.function.append(self.block, op, ty, self.function.any_site())
    }

    fn with(&mut self, op: Binary, x: Value, constant: u64) -> Value {
        let ty = self.function.ty(x);
        let y = self.function.constant(if op.is_shift() { Type::I32 } else { ty }, constant);
        self.emit(Op::Binary(op, x, y), ty)
    }

    fn same_bits(&mut self, value: Value, ty: Type) -> Value {
        if self.function.ty(value) == ty { value } else { self.emit(Op::Unary(Unary::Reinterpret, value), ty) }
    }
}
