//! A unit's control flow as a Cranelift function.

use std::mem::offset_of;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, Function, InstBuilder, JumpTableData, MemFlagsData, SigRef, Signature, SourceLoc, Type,
    UserFuncName, Value,
};
use cranelift_codegen::isa::CallConv;
use tandem_dlx::abi::LINK;
use tandem_dlx::isa::{Inst, Op};

use super::flow::{self, ALL, Exit, Flow, Node};
use super::host_code::{Annex, ENTRIES};
use super::registers::{Known, cell_offset};
use super::{Environment, NEEDS_STEP};

pub struct Builder<'a> {
    pub environment: &'a Environment<'a>,
    pub cursor: FuncCursor<'a>,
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

fn function(signature: Signature, body: impl FnOnce(FuncCursor<'_>, Value)) -> Function {
    let ty = signature.params[0].value_type;
    let mut function = Function::with_name_signature(UserFuncName::default(), signature);
    let entry = function.dfg.make_block();
    let param = function.dfg.append_block_param(entry, ty);
    function.layout.append_block(entry);
    body(FuncCursor::new(&mut function).at_bottom(entry), param);
    function
}

/// Takes the annex, and calls the unit that it names.
pub fn gate() -> Function {
    let signature = Signature { params: vec![AbiParam::new(I64)], returns: Vec::new(), call_conv: CallConv::SystemV };
    function(signature, |mut cursor, annex| {
        let (callee, flags) = (cursor.func.import_signature(unit_signature()), MemFlagsData::trusted());
        let address = cursor.ins().load(I32, flags, annex, offset_of!(Annex, cpu.dpc) as i32);
        let entry = cursor.ins().load(I64, flags, annex, offset_of!(Annex, entry) as i32);
        let call = cursor.ins().call_indirect(callee, entry, &[address]);
        let result = cursor.func.dfg.first_result(call);
        cursor.ins().store(flags, result, annex, offset_of!(Annex, result) as i32);
        cursor.ins().return_(&[]);
    })
}

/// Stands for code that is not translated.
pub fn absent() -> Function {
    function(unit_signature(), |mut cursor, address| {
        let next = cursor.ins().uextend(I64, address);
        cursor.ins().return_(&[next]);
    })
}

pub fn translate(environment: &Environment<'_>, flow: &Flow) -> Function {
    function(unit_signature(), |cursor, address| {
        let position = cursor.position();
        let cursor = FuncCursor::new(cursor.func).at_position(position);
        let dfg = &mut cursor.func.dfg;
        let mut block = |ty: Type, count: u32| {
            let block = dfg.make_block();
            (0..count).for_each(|_| _ = dfg.append_block_param(block, ty));
            block
        };
        let facts = flow.words.clone().filter_map(|word| flow.facts(word));
        let blocks = facts.map(|facts| facts.is_leader.then(|| block(I32, facts.carried.count_ones()))).collect();
        let (dispatch, unwind, (known, exits)) = (block(I32, 1), block(I64, 1), Default::default());
        let callee = cursor.func.import_signature(unit_signature());
        let mut builder = Builder { environment, cursor, known, flow, blocks, dispatch, callee, exits, unwind };
        builder.entry(address);
        flow.words.clone().for_each(|word| builder.run_from(word));
        builder.cold_blocks();
    })
}

impl Builder<'_> {
    pub fn word(&mut self, value: u32) -> Value {
        self.cursor.ins().iconst(I32, i64::from(value))
    }

    pub fn compare(&mut self, condition: IntCC, x: Value, y: u32) -> Value {
        let y = self.word(y);
        self.cursor.ins().icmp(condition, x, y)
    }

    /// The host address of guest address 0.
    pub fn base(&mut self) -> Value {
        *self.known.base.get_or_insert_with(|| self.cursor.ins().get_pinned_reg(I64))
    }

    pub fn load_annex(&mut self, ty: Type, offset: usize) -> Value {
        let base = self.base();
        self.cursor.ins().load(ty, MemFlagsData::trusted(), base, self.environment.annex + offset as i32)
    }

    pub fn store_annex(&mut self, value: Value, offset: usize) {
        let base = self.base();
        self.cursor.ins().store(MemFlagsData::trusted(), value, base, self.environment.annex + offset as i32);
    }

    /// A signal in the host code that follows is reported at this word.
    pub fn mark(&mut self, word: usize) {
        self.cursor.set_srcloc(SourceLoc::new(word as u32));
    }

    fn block_at(&self, word: usize) -> Option<Block> {
        *self.blocks.get(word.wrapping_sub(self.flow.words.start))?
    }

    fn branch_if(&mut self, condition: Value, taken: Block, args: &[BlockArg]) {
        let next = self.cursor.func.dfg.make_block();
        self.cursor.ins().brif(condition, taken, args, next, &[]);
        self.cursor.insert_block(next);
    }

    fn exit(&mut self, saved: Vec<(u8, Value)>, result: i64) -> Block {
        let block = self.cursor.func.dfg.make_block();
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
            self.cursor.insert_block(block);
            self.cursor.func.layout.set_cold(block);
            self.known = Known::default();
            saved.into_iter().for_each(|(register, value)| self.store_annex(value, cell_offset(register)));
            let result = self.cursor.ins().iconst(I64, result);
            self.cursor.ins().jump(self.unwind, &[result.into()]);
        }
        self.cursor.insert_block(self.unwind);
        self.cursor.func.layout.set_cold(self.unwind);
        let result = self.cursor.func.dfg.block_params(self.unwind)[0];
        self.cursor.ins().return_(&[result]);
    }

    /// The host function for an aligned address within the code.
    fn entry_for(&mut self, address: Value) -> Value {
        if let Some(address) = self.constant(address) {
            return self.load_annex(I64, ENTRIES + 2 * address as usize);
        }
        let (base, offset, one) = (self.base(), self.cursor.ins().uextend(I64, address), self.word(1));
        let offset = self.cursor.ins().ishl(offset, one);
        let slot = self.cursor.ins().iadd(base, offset);
        self.cursor.ins().load(I64, MemFlagsData::trusted(), slot, self.environment.annex + ENTRIES as i32)
    }

    fn entry(&mut self, address: Value) {
        let words = self.flow.words.clone();
        self.mark(words.start);
        if self.flow.has_calls() {
            let (pointer, limit) =
                (self.cursor.ins().get_stack_pointer(I64), self.load_annex(I64, offset_of!(Annex, stack_limit)));
            let (is_deep, unwind) =
                (self.cursor.ins().icmp(IntCC::UnsignedLessThan, pointer, limit), self.cursor.func.dfg.make_block());
            let next = self.cursor.func.dfg.make_block();
            self.cursor.ins().brif(is_deep, unwind, &[], next, &[]);
            self.cursor.insert_block(unwind);
            self.cursor.func.layout.set_cold(unwind);
            let wide = self.cursor.ins().uextend(I64, address);
            self.cursor.ins().jump(self.unwind, &[wide.into()]);
            self.cursor.insert_block(next);
        }
        let is_elsewhere = self.compare(IntCC::NotEqual, address, 4 * words.start as u32);
        self.branch_if(is_elsewhere, self.dispatch, &[address.into()]);
        self.go_to(words.start, None);

        self.cursor.insert_block(self.dispatch);
        if !words.clone().any(|word| self.flow.node(word).exit == Exit::Indirect) {
            self.cursor.func.layout.set_cold(self.dispatch);
        }
        let address = self.cursor.func.dfg.block_params(self.dispatch)[0];
        let (start, two) = (self.word(4 * words.start as u32), self.word(2));
        let offset = self.cursor.ins().isub(address, start);
        let index = self.cursor.ins().ushr(offset, two);
        let (dfg, flow) = (&mut self.cursor.func.dfg, self.flow);
        let is_entry = |word| flow.facts(word).is_some_and(|facts| facts.is_entry);
        let doors: Vec<_> = words.clone().map(|word| is_entry(word).then(|| dfg.make_block())).collect();
        let outside = dfg.make_block();
        let targets: Vec<_> = doors.iter().map(|door| dfg.block_call(door.unwrap_or(outside), &[])).collect();
        let table = JumpTableData::new(dfg.block_call(outside, &[]), &targets);
        let table = self.cursor.func.create_jump_table(table);
        self.cursor.ins().br_table(index, table);
        for (word, door) in words.zip(doors).filter_map(|(word, door)| Some((word, door?))) {
            self.cursor.insert_block(door);
            self.known = Known::default();
            self.go_to(word, None);
        }
        self.cursor.insert_block(outside);
        self.known = Known::default();
        self.go_outside(address);
    }

    fn go_outside(&mut self, address: Value) {
        let entry = self.entry_for(address);
        self.cursor.ins().return_call_indirect(self.callee, entry, &[address]);
    }

    /// Goes to a leader, or to a word in another unit or past the end, if `condition` is `None` or holds.
    fn go_to(&mut self, word: usize, condition: Option<Value>) {
        let facts = self.flow.facts(word);
        self.flush(facts.map_or(ALL, |facts| facts.observed));
        let (block, args) = match facts.zip(self.block_at(word)) {
            Some((facts, block)) => (block, flow::each(facts.carried).map(|r| self.get(r).into()).collect()),
            None if word >= self.environment.code.len() => (self.exit(Vec::new(), 4 * word as i64), Vec::new()),
            None if condition.is_none() => {
                let address = self.word(4 * word as u32);
                return self.go_outside(address);
            }
            None => (self.dispatch, vec![self.word(4 * word as u32).into()]),
        };
        match condition {
            Some(condition) => self.branch_if(condition, block, &args),
            None => _ = self.cursor.ins().jump(block, &args),
        }
    }

    /// If the word is a leader, translates from there up to the next.
    fn run_from(&mut self, mut word: usize) {
        let Some((block, facts)) = self.block_at(word).zip(self.flow.facts(word)) else { return };
        self.cursor.insert_block(block);
        self.known = Known::from_values(flow::each(facts.carried).zip(self.cursor.func.dfg.block_params(block)));
        self.mark(word);
        loop {
            let node = self.flow.node(word);
            match node.exit {
                Exit::Next => self.instruction(word, node.inst),
                Exit::Step => {
                    self.flush(ALL);
                    let result = self.cursor.ins().iconst(I64, NEEDS_STEP + 4 * word as i64);
                    self.cursor.ins().jump(self.unwind, &[result.into()]);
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
            Exit::Indirect => _ = self.cursor.ins().jump(self.dispatch, &[address.into()]),
            Exit::Return => {
                let next = self.cursor.ins().uextend(I64, address);
                self.cursor.ins().return_(&[next]);
            }
            _ => {
                let entry = self.entry_for(address);
                let call = self.cursor.ins().call_indirect(self.callee, entry, &[address]);
                let (next, expected) =
                    (self.cursor.func.dfg.first_result(call), self.cursor.ins().iconst(I64, 4 * node.next as i64));
                let departs = self.cursor.ins().icmp(IntCC::NotEqual, next, expected);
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
            let lowered = self.cursor.ins().isub(address, four);
            let index = self.cursor.ins().rotr(lowered, two);
            self.compare(IntCC::UnsignedGreaterThanOrEqual, index, self.environment.code.len() as u32 - 1)
        };
        self.flush(ALL);
        let exit = self.exit(Vec::new(), NEEDS_STEP + 4 * word as i64);
        self.branch_if(is_wild, exit, &[]);
        address
    }
}
