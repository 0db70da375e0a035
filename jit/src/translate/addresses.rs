//! Guest addresses as host addresses. None is checked: any 32-bit address, give or take a small offset, lies inside
//! the guest's reservation, and the hardware faults on the parts that are not mapped.
//!
//! A value that serves as a pointer is kept zero-extended from its definition on, so that an access costs no move.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::{self, InstBuilder, types};
use cranelift_entity::{EntitySet, SecondaryMap};
use tandem_midend::cminor::GlobalId;
use tandem_midend::is_natural;
use tandem_midend::ops::Binary;
use tandem_midend::ssa::{Block, ENTRY, Function, Graph, Leaf, Op, Value};

use super::{Environment, Translator};

/// The largest offset that is left to the addressing mode. The guards around guest memory are wider.
const MAX_FOLDED_OFFSET: u32 = 1 << 18;

/// A host address.
#[derive(Clone, Copy)]
pub(super) struct Address {
    pub base: ir::Value,
    pub offset: i32,
}

/// How an address splits into a register and a displacement.
#[derive(Clone, Copy)]
enum Form {
    Absolute(u32),
    /// From the data stack pointer at entry.
    Stack(i32),
    Pointer(Value, i32),
    /// An offset in a global, and the global's address.
    Indexed(Value, i32),
}

impl Environment {
    /// Whether adding `offset` without wrapping is as good as wrapping: where the two differ, both fault.
    fn can_fold(&self, offset: i32) -> bool {
        let map = &self.program.memory.map;
        let unmapped = if offset < 0 { map.data_stack.end.wrapping_neg() } else { map.constants.start };
        offset.unsigned_abs() <= unmapped.min(MAX_FOLDED_OFFSET)
    }

    /// Whether a signed 64-bit sum of a global's address and `index` is the address meant. An index that stays within
    /// the global is small. From an exposed one it may wrap around to the stack, unless it cannot be negative.
    fn can_index(&self, function: &Function, global: GlobalId, index: Value) -> bool {
        let Some(optimiser) = self.optimiser.as_ref().filter(|_| self.mode.zero_based) else { return false };
        !optimiser.is_exposed(global) || is_natural(function, index)
    }

    fn form(&self, function: &Function, address: Value) -> Form {
        let global = |global, offset: u32| self.program.globals[global].address.wrapping_add(offset);
        let form = match *function.op(address) {
            Op::Leaf(Leaf::Global(id, offset)) => Some(Form::Absolute(global(id, offset))),
            Op::Leaf(Leaf::Stack(slot, offset)) => Some(offset.wrapping_sub(function.slots[slot].depth) as i32)
                .filter(|&at| self.can_fold(at))
                .map(Form::Stack),
            Op::Binary(Binary::Add, x, y) => match *function.op(y) {
                Op::Leaf(Leaf::Const(offset)) if self.can_fold(offset as i32) => Some(Form::Pointer(x, offset as i32)),
                Op::Leaf(Leaf::Global(id, offset)) if self.can_index(function, id, x) => {
                    i32::try_from(global(id, offset))
                        .ok()
                        .filter(|&start| start < 1 << 30)
                        .map(|start| Form::Indexed(x, start))
                }
                _ => None,
            },
            _ => None,
        };
        form.unwrap_or(Form::Pointer(address, 0))
    }
}

/// Which values are used in addresses, and how.
#[derive(Default)]
pub(super) struct Pointers {
    /// Those that are kept zero-extended.
    pub wide: EntitySet<Value>,
    /// In how many accesses each is the offset in a global.
    indexings: SecondaryMap<Value, u32>,
}

impl Pointers {
    pub fn of(environment: &Environment, function: &Function, graph: &Graph) -> Self {
        let (mut pointers, mut work) = (Self::default(), Vec::new());
        let mut owners = SecondaryMap::<Value, Option<(Block, usize)>>::new();
        for &block in &graph.order {
            let data = &function.blocks[block];
            data.params.iter().enumerate().for_each(|(index, &param)| owners[param] = Some((block, index)));
            for address in data.insts.iter().flat_map(|&value| function.op(value).addresses()).flatten() {
                match environment.form(function, address) {
                    Form::Pointer(base, _) => work.push(base),
                    Form::Indexed(index, _) => pointers.indexings[index] += 1,
                    Form::Absolute(_) | Form::Stack(_) => {}
                }
            }
        }
        while let Some(value) = work.pop() {
            if let Some((block, index)) = owners[value].filter(|_| !pointers.wide.contains(value)) {
                work.extend(
                    graph.predecessors[block].iter().map(|&(from, edge)| function.blocks[from].edges[edge].args[index]),
                );
            }
            pointers.wide.insert(value);
        }
        pointers
    }

    /// The parameters of the entry block are those of the function, whose types are fixed.
    pub fn is_wide_param(&self, block: Block, param: Value) -> bool {
        block != ENTRY && self.wide.contains(param)
    }
}

impl Translator<'_> {
    /// Records the value of a parameter or an instruction, which may be given zero-extended.
    pub(super) fn define(&mut self, value: Value, host: ir::Value) {
        let is_narrow = self.cursor.func.dfg.value_type(host) == types::I32;
        // Arithmetic leaves the high half clear, which Cranelift knows.
        let is_arithmetic = matches!(self.source.op(value), Op::Binary(..));
        if !self.pointers.wide.contains(value) || is_arithmetic {
            self.values[value] = host.into();
            return;
        }
        let wide = if is_narrow { self.ins().uextend(types::I64, host) } else { host };
        self.wide[value] = wide.into();
        self.values[value] = self.ins().ireduce(types::I32, wide).into();
    }

    /// An `I32`, zero-extended.
    pub(super) fn widened(&mut self, value: Value) -> ir::Value {
        match (self.wide[value].expand(), self.environment.form(self.source, value), self.source.as_constant(value)) {
            (Some(wide), ..) => wide,
            (_, Form::Absolute(address), _) => self.int(types::I64, address.into()),
            (.., Some(bits)) => self.int(types::I64, bits),
            _ => {
                let narrow = self.value(value);
                self.ins().uextend(types::I64, narrow)
            }
        }
    }

    pub(super) fn host_address(&mut self, guest: ir::Value) -> Address {
        let wide = self.ins().uextend(types::I64, guest);
        self.rebase(wide, 0)
    }

    fn rebase(&mut self, wide: ir::Value, offset: i32) -> Address {
        if self.environment.mode.zero_based {
            return Address { base: wide, offset };
        }
        let memory = self.ins().get_pinned_reg(types::I64);
        Address { base: self.ins().iadd(memory, wide), offset }
    }

    pub(super) fn address(&mut self, address: Value) -> Address {
        let (base, offset) = match self.environment.form(self.source, address) {
            Form::Absolute(_) => (self.widened(address), 0),
            Form::Stack(offset) => (self.wide_entry_pointer(), offset),
            Form::Pointer(base, offset) => (self.widened(base), offset),
            Form::Indexed(index, start) => match self.index(index) {
                Some(index) => (index, start),
                None => (self.widened(address), 0),
            },
        };
        self.rebase(base, offset)
    }

    /// An offset in a global as 64 bits, if that saves anything. It is signed: an address that it takes below 0
    /// belongs to the kernel, and faults.
    fn index(&mut self, index: Value) -> Option<ir::Value> {
        if is_natural(self.source, index) {
            return Some(self.widened(index));
        }
        let block = self.cursor.current_block()?;
        if self.pointers.indexings[index] > 1 && !self.signed.contains_key(&(index, block)) {
            let narrow = self.value(index);
            let signed = self.ins().sextend(types::I64, narrow);
            self.signed.insert((index, block), signed);
        }
        self.signed.get(&(index, block)).copied()
    }
}
