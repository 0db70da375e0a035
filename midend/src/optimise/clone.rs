//! Copying blocks. Values that leave a block are first passed through variables, after which any copy of it is as
//! good as the original; `ssa::promote` then restores the form.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::cminor::Var;
use crate::ssa::{Block, Function, Inst, Op, Value};

/// Makes every use of a value of `blocks` from another block go through a variable.
pub fn isolate(function: &mut Function, blocks: impl IntoIterator<Item = Block>) {
    let mut homes = SecondaryMap::<Value, Option<Block>>::with_capacity(function.insts.len());
    for block in blocks {
        let data = &function.blocks[block];
        data.params.iter().chain(&data.insts).for_each(|&value| homes[value] = Some(block));
    }
    let mut vars = FxHashMap::<Value, Var>::default();
    let mut exported = Vec::new();
    for block in function.blocks.keys() {
        let mut imports = Vec::new();
        let mut import = |function: &mut Function, value: Value| {
            let Some(home) = homes[value].filter(|&home| home != block) else { return value };
            let var = *vars.entry(value).or_insert_with(|| {
                exported.push((home, value, function.vars.next_key()));
                function.vars.push(function.ty(value))
            });
            imports.push(function.make(Op::Get(var), function.ty(value), function.any_site()));
            imports[imports.len() - 1]
        };
        for index in 0..function.blocks[block].insts.len() {
            let value = function.blocks[block].insts[index];
            let mut op = std::mem::replace(&mut function.insts[value].op, Op::Param);
            op.map_operands(|operand| import(function, operand));
            function.insts[value].op = op;
        }
        let mut data = std::mem::take(&mut function.blocks[block]);
        data.map_exit_operands(|operand| import(function, operand));
        data.insts.splice(0..0, imports);
        function.blocks[block] = data;
    }
    for (home, value, var) in exported {
        function.append(home, Op::Set(var, value), crate::value::Type::I32, function.any_site());
    }
}

/// A copy of an isolated block, with the same edges.
pub fn clone_block(function: &mut Function, block: Block) -> Block {
    let mut data = function.blocks[block].clone();
    let mut copies = FxHashMap::default();
    for value in data.params.iter_mut().chain(&mut data.insts) {
        let mut inst: Inst = function.insts[*value].clone();
        inst.op.map_operands(|operand| copies.get(&operand).copied().unwrap_or(operand));
        let copy = function.insts.push(inst);
        copies.insert(std::mem::replace(value, copy), copy);
    }
    data.map_exit_operands(|operand| copies.get(&operand).copied().unwrap_or(operand));
    function.blocks.push(data)
}
