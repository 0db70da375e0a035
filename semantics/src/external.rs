//! External calls from block memory: events, pure services and the reports of volatile accesses.

use std::borrow::Cow;
use std::cell::RefCell;

use tandem_frontend::ByteOrder;
use tandem_midend::sources::Loc;
use tandem_midend::value::{External, Type};
use tandem_runtime::{BadAccess, CallKind, CallTable, Runtime};

use crate::block_memory::Memory;
use crate::calls::Passed;
use crate::undefined::{Halt, Step};
use crate::value::{Format, Scalar, Value};

/// Block memory as the runtime sees it. The high bits of an address say which argument it is an offset from.
struct Window<'a> {
    memory: RefCell<&'a mut Memory>,
    args: &'a [(Passed, Value)],
    /// What was wrong with the last access.
    problem: RefCell<Option<Box<Halt>>>,
}

const ARGUMENT_SHIFT: u32 = 40;

impl Window<'_> {
    fn with<T>(&self, address: u64, access: impl FnOnce(&mut Memory, Value) -> Step<T>) -> Result<T, BadAccess> {
        let argument = ((address >> ARGUMENT_SHIFT) as usize).checked_sub(1).and_then(|index| self.args.get(index));
        let pointer = argument.map_or(Value::ZERO, |arg| arg.1).plus(address & ((1 << ARGUMENT_SHIFT) - 1));
        access(&mut self.memory.borrow_mut(), pointer).map_err(|problem| {
            self.problem.replace(Some(problem));
            BadAccess { address: pointer.bits }
        })
    }
}

impl tandem_runtime::Memory for Window<'_> {
    fn byte_order(&self) -> tandem_midend::address_map::ByteOrder {
        match self.memory.borrow().target.byte_order {
            ByteOrder::Little => tandem_midend::address_map::ByteOrder::Little,
            ByteOrder::Big => tandem_midend::address_map::ByteOrder::Big,
        }
    }

    fn read(&self, address: u64, length: usize) -> Result<Cow<'_, [u8]>, BadAccess> {
        let bytes = self.with(address, |memory, start| Ok(memory.read_bytes(start, length as u64)?.to_vec()))?;
        (bytes.len() == length).then_some(bytes.into()).ok_or(BadAccess { address: 0 })
    }

    fn read_c_string(&self, address: u64) -> Result<Cow<'_, [u8]>, BadAccess> {
        self.read(address, self.with(address, Memory::string_length)? as usize)
    }

    fn check_writable(&self, address: u64, length: usize) -> Result<(), BadAccess> {
        self.with(address, |memory, start| memory.require_writable(start, length as u64))
    }

    fn write(&mut self, address: u64, bytes: &[u8]) -> Result<(), BadAccess> {
        self.with(address, |memory, to| {
            memory.write_bytes(to, bytes.len() as u64, false, |to| to.copy_from_slice(bytes))
        })
    }
}

/// Makes an event, or asks for a pure service. `loc` is the innermost call in the program's own code.
pub fn call_external(
    memory: &mut Memory,
    runtime: &mut Runtime<'_>,
    external: &External,
    args: &[(Passed, Value)],
    loc: Loc,
) -> Step<(Passed, Value)> {
    let kind = runtime.table().get(external.number).map(|call| call.kind);
    let mut words = Vec::new();
    for (index, &(passed, value)) in (1..).zip(args) {
        let value = memory.determinate(value, "an argument")?;
        words.push(match (passed, kind) {
            (Passed::Scalar(Scalar { format: Format::Pointer, .. }), Some(CallKind::User)) => memory.expose(value),
            (Passed::Scalar(Scalar { format: Format::Pointer, .. }), _) => index << ARGUMENT_SHIFT,
            (Passed::Scalar(ty @ Scalar { size: ..=4, .. }), _) => (ty.encode(value.bits) as u32).into(),
            _ => value.bits,
        });
    }
    if !matches!(kind, Some(CallKind::Service(_))) {
        memory.races.note_event();
    }
    let mut window = Window { memory: RefCell::new(memory), args, problem: RefCell::default() };
    let result = runtime.call(&mut window, external.number, &words, loc.0);
    let result = result.map_err(|stop| window.problem.take().unwrap_or_else(|| Box::new(Halt::Stop(stop))))?;
    let Some(ty) = external.signature.result else { return Ok((Passed::Nothing, Value::ZERO)) };
    let format = if ty.is_float() { Format::Float } else { Format::Signed };
    let ty = Scalar { format, size: ty.size() as u8, ..Scalar::INT };
    Ok((Passed::Scalar(ty), Value::int(ty.decode(result))))
}

/// Makes the event for a volatile access, if it is to a global.
pub fn report_volatile(
    memory: &mut Memory,
    runtime: &mut Runtime<'_>,
    (pointer, ty, value): (Value, Scalar, Value),
    is_store: bool,
    loc: Loc,
) -> Step {
    let is_float = ty.format == Format::Float;
    let external = &CallTable::volatile_reports()[2 * usize::from(is_float) + usize::from(is_store)];
    let wide = Passed::Scalar(Scalar { size: Type::I64.size() as u8, ..Scalar::INT });
    let args = [(Passed::Scalar(Scalar::INT), Value::int(pointer.bits)), (wide, Value::int(value.bits))];
    call_external(memory, runtime, external, &args, loc).map(drop)
}
