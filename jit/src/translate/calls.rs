//! Calls of every kind: to guest functions, through the jump table, and out to the host.

use std::mem::offset_of;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, AbiParam, BlockArg, InstBuilder, MemFlagsData, types};
use cranelift_codegen::isa::CallConv;
use rustc_hash::FxHashMap;
use tandem_host::Symbol;
use tandem_midend::address_map::SLOT_SIZE;
use tandem_midend::cminor::{ExternalId, FuncId};
use tandem_midend::ssa::{Call, Callee, OWN_FRAME, Routine};
use tandem_midend::value::{Signature, Type};

use super::{Translator, host_type};
use crate::context::{Context, HEAT_STEP, Request, TABLE_OFFSET, TableEntry, counter_offset};

/// What a function has declared to Cranelift so far.
#[derive(Default)]
pub(super) struct Imports {
    signatures: FxHashMap<Signature, ir::SigRef>,
    functions: FxHashMap<FuncId, ir::FuncRef>,
    context: Option<ir::GlobalValue>,
}

#[derive(Clone, Copy)]
enum Code {
    Named(ir::FuncRef),
    At(ir::Value),
}

/// Only under `Tail` does an exception handler expect no register to be kept, which is what `longjmp` needs. With up
/// to six integer arguments it passes them as the host's convention does, so it serves for host calls too.
pub(super) fn host_signature(signature: &Signature) -> ir::Signature {
    let param = |&ty: &Type| AbiParam::new(host_type(ty));
    let (params, returns) =
        (signature.params.iter().map(param).collect(), signature.result.iter().map(param).collect());
    ir::Signature { params, returns, call_conv: CallConv::Tail }
}

fn import(function: &mut ir::Function, id: FuncId, signature: ir::SigRef) -> ir::FuncRef {
    let name = Symbol::name_function(function, id.as_u32());
    function.import_function(ir::ExtFuncData { name, signature, colocated: true, patchable: false })
}

/// A function of signature `caller` that calls `callee`, dropping extra values and passing 0 for missing ones.
pub fn adapter(caller: &Signature, id: FuncId, callee: &Signature) -> ir::Function {
    let mut function = ir::Function::with_name_signature(ir::UserFuncName::default(), host_signature(caller));
    let signature = function.import_signature(host_signature(callee));
    let target = import(&mut function, id, signature);
    let block = function.dfg.make_block();
    function.layout.append_block(block);
    let params: Vec<_> =
        caller.params.iter().map(|&ty| function.dfg.append_block_param(block, host_type(ty))).collect();
    let mut cursor = FuncCursor::new(&mut function).at_bottom(block);
    let or_zero = |cursor: &mut FuncCursor<'_>, value: Option<&ir::Value>, ty: Type| match (value, ty) {
        (Some(&value), _) => value,
        (None, Type::F32) => cursor.ins().f32const(0.0),
        (None, Type::F64) => cursor.ins().f64const(0.0),
        (None, _) => cursor.ins().iconst(host_type(ty), 0),
    };
    let args: Vec<_> =
        callee.params.iter().enumerate().map(|(n, &ty)| or_zero(&mut cursor, params.get(n), ty)).collect();
    let call = cursor.ins().call(target, &args);
    let given = cursor.func.dfg.inst_results(call).first().copied();
    let result = caller.result.map(|ty| or_zero(&mut cursor, given.as_ref(), ty));
    cursor.ins().return_(result.as_slice());
    function
}

impl Translator<'_> {
    pub(super) fn context(&mut self) -> ir::Value {
        let function = &mut *self.cursor.func;
        let symbol = *self.imports.context.get_or_insert_with(|| {
            let name = Symbol::name_data(function);
            function.create_global_value(ir::GlobalValueData::Symbol {
                name,
                offset: 0.into(),
                colocated: true,
                tls: false,
            })
        });
        self.ins().symbol_value(types::I64, symbol)
    }

    fn signature(&mut self, signature: &Signature) -> ir::SigRef {
        if let Some(&known) = self.imports.signatures.get(signature) {
            return known;
        }
        let imported = self.cursor.func.import_signature(host_signature(signature));
        self.imports.signatures.insert(signature.clone(), imported);
        imported
    }

    pub(super) fn call(&mut self, call: &Call) -> Option<ir::Value> {
        let (code, signature) = match call.callee {
            Callee::External(id) => return self.call_external(id, call),
            Callee::Function(id) => {
                let signature = self.signature(&self.environment.program.functions[id].signature);
                let function =
                    self.imports.functions.entry(id).or_insert_with(|| import(self.cursor.func, id, signature));
                (Code::Named(*function), signature)
            }
            Callee::Pointer(pointer) => {
                let params = call.args.iter().map(|&arg| self.source.ty(arg)).collect();
                let (signature, pointer) = (Signature { params, result: call.result }, self.value(pointer));
                (Code::At(self.code_at(pointer, &signature)), self.signature(&signature))
            }
        };
        let args: Vec<_> = call.args.iter().map(|&arg| self.value(arg)).collect();
        self.with_stack_for(call, |translator| translator.invoke(code, signature, &args))
    }

    /// Emits a call that, in a function that calls `setjmp`, a `longjmp` leaves through the function's handler.
    fn invoke(&mut self, code: Code, signature: ir::SigRef, args: &[ir::Value]) -> Option<ir::Value> {
        let Some(resumption) = self.stack.resumption else { return self.invoke_plainly(code, signature, args) };
        let (cold, dfg) = (self.is_cold(), &mut self.cursor.func.dfg);
        let next = dfg.make_block();
        let result = dfg.signatures[signature].returns.first().map(|result| result.value_type);
        let result = result.map(|ty| dfg.append_block_param(next, ty));
        let normal = dfg.block_call(next, result.map(|_| &BlockArg::TryCallRet(0)));
        let unwound = dfg.block_call(resumption.handler, &[BlockArg::TryCallExn(0), BlockArg::TryCallExn(1)]);
        let table = ir::ExceptionTableData::new(signature, normal, [ir::ExceptionTableItem::Default(unwound)]);
        let table = dfg.exception_tables.push(table);
        match code {
            Code::Named(function) => self.ins().try_call(function, args, table),
            Code::At(address) => self.ins().try_call_indirect(address, args, table),
        };
        self.start(next, cold);
        result
    }

    fn invoke_plainly(&mut self, code: Code, signature: ir::SigRef, args: &[ir::Value]) -> Option<ir::Value> {
        let call = match code {
            Code::Named(function) => self.ins().call(function, args),
            Code::At(address) => self.ins().call_indirect(signature, address, args),
        };
        self.cursor.func.dfg.inst_results(call).first().copied()
    }

    /// The code for a call through `pointer`. The host deals with all but a function of exactly this signature.
    fn code_at(&mut self, pointer: ir::Value, signature: &Signature) -> ir::Value {
        let (cold, flags) = (self.is_cold(), MemFlagsData::trusted());
        let key = self.environment.signatures[signature];
        let (inside, []) = self.new_block([]);
        let (wrong, []) = self.new_block([]);
        let (done, [code]) = self.new_block([types::I64]);

        // The rotation makes a misaligned pointer a huge index.
        let shift = self.int(types::I32, SLOT_SIZE.ilog2().into());
        let slot = self.ins().rotr(pointer, shift);
        let last = self.int(types::I32, self.environment.program.jump_table.len() as u64);
        let in_table = self.ins().icmp(IntCC::UnsignedLessThanOrEqual, slot, last);
        self.ins().brif(in_table, inside, &[], wrong, &[]);

        self.start(inside, cold);
        let (context, wide) = (self.context(), self.ins().uextend(types::I64, pointer));
        let scale = self.int(types::I64, (size_of::<TableEntry>() as u32 / SLOT_SIZE).ilog2().into());
        let offset = self.ins().ishl(wide, scale);
        let entry = self.ins().iadd(context, offset);
        let found = self.ins().load(types::I64, flags, entry, (TABLE_OFFSET + offset_of!(TableEntry, code)) as i32);
        let found_key =
            self.ins().load(types::I32, flags, entry, (TABLE_OFFSET + offset_of!(TableEntry, signature)) as i32);
        let expected = self.int(types::I32, key.into());
        let matches = self.ins().icmp(IntCC::Equal, found_key, expected);
        self.ins().brif(matches, done, &[found.into()], wrong, &[]);

        self.start(wrong, true);
        let key = self.int(types::I32, key.into());
        let adapted = self.call_host(Request::Adapt, [pointer, key]);
        self.ins().jump(done, &[adapted.into()]);

        self.start(done, cold);
        code
    }

    fn host_call(&mut self, request: Request, [first, second]: [ir::Value; 2]) -> (Code, ir::SigRef, [ir::Value; 4]) {
        let params = vec![Type::I64, Type::I32, Type::I32, Type::I32];
        let signature = self.signature(&Signature { params, result: Some(Type::I64) });
        let code = Code::At(self.load_context(types::I64, offset_of!(Context, gate.call_host)));
        (code, signature, [self.context(), self.int(types::I32, request as u64), first, second])
    }

    pub(super) fn call_host(&mut self, request: Request, words: [ir::Value; 2]) -> ir::Value {
        let (code, signature, args) = self.host_call(request, words);
        self.invoke_plainly(code, signature, &args).expect("the signature has a result")
    }

    /// Unlike `call_host`, this can land in the function's own handler.
    pub(super) fn longjmp(&mut self, words: [ir::Value; 2]) {
        let (code, signature, args) = self.host_call(Request::Longjmp, words);
        self.invoke(code, signature, &args);
    }

    pub(super) fn count_heat(&mut self) {
        let function = self.source.frames[OWN_FRAME].function.as_u32();
        let counter = counter_offset(self.environment.program.jump_table.len(), function) as i32;
        let (context, flags, cold) = (self.context(), MemFlagsData::trusted(), self.is_cold());
        let count = self.ins().load(types::I32, flags, context, counter);
        let count = self.add_constant(count, 1);
        self.ins().store(flags, count, context, counter);
        let (hot, []) = self.new_block([]);
        let (onward, []) = self.new_block([]);
        let step = self.int(types::I32, HEAT_STEP as u64);
        let is_hot = self.ins().icmp(IntCC::SignedGreaterThanOrEqual, count, step);
        self.ins().brif(is_hot, hot, &[], onward, &[]);

        self.start(hot, true);
        let params = [types::I64, types::I32].map(AbiParam::new).into();
        let signature = self.cursor.func.import_signature(ir::Signature {
            params,
            returns: Vec::new(),
            call_conv: CallConv::PreserveAll,
        });
        let code = self.load_context(types::I64, offset_of!(Context, gate.report_heat));
        let args = [self.context(), self.int(types::I32, function.into())];
        self.ins().call_indirect(signature, code, &args);
        self.ins().jump(onward, &[]);
        self.start(onward, cold);
    }

    pub(super) fn call_routine(&mut self, routine: Routine, args: [ir::Value; 3]) -> ir::Value {
        let signature = self.signature(&Signature { params: vec![Type::I64; 3], result: Some(Type::I64) });
        let code = self.load_context(types::I64, offset_of!(Context, routines) + routine as usize * size_of::<usize>());
        self.invoke_plainly(Code::At(code), signature, &args).expect("the signature has a result")
    }

    fn call_external(&mut self, id: ExternalId, call: &Call) -> Option<ir::Value> {
        for (index, &arg) in call.args.iter().enumerate() {
            let value = self.value(arg);
            self.store_context(offset_of!(Context, external_args) + index * size_of::<u64>(), value);
        }
        let index = self.int(types::I32, id.as_u32().into());
        let bits = self.call_host(Request::External, [index, index]);
        let ty = call.result?;
        let bits = if ty.size() == 4 { self.ins().ireduce(types::I32, bits) } else { bits };
        Some(if ty.is_float() { self.ins().bitcast(host_type(ty), MemFlagsData::new(), bits) } else { bits })
    }
}
