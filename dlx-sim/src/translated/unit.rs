//! A unit's control flow as a Cranelift function. From one leader to the next, integer registers are SSA values.

use std::ops::Range;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    AbiParam, Block, Function, InstBuilder, JumpTableData, MemFlagsData, SigRef, Signature, Type, UserFuncName, Value,
};
use cranelift_codegen::isa::CallConv;
use tandem_dlx::abi::LINK;
use tandem_dlx::isa::{Inst, Op};

use super::instructions::Known;
use super::{Environment, NEEDS_STEP};

pub struct Builder<'a> {
    pub environment: &'a Environment<'a>,
    pub cursor: FuncCursor<'a>,
    pub cpu: Value,
    pub known: Known,
    /// The word that a run starts again at if the current instruction cannot complete.
    pub restart: usize,
    pub words: Range<usize>,
    /// For each word that is a leader.
    blocks: Vec<Option<Block>>,
    /// Takes an address anywhere in the code.
    dispatch: Block,
    callee: SigRef,
    /// The blocks that only return a constant, which are filled in last.
    exits: Vec<(Block, i64)>,
}

fn signature(convention: CallConv, params: &[Type]) -> Signature {
    let params = params.iter().copied().map(AbiParam::new).collect();
    Signature { params, returns: vec![AbiParam::new(I64)], call_conv: convention }
}

/// A unit takes the processor and the address to start at.
fn unit_signature() -> Signature {
    signature(CallConv::Tail, &[I64, I32])
}

fn function(signature: Signature, body: impl FnOnce(FuncCursor<'_>, &[Value])) -> Function {
    let mut function = Function::with_name_signature(UserFuncName::default(), signature.clone());
    let entry = function.dfg.make_block();
    let params: Vec<_> =
        signature.params.iter().map(|param| function.dfg.append_block_param(entry, param.value_type)).collect();
    function.layout.append_block(entry);
    body(FuncCursor::new(&mut function).at_bottom(entry), &params);
    function
}

/// Calls the unit that is its third argument, from Rust.
pub fn gate(environment: &Environment<'_>) -> Function {
    function(signature(environment.isa.default_call_conv(), &[I64, I32, I64]), |mut cursor, params| {
        let callee = cursor.func.import_signature(unit_signature());
        let call = cursor.ins().call_indirect(callee, params[2], &params[..2]);
        let next = cursor.func.dfg.first_result(call);
        cursor.ins().return_(&[next]);
    })
}

/// Stands for code that is not translated.
pub fn absent() -> Function {
    function(unit_signature(), |mut cursor, params| {
        let next = cursor.ins().uextend(I64, params[1]);
        cursor.ins().return_(&[next]);
    })
}

/// The word that a direct jump goes to, if it is one of the code.
fn target(environment: &Environment<'_>, word: usize, inst: Inst) -> Option<usize> {
    (word + 1)
        .checked_add_signed(inst.imm as isize / 4)
        .filter(|&target| inst.imm % 4 == 0 && target < environment.code.len())
}

/// The first word, the targets of jumps, and what follows anything that never falls through.
fn leaders(environment: &Environment<'_>, words: Range<usize>) -> Vec<usize> {
    let (mut leaders, length) = (vec![words.start], environment.core.jump_size() as usize / 4);
    for (word, inst) in words.clone().filter_map(|word| Some((word, environment.code[word]?))) {
        match inst.op {
            Op::Branch(_) | Op::BranchFlag(_) => leaders.extend(target(environment, word, inst)),
            Op::Jump { .. } => leaders.extend(target(environment, word, inst).into_iter().chain([word + length])),
            Op::JumpRegister { .. } => leaders.push(word + length),
            Op::Trap => leaders.push(word + 1),
            _ => {}
        }
    }
    leaders.retain(|leader| words.contains(leader));
    leaders.sort_unstable();
    leaders.dedup();
    leaders
}

pub fn translate(environment: &Environment<'_>, words: Range<usize>) -> (Function, Vec<usize>) {
    let leaders = leaders(environment, words.clone());
    let function = function(unit_signature(), |cursor, params| {
        let position = cursor.position();
        let cursor = FuncCursor::new(cursor.func).at_position(position);
        let mut blocks = vec![None; words.len()];
        leaders.iter().for_each(|leader| blocks[leader - words.start] = Some(cursor.func.dfg.make_block()));
        let (dispatch, callee) = (cursor.func.dfg.make_block(), cursor.func.import_signature(unit_signature()));
        cursor.func.dfg.append_block_param(dispatch, I32);
        let (known, exits) = Default::default();
        let mut builder =
            Builder { environment, cursor, cpu: params[0], known, restart: 0, words, blocks, dispatch, callee, exits };
        builder.entry(params[1]);
        leaders.iter().for_each(|&leader| builder.run_from(leader));
        for (block, result) in std::mem::take(&mut builder.exits) {
            builder.cursor.insert_block(block);
            builder.cursor.func.layout.set_cold(block);
            let result = builder.cursor.ins().iconst(I64, result);
            builder.cursor.ins().return_(&[result]);
        }
    });
    (function, leaders)
}

impl Builder<'_> {
    pub fn word(&mut self, value: u32) -> Value {
        self.cursor.ins().iconst(I32, i64::from(value))
    }

    pub fn host_address(&mut self, address: usize) -> Value {
        self.cursor.ins().iconst(I64, address as i64)
    }

    pub fn compare(&mut self, condition: IntCC, x: Value, y: u32) -> Value {
        let y = self.word(y);
        self.cursor.ins().icmp(condition, x, y)
    }

    fn block_at(&self, word: usize) -> Option<Block> {
        *self.blocks.get(word.checked_sub(self.words.start)?)?
    }

    fn branch_if(&mut self, condition: Value, taken: Block, args: &[Value]) {
        let (next, args) = (self.cursor.func.dfg.make_block(), args.iter().map(|&arg| arg.into()).collect::<Vec<_>>());
        self.cursor.ins().brif(condition, taken, &args, next, &[]);
        self.cursor.insert_block(next);
    }

    fn exit(&mut self, result: i64) -> Block {
        self.flush();
        if self.exits.last().is_none_or(|exit| exit.1 != result) {
            self.exits.push((self.cursor.func.dfg.make_block(), result));
        }
        self.exits[self.exits.len() - 1].0
    }

    /// Leaves the current instruction to `Cpu::step` if `condition` holds.
    pub fn give_up_if(&mut self, condition: Value) {
        let exit = self.exit(NEEDS_STEP + 4 * self.restart as i64);
        self.branch_if(condition, exit, &[]);
    }

    fn give_up(&mut self) {
        let exit = self.exit(NEEDS_STEP + 4 * self.restart as i64);
        self.cursor.ins().jump(exit, &[]);
    }

    /// Every cycle in the guest's control flow passes one of these.
    fn heed_stop_flag(&mut self) {
        let flag = self.host_address(self.environment.stop_flag);
        let requested = self.cursor.ins().load(I32, MemFlagsData::trusted(), flag, 0);
        self.give_up_if(requested);
    }

    /// The host function for an aligned address within the code.
    fn entry_for(&mut self, address: Value) -> Value {
        let (table, offset) = (self.host_address(self.environment.entries), self.cursor.ins().uextend(I64, address));
        let one = self.word(1);
        let offset = self.cursor.ins().ishl(offset, one);
        let slot = self.cursor.ins().iadd(table, offset);
        self.cursor.ins().load(I64, MemFlagsData::trusted(), slot, 0)
    }

    fn entry(&mut self, address: Value) {
        let start = 4 * self.words.start as u32;
        let is_elsewhere = self.compare(IntCC::NotEqual, address, start);
        let first = self.blocks[0].expect("the first word is a leader");
        self.cursor.ins().brif(is_elsewhere, self.dispatch, &[address.into()], first, &[]);

        self.cursor.insert_block(self.dispatch);
        let (address, outside) =
            (self.cursor.func.dfg.block_params(self.dispatch)[0], self.cursor.func.dfg.make_block());
        let (start, two) = (self.word(start), self.word(2));
        let offset = self.cursor.ins().isub(address, start);
        let index = self.cursor.ins().ushr(offset, two);
        let dfg = &mut self.cursor.func.dfg;
        let targets: Vec<_> = self.blocks.iter().map(|block| dfg.block_call(block.unwrap_or(outside), &[])).collect();
        let table = JumpTableData::new(dfg.block_call(outside, &[]), &targets);
        let table = self.cursor.func.create_jump_table(table);
        self.cursor.ins().br_table(index, table);

        self.cursor.insert_block(outside);
        let entry = self.entry_for(address);
        self.cursor.ins().return_call_indirect(self.callee, entry, &[self.cpu, address]);
    }

    /// Goes to a word, which may be in another unit or past the end, if `condition` is `None` or holds.
    fn go_to(&mut self, word: usize, condition: Option<Value>) {
        self.flush();
        let (block, args) = match self.block_at(word) {
            Some(block) => (block, Vec::new()),
            None if word < self.environment.code.len() => (self.dispatch, vec![self.word(4 * word as u32)]),
            None => (self.exit(4 * word as i64), Vec::new()),
        };
        match condition {
            Some(condition) => self.branch_if(condition, block, &args),
            None => _ = self.cursor.ins().jump(block, &args.into_iter().map(Into::into).collect::<Vec<_>>()),
        }
    }

    /// Translates from a leader up to the next.
    fn run_from(&mut self, mut word: usize) {
        self.cursor.insert_block(self.block_at(word).expect("a leader has a block"));
        self.known = Known::default();
        loop {
            self.restart = word;
            let next = match self.environment.code[word] {
                Some(inst) if inst.op.is_delayed() => self.jump(word, inst),
                Some(inst) if Self::translates(inst) => {
                    self.instruction(word, inst);
                    Some(word + 1)
                }
                _ => return self.give_up(),
            };
            match next {
                Some(next) if self.words.contains(&next) && self.block_at(next).is_none() => word = next,
                Some(next) => return self.go_to(next, None),
                None => return,
            }
        }
    }

    /// A jump with its delay slot. Gives the word that control may fall through to.
    fn jump(&mut self, word: usize, inst: Inst) -> Option<usize> {
        let (environment, next) = (self.environment, word + self.environment.core.jump_size() as usize / 4);
        let delayed = if environment.core.no_delay_slot {
            Some(Inst::NOP)
        } else {
            environment.code.get(word + 1).copied().flatten()
        };
        let (direct, is_indirect) = (target(environment, word, inst), matches!(inst.op, Op::JumpRegister { .. }));
        let links = matches!(inst.op, Op::Jump { link: true } | Op::JumpRegister { link: true });
        let returns = is_indirect && inst.rs1 == LINK;
        // A call through the link register could not be started again.
        let Some(delayed) = delayed
            .filter(|&delayed| Self::translates(delayed) && (is_indirect || direct.is_some()) && !(links && returns))
        else {
            self.give_up();
            return None;
        };
        if links || !returns && direct.is_none_or(|target| is_indirect || target <= word) {
            self.heed_stop_flag();
        }
        let operand = match inst.op {
            Op::Branch(when) => self.test(inst.rs1, when),
            Op::BranchFlag(when) => self.test_flag(when),
            Op::JumpRegister { .. } => self.checked_target(inst.rs1),
            _ => self.word(4 * direct.unwrap_or(0) as u32),
        };
        if links {
            let link = self.word(4 * next as u32);
            self.set(LINK, link);
        }
        self.instruction(word + 1, delayed);
        self.flush();
        match (inst.op, direct) {
            _ if links => self.call(operand, next),
            _ if returns => self.leave(operand),
            (Op::JumpRegister { .. }, _) | (_, None) => _ = self.cursor.ins().jump(self.dispatch, &[operand.into()]),
            (Op::Jump { .. }, Some(target)) => self.go_to(target, None),
            (_, Some(target)) => {
                self.go_to(target, Some(operand));
                return Some(next);
            }
        }
        None
    }

    /// The register's value, if that is the address of any word but the first.
    fn checked_target(&mut self, register: u8) -> Value {
        let (address, four, two) = (self.get(register), self.word(4), self.word(2));
        let lowered = self.cursor.ins().isub(address, four);
        let index = self.cursor.ins().rotr(lowered, two);
        let is_wild = self.compare(IntCC::UnsignedGreaterThanOrEqual, index, self.environment.code.len() as u32 - 1);
        self.give_up_if(is_wild);
        address
    }

    fn leave(&mut self, address: Value) {
        let next = self.cursor.ins().uextend(I64, address);
        self.cursor.ins().return_(&[next]);
    }

    fn call(&mut self, address: Value, link: usize) {
        let unwind = self.cursor.func.dfg.make_block();
        let result = self.cursor.func.dfg.append_block_param(unwind, I64);
        let (pointer, limit) =
            (self.cursor.ins().get_stack_pointer(I64), self.host_address(self.environment.stack_limit));
        let (wide, is_deep) =
            (self.cursor.ins().uextend(I64, address), self.cursor.ins().icmp(IntCC::UnsignedLessThan, pointer, limit));
        self.branch_if(is_deep, unwind, &[wide]);
        let entry = self.entry_for(address);
        let call = self.cursor.ins().call_indirect(self.callee, entry, &[self.cpu, address]);
        let (next, expected) =
            (self.cursor.func.dfg.first_result(call), self.cursor.ins().iconst(I64, 4 * link as i64));
        let departs = self.cursor.ins().icmp(IntCC::NotEqual, next, expected);
        self.branch_if(departs, unwind, &[next]);
        self.go_to(link, None);
        self.cursor.insert_block(unwind);
        self.cursor.func.layout.set_cold(unwind);
        self.cursor.ins().return_(&[result]);
    }
}
