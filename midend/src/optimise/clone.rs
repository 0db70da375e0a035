//! Copying blocks. Values that leave a block are first passed through variables, after which any copy of it is as
//! good as the original; `ssa::promote` then restores the form.

use rustc_hash::FxHashMap;

use crate::cminor::Var;
use crate::ssa::{Block, Function, Homes, Op, Value};
use crate::value::Type;

/// Makes every use of a value of `blocks` from another block go through a variable.
pub fn isolate(function: &mut Function, blocks: impl IntoIterator<Item = Block>) {
    let mut homes = Homes::with_capacity(function.insts.len());
    for block in blocks {
        let data = &function.blocks[block];
        data.params.iter().chain(&data.insts).for_each(|&value| homes[value] = Some(block));
    }
    let mut vars = FxHashMap::<Value, Var>::default();
    // The `Set` that each new variable needs at the end of its value's block.
    let mut sets = Vec::new();
    for block in function.blocks.keys() {
        // The `Get`s that this block needs at its start.
        let mut gets = Vec::new();
        let mut import = |function: &mut Function, value: Value| {
            let Some(home) = homes[value].filter(|&home| home != block) else { return value };
            let ty = function.ty(value);
            let var = *vars.entry(value).or_insert_with(|| {
                let var = function.vars.push(ty);
                sets.push((home, Op::Set(var, value)));
                var
            });
            let get = function.make(Op::Get(var), ty, function.any_site());
            gets.push(get);
            get
        };
        let mut data = std::mem::take(&mut function.blocks[block]);
        for &value in &data.insts {
            let mut op = std::mem::replace(&mut function.insts[value].op, Op::Param);
            op.map_operands(|operand| import(function, operand));
            function.insts[value].op = op;
        }
        data.map_exit_operands(|operand| import(function, operand));
        data.insts.splice(0..0, gets);
        function.blocks[block] = data;
    }
    for (home, set) in sets {
        function.append(home, set, Type::I32, function.any_site());
    }
}

/// A copy of an isolated block, with the same edges.
pub fn clone_block(function: &mut Function, block: Block) -> Block {
    let mut data = function.blocks[block].clone();
    let mut copies = FxHashMap::default();
    for value in data.params.iter_mut().chain(&mut data.insts) {
        let mut inst = function.insts[*value].clone();
        inst.op.map_operands(|operand| copies.get(&operand).copied().unwrap_or(operand));
        let copy = function.insts.push(inst);
        copies.insert(*value, copy);
        *value = copy;
    }
    data.map_exit_operands(|operand| copies.get(&operand).copied().unwrap_or(operand));
    function.blocks.push(data)
}
