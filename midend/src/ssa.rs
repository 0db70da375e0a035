//! Cminor as a control-flow graph in static single assignment form: what the optimiser works on and the JIT reads.
//!
//! Blocks take parameters in place of φ-functions. Constants and addresses of objects are *leaves*: they belong to
//! no block and may be used anywhere. A pass that finds it easier to speak of mutable variables emits `Get` and
//! `Set`, and then calls [`promote`].

mod build;
mod graph;
mod print;
mod promote;
mod switch;
mod verify;

use std::sync::Arc;

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use self::build::build;
pub use self::graph::{Graph, Incoming};
pub(crate) use self::promote::promote;
pub use self::switch::lower_switches;
pub use self::verify::verify;
use crate::cminor::{Builtin, Cases, ExternalId, FuncId, GlobalId, Slot, Traits, Var, entities};
use crate::ops::{Access, Binary, Unary};
use crate::sources::Loc;
use crate::value::{Signature, Type};

entities! {
    /// An instruction, and the value that it gives.
    Value = "%";
    Block = "b";
    /// The function itself, or one call that was inlined into it.
    Frame = "frame";
}

/// Has the function's parameters as its own, and no predecessor.
pub const ENTRY: Block = Block(0);
/// The frame of the function itself.
pub const OWN_FRAME: Frame = Frame(0);

/// The block that defines each value. A leaf has none.
pub type Homes = SecondaryMap<Value, Option<Block>>;

/// One function, with whatever has been inlined into it.
#[derive(Clone)]
pub struct Function {
    pub signature: Signature,
    pub traits: Traits,
    /// The size of the function's own stack block.
    pub stack_size: u32,
    pub insts: PrimaryMap<Value, Inst>,
    pub blocks: PrimaryMap<Block, BlockData>,
    pub slots: PrimaryMap<Slot, StackObject>,
    pub frames: PrimaryMap<Frame, Activation>,
    /// The variables that `Get` and `Set` name.
    pub vars: PrimaryMap<Var, Type>,
    leaves: FxHashMap<(Leaf, Type), Value>,
}

#[derive(Clone, Copy)]
pub struct StackObject {
    /// How far below the data stack pointer at the function's entry the object starts.
    pub depth: u32,
    pub size: u32,
    /// Its address may become an integer, from which the program may make a pointer to any other object.
    pub exposed: bool,
}

/// The call that a frame stands for.
#[derive(Clone, Copy)]
pub struct Activation {
    pub function: FuncId,
    pub called_from: Option<Site>,
}

/// A place in the source, with the inlined calls that lead to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub loc: Loc,
    pub frame: Frame,
}

#[derive(Clone, Debug)]
pub struct Inst {
    pub op: Op,
    /// `I32` where there is no result.
    pub ty: Type,
    pub site: Site,
    /// A load that may be dropped if its value is unused, because another faults whenever it would.
    pub redundant: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Leaf {
    Const(u64),
    /// The address of a global plus an offset. As an `I64` it is extended with zeros, and is in the object or at its end.
    Global(GlobalId, u32),
    /// The same for a stack object.
    Stack(Slot, u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Leaf(Leaf),
    Param,
    /// Was replaced by another value. [`Function::resolve_aliases`] removes every use.
    Alias(Value),
    Unary(Unary, Value),
    Binary(Binary, Value, Value),
    /// The second operand if the first, an integer, is not 0, and otherwise the third.
    Select(Value, Value, Value),
    /// Both operands and the result have one type. An operation on one operand ignores the second.
    Intrinsic(Intrinsic, Value, Value),
    /// A library function for which the host has its own. It ignores the operands that it does not take.
    Routine(Routine, [Value; 3]),
    Load(Access, Value),
    /// The address, then the value.
    Store(Access, Value, Value),
    Call(Box<Call>),
    /// Any builtin but `Setjmp`, with as many of the two operands as it takes.
    Builtin(Builtin, [Option<Value>; 2]),
    /// Fills a buffer so that a `Longjmp` to it starts the function again, with `ResumePoint` giving the number.
    Setjmp(Value, u32),
    /// In the entry block: 0 after a call, and a `Setjmp`'s number after a `Longjmp`.
    ResumePoint,
    /// In the entry block: the value that the `Longjmp` passed.
    ResumeValue,
    /// Ends the run as a stack overflow does.
    Overflow,
    Get(Var),
    Set(Var, Value),
}

/// Operations that C spells as a library call or an idiom, and the host as an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Intrinsic {
    Sqrt,
    Abs,
    Floor,
    Ceil,
    Trunc,
    CopySign,
    LeadingZeros,
    TrailingZeros,
    CountOnes,
    SwapBytes,
    RotateLeft,
    RotateRight,
    /// The high half of the signed product.
    MulHigh,
    MulHighU,
}

impl Intrinsic {
    /// The number of operands that it takes.
    fn arity(self) -> usize {
        match self {
            Self::CopySign | Self::RotateLeft | Self::RotateRight | Self::MulHigh | Self::MulHighU => 2,
            _ => 1,
        }
    }
}

/// The library functions that run as the host's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Routine {
    Memmove,
    Memset,
    Memcmp,
    Memchr,
    Strlen,
    Strcmp,
    Strchr,
}

impl Routine {
    pub const ALL: [Self; 7] =
        [Self::Memmove, Self::Memset, Self::Memcmp, Self::Memchr, Self::Strlen, Self::Strcmp, Self::Strchr];

    /// The number of operands that it takes.
    fn arity(self) -> usize {
        match self {
            Self::Strlen => 1,
            Self::Strcmp | Self::Strchr => 2,
            Self::Memmove | Self::Memset | Self::Memcmp | Self::Memchr => 3,
        }
    }

    /// Whether its third operand is a number of bytes.
    pub fn takes_length(self) -> bool {
        self.arity() == 3
    }

    /// Whether it gives an address at or after its first operand, or else 0.
    pub fn searches(self) -> bool {
        matches!(self, Self::Memchr | Self::Strchr)
    }

    /// Whether it writes to where its first operand points.
    pub fn writes(self) -> bool {
        matches!(self, Self::Memmove | Self::Memset)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub callee: Callee,
    pub args: Vec<Value>,
    pub result: Option<Type>,
    /// The bytes of stack blocks in use at the call: the function's own and those of the calls inlined around it.
    pub depth: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Function(FuncId),
    External(ExternalId),
    Pointer(Value),
}

#[derive(Clone, Debug, Default)]
pub struct BlockData {
    pub params: Vec<Value>,
    pub insts: Vec<Value>,
    pub exit: Exit,
    pub edges: SmallVec<[Edge; 2]>,
    /// Rarely runs.
    pub cold: bool,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub target: Block,
    pub args: SmallVec<[Value; 4]>,
}

impl From<Block> for Edge {
    fn from(target: Block) -> Self {
        Self { target, args: SmallVec::new() }
    }
}

/// How a block chooses among its edges.
#[derive(Clone, Debug, Default)]
pub enum Exit {
    /// Takes its one edge.
    Jump,
    /// Takes the first edge if the integer is not 0, and otherwise the second.
    Branch(Value),
    /// Takes the edge whose index the cases give.
    Switch(Value, Arc<Cases<u32>>),
    Return(Option<Value>),
    /// The block's last instruction does not return.
    #[default]
    Unreachable,
}

impl Op {
    /// Replaces each operand by what `map` gives for it.
    pub fn map_operands(&mut self, mut map: impl FnMut(Value) -> Value) {
        match self {
            Self::Leaf(_) | Self::Param | Self::ResumePoint | Self::ResumeValue | Self::Overflow | Self::Get(_) => {}
            Self::Alias(x) | Self::Unary(_, x) | Self::Load(_, x) | Self::Setjmp(x, _) | Self::Set(_, x) => {
                *x = map(*x)
            }
            Self::Binary(_, x, y) | Self::Intrinsic(_, x, y) | Self::Store(_, x, y) => (*x, *y) = (map(*x), map(*y)),
            Self::Select(x, y, z) | Self::Routine(_, [x, y, z]) => (*x, *y, *z) = (map(*x), map(*y), map(*z)),
            Self::Builtin(_, args) => args.iter_mut().flatten().for_each(|x| *x = map(*x)),
            Self::Call(call) => {
                if let Callee::Pointer(x) = &mut call.callee {
                    *x = map(*x);
                }
                call.args.iter_mut().for_each(|x| *x = map(*x));
            }
        }
    }

    /// The operands that say where a load, a store or a copy goes.
    pub fn addresses(&self) -> [Option<Value>; 2] {
        match *self {
            Self::Load(_, address) | Self::Store(_, address, _) => [Some(address), None],
            Self::Builtin(Builtin::Copy { .. } | Builtin::Zero { .. }, addresses) => addresses,
            _ => [None; 2],
        }
    }

    /// Visits each operand, in order.
    pub fn operands(&self, mut visit: impl FnMut(Value)) {
        match self {
            Self::Call(call) => {
                if let Callee::Pointer(x) = call.callee {
                    visit(x);
                }
                call.args.iter().copied().for_each(visit);
            }
            _ => self.clone().map_operands(|x| {
                visit(x);
                x
            }),
        }
    }
}

impl BlockData {
    /// The value that the exit tests or returns.
    pub fn exit_operand(&self) -> Option<Value> {
        match self.exit {
            Exit::Branch(x) | Exit::Switch(x, _) | Exit::Return(Some(x)) => Some(x),
            _ => None,
        }
    }

    /// The values that the edges pass, and then the exit's operand.
    pub fn outgoing_values(&self) -> impl Iterator<Item = Value> {
        self.edges.iter().flat_map(|edge| &edge.args).copied().chain(self.exit_operand())
    }

    /// Replaces the exit by a jump along the edge with this index.
    pub fn always_take(&mut self, edge: usize) {
        self.set_exit(Exit::Jump, [self.edges[edge].clone()]);
    }

    /// Changes the values that the exit and the edges use.
    pub fn map_exit_operands(&mut self, mut map: impl FnMut(Value) -> Value) {
        if let Exit::Branch(x) | Exit::Switch(x, _) | Exit::Return(Some(x)) = &mut self.exit {
            *x = map(*x);
        }
        self.edges.iter_mut().flat_map(|edge| &mut edge.args).for_each(|x| *x = map(*x));
    }

    /// Replaces the exit and all the edges.
    pub fn set_exit(&mut self, exit: Exit, edges: impl IntoIterator<Item = Edge>) {
        self.exit = exit;
        self.edges = edges.into_iter().collect();
    }
}

impl Function {
    /// The operation that gives a value.
    pub fn op(&self, value: Value) -> &Op {
        &self.insts[value].op
    }

    /// The type of a value.
    pub fn ty(&self, value: Value) -> Type {
        self.insts[value].ty
    }

    /// Makes an empty block, which nothing leads to yet.
    pub fn new_block(&mut self) -> Block {
        self.blocks.push(BlockData::default())
    }

    /// Makes an instruction that is in no block yet.
    pub fn make(&mut self, op: Op, ty: Type, site: Site) -> Value {
        self.insts.push(Inst { op, ty, site, redundant: false })
    }

    /// Makes an instruction at the end of a block.
    pub fn append(&mut self, block: Block, op: Op, ty: Type, site: Site) -> Value {
        let value = self.make(op, ty, site);
        self.blocks[block].insts.push(value);
        value
    }

    /// An integer as type `ty`: itself, its low half, or extended with zeros, at the end of a block.
    pub fn append_resized(&mut self, block: Block, value: Value, ty: Type) -> Value {
        if self.ty(value) == ty {
            return value;
        }
        let op = if ty == Type::I64 { Unary::ConvertUnsigned } else { Unary::Convert };
        self.append(block, Op::Unary(op, value), ty, self.any_site())
    }

    /// A site for instructions that cannot fault.
    pub fn any_site(&self) -> Site {
        Site { loc: Loc::default(), frame: OWN_FRAME }
    }

    /// Gives a block a last parameter. The edges into it then need one more argument.
    pub fn add_param(&mut self, block: Block, ty: Type) -> Value {
        let param = self.make(Op::Param, ty, self.any_site());
        self.blocks[block].params.push(param);
        param
    }

    /// The one value that stands for a leaf, so that equal leaves are equal values.
    pub fn leaf(&mut self, leaf: Leaf, ty: Type) -> Value {
        let inst = Inst { op: Op::Leaf(leaf), ty, site: self.any_site(), redundant: false };
        *self.leaves.entry((leaf, ty)).or_insert_with(|| self.insts.push(inst))
    }

    /// The leaf for as many of the low bits as the type has.
    pub fn constant(&mut self, ty: Type, bits: u64) -> Value {
        self.leaf(Leaf::Const(ty.wrap(bits)), ty)
    }

    /// The bits of a value, if it is a constant.
    pub fn as_constant(&self, value: Value) -> Option<u64> {
        match self.op(value) {
            Op::Leaf(Leaf::Const(bits)) => Some(*bits),
            _ => None,
        }
    }

    /// Whether a value is a constant or the address of an object.
    pub fn is_leaf(&self, value: Value) -> bool {
        matches!(self.op(value), Op::Leaf(_))
    }

    /// Whether an instruction has no effect, cannot fault, and depends on its operands alone.
    pub fn is_pure(&self, value: Value) -> bool {
        match *self.op(value) {
            Op::Binary(op, _, divisor) if op.is_division() && !self.ty(value).is_float() => {
                self.as_constant(divisor).is_some_and(|divisor| divisor != 0)
            }
            Op::Unary(..) | Op::Binary(..) | Op::Select(..) | Op::Intrinsic(..) => true,
            _ => false,
        }
    }

    /// Whether an instruction calls a function or a host routine, which costs the registers that are in use.
    pub fn is_call(&self, value: Value) -> bool {
        matches!(self.op(value), Op::Call(_) | Op::Routine(..))
    }

    /// The value that an edge passes for the parameter with this index.
    pub fn argument(&self, (source, edge): Incoming, index: usize) -> Value {
        self.blocks[source].edges[edge].args[index]
    }

    /// The edge, to be changed.
    pub fn edge_mut(&mut self, (source, edge): Incoming) -> &mut Edge {
        &mut self.blocks[source].edges[edge]
    }

    /// The block that defines each value.
    pub fn homes(&self) -> Homes {
        let mut homes = Homes::with_capacity(self.insts.len());
        for (block, data) in &self.blocks {
            data.params.iter().chain(&data.insts).for_each(|&value| homes[value] = Some(block));
        }
        homes
    }

    /// The `I64` whose low half a value is.
    pub fn narrowed_from(&self, value: Value) -> Option<Value> {
        let Op::Unary(Unary::Convert, wide) = *self.op(value) else { return None };
        (self.ty(value) == Type::I32 && self.ty(wide) == Type::I64).then_some(wide)
    }

    /// The number of a block's instructions, without those that only take the low half of a value.
    pub fn cost(&self, block: &BlockData) -> usize {
        block.insts.iter().filter(|&&value| self.narrowed_from(value).is_none()).count()
    }

    /// The number of instructions and branches.
    pub fn size(&self) -> usize {
        self.blocks.values().map(|block| self.cost(block) + block.edges.len().saturating_sub(1)).sum()
    }

    /// Whether any stack object is left after scalar replacement.
    pub fn uses_slots(&self) -> bool {
        let mut found = false;
        let mut look = |value| found |= matches!(self.op(value), Op::Leaf(Leaf::Stack(..)));
        for data in self.blocks.values().take_while(|_| !self.slots.is_empty()) {
            data.insts.iter().for_each(|&value| self.op(value).operands(&mut look));
            data.outgoing_values().for_each(&mut look);
        }
        found
    }

    /// Follows aliases.
    pub fn resolve(&self, mut value: Value) -> Value {
        while let Op::Alias(other) = self.op(value) {
            value = *other;
        }
        value
    }

    /// Takes aliases out of an instruction's operands.
    pub fn resolve_operands(&mut self, value: Value) {
        let mut op = std::mem::replace(&mut self.insts[value].op, Op::Param);
        op.map_operands(|x| self.resolve(x));
        self.insts[value].op = op;
    }

    /// Takes aliases out of the blocks, and out of every operand.
    pub fn resolve_aliases(&mut self) {
        for index in 0..self.blocks.len() {
            let block = Block::new(index);
            let mut insts = std::mem::take(&mut self.blocks[block].insts);
            insts.retain(|&value| !matches!(self.op(value), Op::Alias(_)));
            insts.iter().for_each(|&value| self.resolve_operands(value));
            self.blocks[block].insts = insts;
            self.resolve_exit(block);
        }
    }

    /// Takes aliases out of a block's exit and edges.
    pub fn resolve_exit(&mut self, block: Block) {
        self.blocks[block].map_exit_operands(|mut x| {
            while let Op::Alias(other) = self.insts[x].op {
                x = other;
            }
            x
        });
    }

    /// The functions and places that a site lies in, innermost first.
    pub fn call_chain(&self, site: Site) -> impl Iterator<Item = (FuncId, Loc)> {
        let sites = std::iter::successors(Some(site), |site| self.frames[site.frame].called_from);
        sites.map(|site| (self.frames[site.frame].function, site.loc))
    }
}
