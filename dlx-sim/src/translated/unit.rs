//! A unit's control flow as a Cranelift function.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, Function, InstBuilder, JumpTableData, MemFlagsData, SigRef, Signature, SourceLoc, Type,
    UserFuncName, Value,
};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use tandem_dlx::abi::LINK;
use tandem_dlx::isa::{Inst, Op};
use tandem_host::Backend;

use super::flow::{self, ALL, Exit, Flow, Node};
use super::host_code::{Annex, ENTRIES};
use super::registers::{Known, cell_offset};
use super::{Environment, NEEDS_STEP};

pub struct Builder<'a, 'function> {
    pub environment: &'a Environment<'a>,
    pub ir: &'a mut FunctionBuilder<'function>,
    /// One for each integer register.
    pub variables: [Variable; 32],
    pub known: Known,
    flow: &'a Flow,
    /// For each word that is a leader.
    blocks: Vec<Option<Block>>,
    /// Takes an address anywhere in the code.
    dispatch: Block,
    callee: SigRef,
    exits: Vec<ColdExit>,
    /// Takes a result to return.
    unwind: Block,
}

/// A block that saves some registers and returns a constant. Such blocks are filled in last.
struct ColdExit {
    block: Block,
    saved: Vec<(u8, Value)>,
    result: i64,
}

/// A unit takes the address to start at.
fn unit_signature() -> Signature {
    Signature { params: vec![AbiParam::new(I32)], returns: vec![AbiParam::new(I64)], call_conv: CallConv::Tail }
}

/// Builds a function with one parameter, which `body` is given.
fn function(backend: &Backend, signature: Signature, body: impl FnOnce(&mut FunctionBuilder<'_>, Value)) -> Function {
    let mut function = Function::with_name_signature(UserFuncName::default(), signature);
    let mut context = FunctionBuilderContext::new();
    let mut ir = FunctionBuilder::new(&mut function, &mut context);
    let entry = ir.create_block();
    ir.append_block_params_for_function_params(entry);
    ir.switch_to_block(entry);
    ir.seal_block(entry);
    let param = ir.block_params(entry)[0];
    body(&mut ir, param);
    ir.seal_all_blocks();
    ir.finalize(backend.frontend_config());
    function
}

/// Takes the annex, and calls the unit that it names.
pub fn gate(backend: &Backend) -> Function {
    let signature = Signature { params: vec![AbiParam::new(I64)], returns: Vec::new(), call_conv: CallConv::SystemV };
    function(backend, signature, |ir, annex| {
        let callee = ir.import_signature(unit_signature());
        let flags = MemFlagsData::trusted();
        let address = ir.ins().load(I32, flags, annex, offset_of!(Annex, cpu.dpc) as i32);
        let entry = ir.ins().load(I64, flags, annex, offset_of!(Annex, entry) as i32);
        let call = ir.ins().call_indirect(callee, entry, &[address]);
        let result = ir.inst_results(call)[0];
        ir.ins().store(flags, result, annex, offset_of!(Annex, result) as i32);
        ir.ins().return_(&[]);
    })
}

/// Stands for code that is not translated.
pub fn absent(backend: &Backend) -> Function {
    function(backend, unit_signature(), |ir, address| {
        let next = ir.ins().uextend(I64, address);
        ir.ins().return_(&[next]);
    })
}

fn block_taking(ir: &mut FunctionBuilder<'_>, ty: Type) -> Block {
    let block = ir.create_block();
    ir.append_block_param(block, ty);
    block
}

pub fn translate(environment: &Environment<'_>, flow: &Flow) -> Function {
    function(&environment.backend, unit_signature(), |ir, address| {
        let facts = flow.words.clone().filter_map(|word| flow.facts(word));
        let mut builder = Builder {
            environment,
            variables: std::array::from_fn(|_| ir.declare_var(I32)),
            known: Known::default(),
            flow,
            blocks: facts.map(|facts| facts.is_leader.then(|| ir.create_block())).collect(),
            dispatch: block_taking(ir, I32),
            callee: ir.import_signature(unit_signature()),
            exits: Vec::new(),
            unwind: block_taking(ir, I64),
            ir,
        };
        builder.entry(address);
        builder.dispatch();
        flow.words.clone().for_each(|word| builder.run_from(word));
        builder.cold_blocks();
    })
}

impl Builder<'_, '_> {
    pub fn word(&mut self, value: u32) -> Value {
        self.ir.ins().iconst(I32, i64::from(value))
    }

    pub fn compare(&mut self, condition: IntCC, x: Value, y: u32) -> Value {
        let y = self.word(y);
        self.ir.ins().icmp(condition, x, y)
    }

    /// The host address of guest address 0.
    pub fn base(&mut self) -> Value {
        *self.known.base.get_or_insert_with(|| self.ir.ins().get_pinned_reg(I64))
    }

    pub fn load_annex(&mut self, ty: Type, offset: usize) -> Value {
        let base = self.base();
        self.ir.ins().load(ty, MemFlagsData::trusted(), base, self.environment.annex + offset as i32)
    }

    pub fn store_annex(&mut self, value: Value, offset: usize) {
        let base = self.base();
        self.ir.ins().store(MemFlagsData::trusted(), value, base, self.environment.annex + offset as i32);
    }

    /// A signal in the host code that follows is reported at this word.
    pub fn mark(&mut self, word: usize) {
        self.ir.set_srcloc(SourceLoc::new(word as u32));
    }

    fn block_at(&self, word: usize) -> Option<Block> {
        *self.blocks.get(word.wrapping_sub(self.flow.words.start))?
    }

    /// Goes on in a block to which the only way has been made, so that the variables keep their very values.
    fn continue_in(&mut self, block: Block) {
        self.ir.seal_block(block);
        self.ir.switch_to_block(block);
    }

    fn branch_if(&mut self, condition: Value, taken: Block, args: &[BlockArg]) {
        let next = self.ir.create_block();
        self.ir.ins().brif(condition, taken, args, next, &[]);
        self.continue_in(next);
    }

    fn exit(&mut self, saved: Vec<(u8, Value)>, result: i64) -> Block {
        let block = self.ir.create_block();
        self.exits.push(ColdExit { block, saved, result });
        block
    }

    /// If `condition` holds the instruction faults, which `Cpu::step` then finds again. It needs only the operands.
    pub fn fault_if(&mut self, condition: Value, word: usize, inst: Inst) {
        let operands = self.unsaved(flow::registers(inst).0);
        let exit = self.exit(operands, NEEDS_STEP + 4 * word as i64);
        self.branch_if(condition, exit, &[]);
    }

    fn cold_blocks(&mut self) {
        for ColdExit { block, saved, result } in std::mem::take(&mut self.exits) {
            self.ir.switch_to_block(block);
            self.ir.set_cold_block(block);
            self.known = Known::default();
            saved.into_iter().for_each(|(register, value)| self.store_annex(value, cell_offset(register)));
            let result = self.ir.ins().iconst(I64, result);
            self.ir.ins().jump(self.unwind, &[result.into()]);
        }
        self.ir.switch_to_block(self.unwind);
        self.ir.set_cold_block(self.unwind);
        let result = self.ir.block_params(self.unwind)[0];
        self.ir.ins().return_(&[result]);
    }

    /// The host function for an aligned address within the code.
    fn entry_for(&mut self, address: Value) -> Value {
        if let Some(address) = self.constant(address) {
            return self.load_annex(I64, ENTRIES + 2 * address as usize);
        }
        let base = self.base();
        let offset = self.ir.ins().uextend(I64, address);
        let one = self.word(1);
        let offset = self.ir.ins().ishl(offset, one);
        let slot = self.ir.ins().iadd(base, offset);
        self.ir.ins().load(I64, MemFlagsData::trusted(), slot, self.environment.annex + ENTRIES as i32)
    }

    /// The start of the function. It unwinds if the host's stack is deep, and else goes to `address`.
    fn entry(&mut self, address: Value) {
        let first = self.flow.words.start;
        self.mark(first);
        if self.flow.has_calls() {
            let pointer = self.ir.ins().get_stack_pointer(I64);
            let limit = self.load_annex(I64, offset_of!(Annex, stack_limit));
            let is_deep = self.ir.ins().icmp(IntCC::UnsignedLessThan, pointer, limit);
            let too_deep = self.ir.create_block();
            let next = self.ir.create_block();
            self.ir.ins().brif(is_deep, too_deep, &[], next, &[]);

            self.continue_in(too_deep);
            self.ir.set_cold_block(too_deep);
            let wide = self.ir.ins().uextend(I64, address);
            self.ir.ins().jump(self.unwind, &[wide.into()]);
            self.continue_in(next);
        }
        let is_elsewhere = self.compare(IntCC::NotEqual, address, 4 * first as u32);
        self.branch_if(is_elsewhere, self.dispatch, &[address.into()]);
        self.go_to(first, None);
    }

    /// Fills the block that takes an address: a table leads to a door for each entry, or out of the unit.
    fn dispatch(&mut self) {
        let flow = self.flow;
        self.ir.switch_to_block(self.dispatch);
        if !flow.words.clone().any(|word| flow.node(word).exit == Exit::Indirect) {
            self.ir.set_cold_block(self.dispatch);
        }
        let address = self.ir.block_params(self.dispatch)[0];
        let start = self.word(4 * flow.words.start as u32);
        let offset = self.ir.ins().isub(address, start);
        let two = self.word(2);
        let index = self.ir.ins().ushr(offset, two);

        let is_entry = |word| flow.facts(word).is_some_and(|facts| facts.is_entry);
        let doors: Vec<_> = flow.words.clone().map(|word| is_entry(word).then(|| self.ir.create_block())).collect();
        let outside = self.ir.create_block();
        let dfg = &mut self.ir.func.dfg;
        let targets: Vec<_> = doors.iter().map(|door| dfg.block_call(door.unwrap_or(outside), &[])).collect();
        let table = JumpTableData::new(dfg.block_call(outside, &[]), &targets);
        let table = self.ir.create_jump_table(table);
        self.ir.ins().br_table(index, table);

        for (word, door) in flow.words.clone().zip(doors) {
            let Some(door) = door else { continue };
            self.continue_in(door);
            self.known = Known::default();
            self.go_to(word, None);
        }
        self.continue_in(outside);
        self.known = Known::default();
        self.go_outside(address);
    }

    fn go_outside(&mut self, address: Value) {
        let entry = self.entry_for(address);
        self.ir.ins().return_call_indirect(self.callee, entry, &[address]);
    }

    /// Goes to a leader, or to a word in another unit or past the end, if `condition` is `None` or holds.
    fn go_to(&mut self, word: usize, condition: Option<Value>) {
        let facts = self.flow.facts(word);
        self.flush(facts.map_or(ALL, |facts| facts.observed));
        let (block, args) = match facts.zip(self.block_at(word)) {
            Some((facts, block)) => {
                self.hold(facts.carried);
                (block, Vec::new())
            }
            None if word >= self.environment.code.len() => (self.exit(Vec::new(), 4 * word as i64), Vec::new()),
            None if condition.is_none() => {
                let address = self.word(4 * word as u32);
                return self.go_outside(address);
            }
            None => (self.dispatch, vec![self.word(4 * word as u32).into()]),
        };
        match condition {
            Some(condition) => self.branch_if(condition, block, &args),
            None => _ = self.ir.ins().jump(block, &args),
        }
    }

    /// If the word is a leader, translates from there up to the next.
    fn run_from(&mut self, mut word: usize) {
        let Some((block, facts)) = self.block_at(word).zip(self.flow.facts(word)) else { return };
        self.ir.switch_to_block(block);
        self.known = Known::holding(facts.carried);
        self.mark(word);
        loop {
            let node = self.flow.node(word);
            match node.exit {
                Exit::Next => self.instruction(word, node.inst),
                Exit::Step => {
                    self.flush(ALL);
                    let result = self.ir.ins().iconst(I64, NEEDS_STEP + 4 * word as i64);
                    self.ir.ins().jump(self.unwind, &[result.into()]);
                    return;
                }
                Exit::Branch(target) => {
                    let taken = match node.inst.op {
                        Op::BranchFlag(when) => self.test_flag(when),
                        op => self.test(node.inst.rs1, op == Op::Branch(true)),
                    };
                    self.instruction(word + 1, node.delayed);
                    self.go_to(target, Some(taken));
                }
                Exit::Jump(target) => {
                    self.instruction(word + 1, node.delayed);
                    return self.go_to(target, None);
                }
                Exit::Call(_) | Exit::Indirect | Exit::Return => return self.far_jump(word, node),
            }
            word = node.next;
            if self.flow.facts(word).is_none_or(|facts| facts.is_leader) {
                return self.go_to(word, None);
            }
        }
    }

    /// A call, or a jump through a register.
    fn far_jump(&mut self, word: usize, node: Node) {
        let address = match node.exit {
            Exit::Call(Some(target)) => self.word(4 * target as u32),
            _ => self.checked_target(word, node),
        };
        if let Exit::Call(_) = node.exit {
            let link = self.word(4 * node.next as u32);
            self.set(LINK, link);
        }
        self.instruction(word + 1, node.delayed);
        self.flush(ALL);
        match node.exit {
            Exit::Indirect => _ = self.ir.ins().jump(self.dispatch, &[address.into()]),
            Exit::Return => {
                let next = self.ir.ins().uextend(I64, address);
                self.ir.ins().return_(&[next]);
            }
            _ => {
                let entry = self.entry_for(address);
                let call = self.ir.ins().call_indirect(self.callee, entry, &[address]);
                let next = self.ir.inst_results(call)[0];
                let expected = self.ir.ins().iconst(I64, 4 * node.next as i64);
                let departs = self.ir.ins().icmp(IntCC::NotEqual, next, expected);
                self.branch_if(departs, self.unwind, &[next.into()]);
                self.known = Known::default();
                self.go_to(node.next, None);
            }
        }
    }

    /// The target of a jump through a register. `Cpu::step` takes one to address 0, and one that would index the
    /// table of entries with what is not a word of the code.
    fn checked_target(&mut self, word: usize, node: Node) -> Value {
        let address = self.get(node.inst.rs1);
        let is_wild = if node.exit == Exit::Return {
            self.compare(IntCC::Equal, address, 0)
        } else {
            let (four, two) = (self.word(4), self.word(2));
            let lowered = self.ir.ins().isub(address, four);
            let index = self.ir.ins().rotr(lowered, two);
            self.compare(IntCC::UnsignedGreaterThanOrEqual, index, self.environment.code.len() as u32 - 1)
        };
        self.flush(ALL);
        let exit = self.exit(Vec::new(), NEEDS_STEP + 4 * word as i64);
        self.branch_if(is_wild, exit, &[]);
        address
    }
}
