//! The data stack, the builtins, and `setjmp`.
//!
//! The data stack pointer is in the context. Only callees and `alloca` look at it, so a function lowers it only if
//! it has either.
//!
//! A `jmp_buf` holds no host state. `longjmp` unwinds to each function that calls `setjmp` in turn, whose handler
//! either finds that the buffer names its own activation and starts the function again, or passes it on.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, TrapCode, types};
use tandem_midend::address_map::STACK_ALIGN;
use tandem_midend::cminor::Builtin;
use tandem_midend::ssa::{Call, Callee, OWN_FRAME, Op, Value};
use tandem_runtime::JMP_BUF_MARK;

use super::{ILLEGAL, Translator};
use crate::context::{Context, Request};

const POINTER: usize = offset_of!(Context, data_stack_pointer);

#[derive(Default)]
pub(super) struct DataStack {
    /// The pointer at entry, zero-extended, if the function needs it.
    entry: Option<ir::Value>,
    /// By how much the pointer is lowered throughout the function.
    lowered: u32,
    pub resumption: Option<Resumption>,
}

#[derive(Clone, Copy)]
pub(super) struct Resumption {
    /// The start of the body, which takes `point` and `value`.
    start: ir::Block,
    pub point: ir::Value,
    pub value: ir::Value,
    /// Takes the buffer and the value of a `longjmp`.
    pub handler: ir::Block,
}

impl Translator<'_> {
    fn needs_stack(&self, call: &Call) -> bool {
        match call.callee {
            Callee::Function(id) => {
                self.environment.optimiser.as_ref().is_none_or(|optimiser| optimiser.uses_stack(id))
            }
            Callee::External(_) => false,
            Callee::Pointer(_) => true,
        }
    }

    pub(super) fn enter_function(&mut self) {
        let source = self.source;
        let insts = source.blocks.values().flat_map(|block| &block.insts);
        let depths = insts.filter_map(|&value| match source.op(value) {
            Op::Call(call) if self.needs_stack(call) => Some(call.depth),
            _ => None,
        });
        let (shallowest, deepest) = depths.fold((u32::MAX, 0), |(low, high), depth| (low.min(depth), high.max(depth)));
        let owns_pointer = source.traits.moves_stack || source.traits.calls_setjmp;
        self.stack.lowered = if owns_pointer { source.stack_size } else { shallowest.min(deepest) };
        if self.stack.lowered == 0 && !source.uses_slots() && !owns_pointer {
            return;
        }
        let context = self.context();
        let entry = self.ins().uload32(ir::MemFlagsData::trusted(), context, POINTER as i32);
        self.stack.entry = Some(entry);

        let extent = source.slots.values().map(|object| object.depth).fold(deepest, u32::max);
        if extent > self.environment.program.unchecked_stack_block() {
            let extent = self.int(types::I64, extent.into());
            let lowest = self.ins().isub(entry, extent);
            self.trap_below_limit(lowest);
        }
        if self.stack.lowered > 0 {
            let pointer = self.below_entry(self.stack.lowered);
            self.store_context(POINTER, pointer);
        }
        if source.traits.calls_setjmp {
            let ((start, [point, value]), (handler, _)) =
                (self.new_block([types::I32; 2]), self.new_block([types::I64; 2]));
            self.stack.resumption = Some(Resumption { start, point, value, handler });
            let zero = self.int(types::I32, 0);
            self.ins().jump(start, &[zero.into(), zero.into()]);
            self.start(start, false);
        }
    }

    /// Takes a signed address of 64 bits.
    fn trap_below_limit(&mut self, address: ir::Value) {
        let program = &self.environment.program;
        let limit = match program.running_stack {
            Some(stack) => self.load_guest_word(stack.data_limit()),
            None => self.int(types::I64, program.memory.map.data_stack.start.into()),
        };
        let is_below = self.ins().icmp(IntCC::SignedLessThan, address, limit);
        self.ins().trapnz(is_below, TrapCode::STACK_OVERFLOW);
    }

    pub(super) fn leave_function(&mut self) {
        if self.stack.lowered > 0 || self.source.traits.moves_stack {
            let entry = self.below_entry(0);
            self.store_context(POINTER, entry);
        }
    }

    pub(super) fn wide_entry_pointer(&self) -> ir::Value {
        self.stack.entry.expect("a function with stack objects reads the pointer at entry")
    }

    pub(super) fn below_entry(&mut self, depth: u32) -> ir::Value {
        let entry = self.wide_entry_pointer();
        let entry = self.ins().ireduce(types::I32, entry);
        self.add_constant(entry, depth.wrapping_neg())
    }

    /// Gives the callee the pointer that it would have if nothing were inlined.
    pub(super) fn with_stack_for<T>(&mut self, call: &Call, emit: impl FnOnce(&mut Self) -> T) -> T {
        let extra = if self.needs_stack(call) { call.depth - self.stack.lowered } else { 0 };
        self.move_pointer(extra.wrapping_neg());
        let result = emit(self);
        self.move_pointer(extra);
        result
    }

    fn move_pointer(&mut self, by: u32) {
        if by != 0 {
            let pointer = self.load_context(types::I32, POINTER);
            let moved = self.add_constant(pointer, by);
            self.store_context(POINTER, moved);
        }
    }

    pub(super) fn builtin(&mut self, builtin: Builtin, args: [Option<Value>; 2]) -> Option<ir::Value> {
        let heap = offset_of!(Context, heap_pointer);
        let arg = |index: usize| args[index].expect("a builtin has the operands of its shape");
        match builtin {
            Builtin::Copy { size, align } => self.copy(arg(0), arg(1), size, align),
            Builtin::Zero { size, .. } => self.zero(arg(0), size),
            Builtin::Alloca => return Some(self.alloca(arg(0))),
            Builtin::SaveStack => return Some(self.load_context(types::I32, POINTER)),
            Builtin::HeapPointer => return Some(self.load_context(types::I32, heap)),
            Builtin::RestoreStack | Builtin::SetHeapPointer => {
                let pointer = self.value(arg(0));
                self.store_context(if builtin == Builtin::RestoreStack { POINTER } else { heap }, pointer);
            }
            Builtin::Longjmp => {
                let words = [self.value(arg(0)), self.value(arg(1))];
                self.longjmp(words);
            }
            Builtin::Launch => {
                let start = self.value(arg(0));
                self.call_host(Request::Launch, [start, start]);
            }
            Builtin::Trap => self.trap(ILLEGAL),
            Builtin::Setjmp => unreachable!("it has an instruction of its own"),
        }
        None
    }

    fn alloca(&mut self, size: Value) -> ir::Value {
        let (size, pointer) = (self.value(size), self.load_context(types::I32, POINTER));
        let (wide_size, wide_pointer) = (self.ins().uextend(types::I64, size), self.ins().uextend(types::I64, pointer));
        let lowered = self.ins().isub(wide_pointer, wide_size);
        self.trap_below_limit(lowered);
        let (lowered, mask) =
            (self.ins().ireduce(types::I32, lowered), self.int(types::I32, STACK_ALIGN.wrapping_neg().into()));
        let address = self.ins().band(lowered, mask);
        self.store_context(POINTER, address);
        address
    }

    /// The first two words of a `jmp_buf`, which name the activation.
    fn activation(&mut self) -> [ir::Value; 2] {
        [
            self.below_entry(0),
            self.int(types::I32, (JMP_BUF_MARK | self.source.frames[OWN_FRAME].function.as_u32()).into()),
        ]
    }

    pub(super) fn setjmp(&mut self, buffer: Value, point: u32) {
        let buffer = self.value(buffer);
        let ([frame, function], buffer) = (self.activation(), self.host_address(buffer));
        let words = [frame, function, self.int(types::I32, point.into()), self.load_context(types::I32, POINTER)];
        for (index, word) in (0..).zip(words) {
            self.store_word(buffer, index, word);
        }
    }

    pub(super) fn longjmp_handler(&mut self) {
        let Some(Resumption { start, handler, .. }) = self.stack.resumption else { return };
        self.start(handler, true);
        let payload = [0, 1].map(|index| self.cursor.func.dfg.block_params(handler)[index]);
        let [pointer, value] = payload.map(|word| self.ins().ireduce(types::I32, word));
        let buffer = self.host_address(pointer);
        let [frame, function, point, data_stack] = [0, 1, 2, 3].map(|index| self.load_word(buffer, index));
        let [own_frame, own_function] = self.activation();
        let differences = [self.ins().bxor(frame, own_frame), self.ins().bxor(function, own_function)];
        let foreign = self.ins().bor(differences[0], differences[1]);
        let ((ours, []), (onward, [])) = (self.new_block([]), self.new_block([]));
        self.ins().brif(foreign, onward, &[], ours, &[]);

        self.start(ours, true);
        self.store_context(POINTER, data_stack);
        self.ins().jump(start, &[point.into(), value.into()]);

        self.start(onward, true);
        self.call_host(Request::Longjmp, [pointer, value]);
        self.ins().trap(ILLEGAL);
    }
}
