//! A function's graph to Cranelift IR. Both are in SSA form with block parameters, so the two match block for block.

mod addresses;
mod arithmetic;
mod calls;
mod memory;
mod stack;

use std::mem::offset_of;
use std::sync::Arc;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::immediates::{Ieee32, Ieee64};
use cranelift_codegen::ir::{self, BlockArg, InstBuilder, MemFlagsData, TrapCode, types};
use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tandem_midend::Optimiser;
use tandem_midend::cminor::Program;
use tandem_midend::ops::Binary;
use tandem_midend::ssa::{self, Block, ENTRY, Edge, Exit, Graph, Leaf, OWN_FRAME, Op, Site, Value};
use tandem_midend::value::{Signature, Type};

use self::addresses::Pointers;
pub use self::calls::adapter;
use self::calls::{Imports, host_signature};
use self::stack::DataStack;
use crate::artifact::{Place, Tier};
use crate::compile::Mode;
use crate::context::Context;
use crate::outline::{Outline, SignatureKey};

const ILLEGAL: TrapCode = TrapCode::unwrap_user(1);
pub const OUT_OF_FUEL: TrapCode = TrapCode::unwrap_user(2);

/// What the translation of every function of a program needs.
pub struct Environment {
    pub program: Arc<Program>,
    pub mode: Mode,
    pub optimiser: Option<Optimiser>,
    signatures: FxHashMap<Signature, SignatureKey>,
}

impl Environment {
    pub fn new(program: Arc<Program>, outline: &Outline, mode: Mode) -> Self {
        let optimiser = mode.options.optimise.then(|| Optimiser::new(program.clone(), mode.options.check_passes));
        Self { program, mode, optimiser, signatures: outline.signatures.iter().cloned().zip(1..).collect() }
    }
}

fn host_type(ty: Type) -> ir::Type {
    match ty {
        Type::I32 => types::I32,
        Type::I64 => types::I64,
        Type::F32 => types::F32,
        Type::F64 => types::F64,
    }
}

/// Gives the Cranelift function, and the places that its source locations index. Place 0 is the function's head.
pub fn function(environment: &Environment, source: &ssa::Function, tier: Tier) -> (ir::Function, Vec<Place>) {
    let mut function =
        ir::Function::with_name_signature(ir::UserFuncName::default(), host_signature(&source.signature));
    let graph = Graph::observe(source);
    let mut translator = Translator {
        environment,
        source,
        cursor: FuncCursor::new(&mut function),
        values: SecondaryMap::with_capacity(source.insts.len()),
        blocks: SecondaryMap::with_capacity(source.blocks.len()),
        pointers: Pointers::of(environment, source, &graph),
        wide: SecondaryMap::new(),
        signed: FxHashMap::default(),
        imports: Imports::default(),
        stack: DataStack::default(),
        places: Vec::new(),
        place_indices: FxHashMap::default(),
    };
    let head = environment.program.functions[source.frames[OWN_FRAME].function].loc;
    translator.move_to(Site { loc: head, frame: OWN_FRAME });
    for &block in &graph.order {
        let host = translator.cursor.func.dfg.make_block();
        translator.blocks[block] = host.into();
        for &param in &source.blocks[block].params {
            let ty =
                if translator.pointers.is_wide_param(block, param) { types::I64 } else { host_type(source.ty(param)) };
            translator.cursor.func.dfg.append_block_param(host, ty);
        }
    }
    for &block in &graph.order {
        let heads_loop =
            graph.predecessors[block].iter().any(|&(from, _)| graph.position(from) >= graph.position(block));
        translator.block(block, tier == Tier::Quick && (block == ENTRY || heads_loop));
    }
    translator.longjmp_handler();
    let places = translator.places;
    (function, places)
}

struct Translator<'a> {
    environment: &'a Environment,
    source: &'a ssa::Function,
    cursor: FuncCursor<'a>,
    /// A comparison is kept as Cranelift's 8-bit truth value.
    values: SecondaryMap<Value, PackedOption<ir::Value>>,
    blocks: SecondaryMap<Block, PackedOption<ir::Block>>,
    pointers: Pointers,
    /// The zero-extended form of those pointers that have one.
    wide: SecondaryMap<Value, PackedOption<ir::Value>>,
    /// The sign-extended form of an index, within one block.
    signed: FxHashMap<(Value, ir::Block), ir::Value>,
    imports: Imports,
    stack: DataStack,
    places: Vec<Place>,
    place_indices: FxHashMap<Site, u32>,
}

impl<'a> Translator<'a> {
    fn ins(&mut self) -> ir::InsertBuilder<'_, &mut FuncCursor<'a>> {
        self.cursor.ins()
    }

    fn place(&mut self, site: Site) -> u32 {
        if let Some(&index) = self.place_indices.get(&site) {
            return index;
        }
        let frame = self.source.frames[site.frame];
        let caller = frame.called_from.map(|site| self.place(site));
        let library = self.environment.program.functions[frame.function].traits.library;
        self.places.push(Place { function: frame.function.as_u32(), loc: site.loc.0, library, caller });
        self.place_indices.insert(site, self.places.len() as u32 - 1);
        self.places.len() as u32 - 1
    }

    /// Attributes the instructions that follow to `site`.
    fn move_to(&mut self, site: Site) {
        let index = self.place(site);
        self.cursor.set_srcloc(ir::SourceLoc::new(index));
    }

    fn start(&mut self, block: ir::Block, cold: bool) {
        self.cursor.func.layout.append_block(block);
        self.cursor.goto_bottom(block);
        if cold {
            self.cursor.func.layout.set_cold(block);
        }
    }

    fn is_cold(&self) -> bool {
        self.cursor.current_block().is_some_and(|block| self.cursor.func.layout.is_cold(block))
    }

    fn new_block<const N: usize>(&mut self, params: [ir::Type; N]) -> (ir::Block, [ir::Value; N]) {
        let dfg = &mut self.cursor.func.dfg;
        let block = dfg.make_block();
        (block, params.map(|ty| dfg.append_block_param(block, ty)))
    }

    fn int(&mut self, ty: ir::Type, bits: u64) -> ir::Value {
        self.ins().iconst(ty, (bits & (u64::MAX >> (64 - ty.bits()))) as i64)
    }

    fn value(&mut self, value: Value) -> ir::Value {
        let ty = self.source.ty(value);
        match *self.source.op(value) {
            Op::Leaf(Leaf::Const(bits)) => match ty {
                Type::F32 => self.ins().f32const(Ieee32::with_bits(bits as u32)),
                Type::F64 => self.ins().f64const(Ieee64::with_bits(bits)),
                Type::I32 | Type::I64 => self.int(host_type(ty), bits),
            },
            Op::Leaf(Leaf::Global(global, offset)) => {
                self.int(host_type(ty), self.environment.program.globals[global].address.wrapping_add(offset).into())
            }
            Op::Leaf(Leaf::Stack(slot, offset)) => {
                let address = self.below_entry(self.source.slots[slot].depth.wrapping_sub(offset));
                if ty == Type::I64 { self.ins().uextend(types::I64, address) } else { address }
            }
            Op::Binary(Binary::Compare(_), ..) => {
                let truth = self.values[value].unwrap();
                self.ins().uextend(types::I32, truth)
            }
            _ => self.values[value].unwrap(),
        }
    }

    /// An integer of any width that is 0 exactly if `value` is.
    fn condition(&mut self, value: Value) -> ir::Value {
        self.values[value].expand().unwrap_or_else(|| self.value(value))
    }

    fn trap_if(&mut self, relation: IntCC, x: ir::Value, y: u64, code: TrapCode) {
        let y = self.int(self.cursor.func.dfg.value_type(x), y);
        let holds = self.ins().icmp(relation, x, y);
        self.ins().trapnz(holds, code);
    }

    /// Traps without ending the block.
    fn trap(&mut self, code: TrapCode) {
        let always = self.int(types::I32, 1);
        self.ins().trapnz(always, code);
    }

    fn load_context(&mut self, ty: ir::Type, offset: usize) -> ir::Value {
        let context = self.context();
        self.ins().load(ty, MemFlagsData::trusted(), context, offset as i32)
    }

    fn store_context(&mut self, offset: usize, value: ir::Value) {
        let context = self.context();
        self.ins().store(MemFlagsData::trusted(), value, context, offset as i32);
    }

    fn block(&mut self, block: Block, counts_heat: bool) {
        let data = &self.source.blocks[block];
        self.start(self.blocks[block].unwrap(), data.cold && block != ENTRY);
        for (index, &param) in data.params.iter().enumerate() {
            self.define(param, self.cursor.func.dfg.block_params(self.blocks[block].unwrap())[index]);
        }
        if block == ENTRY {
            self.enter_function();
        }
        if counts_heat {
            self.count_heat();
        }
        if self.environment.mode.metered {
            let (fuel, cost) = (
                self.load_context(types::I64, offset_of!(Context, fuel)),
                self.int(types::I64, data.insts.len() as u64 + 1),
            );
            let left = self.ins().isub(fuel, cost);
            self.store_context(offset_of!(Context, fuel), left);
            self.trap_if(IntCC::SignedLessThan, left, 0, OUT_OF_FUEL);
        }
        for &value in &data.insts {
            self.instruction(value).into_iter().for_each(|host| self.define(value, host));
        }
        match &data.exit {
            Exit::Jump => {
                let (target, args) = self.edge(&data.edges[0]);
                self.ins().jump(target, &args);
            }
            Exit::Branch(condition) => {
                let (then, otherwise) = (self.edge(&data.edges[0]), self.edge(&data.edges[1]));
                let condition = self.condition(*condition);
                self.ins().brif(condition, then.0, &then.1, otherwise.0, &otherwise.1);
            }
            Exit::Switch(index, cases) => {
                let edges: Vec<_> = data.edges.iter().map(|edge| self.edge(edge)).collect();
                let len = cases.ranges.last().map_or(0, |case| case.high + 1);
                let mut call = |edge: u32| {
                    let (target, args) = &edges[edge as usize];
                    self.cursor.func.dfg.block_call(*target, args)
                };
                let entries: Vec<_> = (0..len).map(|value| call(cases.target(value))).collect();
                let table = ir::JumpTableData::new(call(cases.default), &entries);
                let (table, index) = (self.cursor.func.create_jump_table(table), self.value(*index));
                self.ins().br_table(index, table);
            }
            Exit::Return(value) => {
                let value = value.map(|value| self.value(value));
                self.leave_function();
                self.ins().return_(value.as_slice());
            }
            Exit::Unreachable => drop(self.ins().trap(ILLEGAL)),
        }
    }

    fn edge(&mut self, edge: &Edge) -> (ir::Block, SmallVec<[BlockArg; 8]>) {
        let passed = edge.args.iter().zip(&self.source.blocks[edge.target].params);
        let args = passed
            .map(|(&arg, &param)| if self.pointers.wide.contains(param) { self.widened(arg) } else { self.value(arg) });
        let args = args.map(BlockArg::Value).collect();
        (self.blocks[edge.target].unwrap(), args)
    }

    fn instruction(&mut self, value: Value) -> Option<ir::Value> {
        let inst = &self.source.insts[value];
        let may_stop = match inst.op {
            Op::Unary(..) | Op::Select(..) | Op::Intrinsic(..) => false,
            Op::Binary(op, ..) => op.is_division(),
            _ => true,
        };
        // Other instructions keep the place before theirs, which is right for a load that Cranelift merges into them.
        if may_stop {
            self.move_to(inst.site);
        }
        match inst.op {
            Op::Unary(op, x) => Some(self.unary(op, x, inst.ty)),
            Op::Binary(op, x, y) => Some(self.binary(op, x, y)),
            Op::Select(condition, x, y) => {
                let (condition, x, y) = (self.condition(condition), self.value(x), self.value(y));
                Some(self.ins().select(condition, x, y))
            }
            Op::Intrinsic(intrinsic, x, y) => Some(self.intrinsic(intrinsic, x, y)),
            Op::Routine(routine, args) => {
                let args = args.map(|arg| self.value(arg));
                Some(self.routine(routine, args))
            }
            Op::Overflow => {
                self.trap(TrapCode::STACK_OVERFLOW);
                None
            }
            Op::Load(access, address) => Some(self.load(access.chunk, address, self.pointers.wide.contains(value))),
            Op::Store(access, address, value) => {
                self.store(access.chunk, address, value);
                None
            }
            Op::Call(ref call) => self.call(call),
            Op::Builtin(builtin, args) => self.builtin(builtin, args),
            Op::Setjmp(buffer, point) => {
                self.setjmp(buffer, point);
                None
            }
            Op::ResumePoint => self.stack.resumption.map(|resumption| resumption.point),
            Op::ResumeValue => self.stack.resumption.map(|resumption| resumption.value),
            Op::Leaf(_) | Op::Param | Op::Alias(_) | Op::Get(_) | Op::Set(..) => unreachable!("{value} is in a block"),
        }
    }
}
