//! One walk down the dominator tree that folds and rewrites each instruction, reuses an equal one from above, and
//! decides the branches whose condition is known.

mod calls;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::Optimiser;
use crate::ops::{Binary, Chunk, Relation};
use crate::ssa::{Block, ENTRY, Exit, Function, Graph, Leaf, Op, Site, Value};
use crate::value::Type;

/// How many rewrites may be in progress, one within the other.
const MAX_NESTING: u32 = 12;

/// The state of the walk. Its identities are in `rewrite`.
pub struct Simplifier<'a> {
    pub optimiser: &'a Optimiser,
    pub function: &'a mut Function,
    graph: &'a Graph,
    /// The latest instruction for each computation. It serves wherever its block dominates.
    available: FxHashMap<(Op, Type), (Value, Block)>,
    /// For a value that was branched on: the block that the branch led to, and whether the value was true. That holds
    /// in every block that this one dominates.
    tested: SecondaryMap<Value, Option<(Block, bool)>>,
    block: Block,
    site: Site,
    /// How many rewrites are in progress, one within the other.
    nesting: u32,
}

/// It does not keep track of its changes, and always says that there were some.
pub fn simplify(optimiser: &Optimiser, function: &mut Function) -> bool {
    let graph = Graph::of(function);
    let mut simplifier = Simplifier {
        optimiser,
        graph: &graph,
        available: FxHashMap::with_capacity_and_hasher(function.size() / 2, Default::default()),
        tested: SecondaryMap::new(),
        block: ENTRY,
        site: function.any_site(),
        nesting: 0,
        function,
    };
    for block in graph.dominator_order() {
        simplifier.block(block);
    }
    true
}

impl Simplifier<'_> {
    fn block(&mut self, block: Block) {
        self.block = block;
        if let [(source, _)] = self.graph.predecessors[block][..]
            && let Exit::Branch(condition) = self.function.blocks[source].exit
        {
            let truth = self.function.blocks[source].edges[0].target == block;
            self.tested[condition] = Some((block, truth));
        }
        let insts = std::mem::take(&mut self.function.blocks[block].insts);
        self.function.blocks[block].insts.reserve(insts.len());
        for value in insts {
            self.function.resolve_operands(value);
            self.site = self.function.insts[value].site;
            match self.instruction(value) {
                Some(better) => self.function.insts[value].op = Op::Alias(better),
                None => self.function.blocks[block].insts.push(value),
            }
        }
        self.function.resolve_exit(block);
        self.exit();
    }

    /// The value that makes an instruction unnecessary.
    fn instruction(&mut self, value: Value) -> Option<Value> {
        let op = self.function.op(value);
        let ty = self.function.ty(value);
        match *op {
            Op::Unary(..) | Op::Binary(..) | Op::Select(..) | Op::Intrinsic(..) => {
                let op = op.clone();
                self.rewrite(&op, ty).or_else(|| self.reuse(op, ty, value))
            }
            Op::Load(access, address) if !access.volatile => self.read_constant(access.chunk, address),
            Op::Store(access, address, stored) => {
                let stored = self.unnarrowed(stored, access.chunk.size());
                self.function.insts[value].op = Op::Store(access, address, stored);
                None
            }
            Op::Call(ref call) => self.call(value, (**call).clone()),
            Op::Routine(routine, args) => self.routine(routine, args),
            _ => None,
        }
    }

    /// An equal instruction from above. If there is none, `value` serves from now on.
    fn reuse(&mut self, op: Op, ty: Type, value: Value) -> Option<Value> {
        let (earlier, home) = self.available.entry((op, ty)).or_insert((value, self.block));
        if !self.graph.dominates(*home, self.block) {
            *earlier = value;
            *home = self.block;
        }
        (*earlier != value).then_some(*earlier)
    }

    /// The simplest value for a computation, with any new instructions added to the block.
    pub fn make(&mut self, op: Op, ty: Type) -> Value {
        self.nesting += 1;
        let rewritten = if self.nesting < MAX_NESTING { self.rewrite(&op, ty) } else { None };
        self.nesting -= 1;
        if let Some(simpler) = rewritten {
            return simpler;
        }
        let about_to_be_made = self.function.insts.next_key();
        self.reuse(op.clone(), ty, about_to_be_made).unwrap_or_else(|| self.emit(op, ty))
    }

    fn emit(&mut self, op: Op, ty: Type) -> Value {
        self.function.append(self.block, op, ty, self.site)
    }

    /// Whether a condition is known to be true or false here.
    pub fn truth(&self, condition: Value) -> Option<bool> {
        match *self.function.op(condition) {
            Op::Leaf(Leaf::Const(bits)) => Some(bits != 0),
            Op::Leaf(address) if self.is_within_object(address, 0) => Some(true),
            _ => {
                let (known_from, truth) = self.tested[condition]?;
                self.graph.dominates(known_from, self.block).then_some(truth)
            }
        }
    }

    /// A simpler condition, and whether it is the opposite.
    pub fn strip_condition(&self, mut condition: Value) -> (Value, bool) {
        let mut opposite = false;
        while let Op::Binary(Binary::Compare(relation @ (Relation::Eq | Relation::Ne)), x, y) =
            *self.function.op(condition)
            && !self.function.ty(x).is_float()
            && self.function.as_constant(y) == Some(0)
        {
            condition = x;
            opposite ^= relation == Relation::Eq;
        }
        (condition, opposite)
    }

    /// Simplifies the block's condition, and makes a jump of an exit whose way is known.
    fn exit(&mut self) {
        let chosen = match self.function.blocks[self.block].exit {
            Exit::Branch(condition) => {
                let (condition, opposite) = self.strip_condition(condition);
                let truth = self.truth(condition);
                let data = &mut self.function.blocks[self.block];
                data.exit = Exit::Branch(condition);
                if opposite {
                    data.edges.swap(0, 1);
                }
                let (then, otherwise) = (&data.edges[0], &data.edges[1]);
                match truth {
                    Some(truth) => Some(if truth { 0 } else { 1 }),
                    None => (then.target == otherwise.target && then.args == otherwise.args).then_some(0),
                }
            }
            Exit::Switch(value, ref cases) => self.function.as_constant(value).map(|bits| cases.target(bits) as usize),
            _ => None,
        };
        if let Some(index) = chosen {
            self.function.blocks[self.block].always_take(index);
        }
    }

    /// The bytes from an address in read-only memory to the end of its object, as far as they are initialised.
    fn constant_bytes(&self, address: Value) -> Option<&[u8]> {
        let Op::Leaf(Leaf::Global(global, offset)) = *self.function.op(address) else { return None };
        let memory = &self.optimiser.program.memory;
        let global = &self.optimiser.program.globals[global];
        if !memory.map.constants.contains(&global.address) {
            return None;
        }
        let start = global.address - memory.map.constants.start;
        let end = memory.constants.len().min((start + global.size) as usize);
        memory.constants.get(start as usize + offset as usize..end)
    }

    /// The value of a load, if it reads a constant object.
    fn read_constant(&mut self, chunk: Chunk, address: Value) -> Option<Value> {
        let bytes = self.constant_bytes(address)?.get(..chunk.size() as usize)?;
        let bits = self.optimiser.program.memory.map.byte_order.read(bytes);
        Some(self.function.constant(chunk.ty(), chunk.normalise(bits)))
    }
}
