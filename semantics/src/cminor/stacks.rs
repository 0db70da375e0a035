//! The interpreter's part in threads and contexts: it keeps the calls of each stack apart.

use std::mem::replace;
use std::ops::Range;

use tandem_midend::stacks::{MAX_STACKS, Start};
use tandem_midend::value::Signature;
use tandem_runtime::{Fault, Limit, Stop};

use super::{Activation, Interpreter};

/// Where DLX would keep the frames of some calls.
#[derive(Clone, PartialEq, Eq)]
pub struct ControlStack {
    pub number: u32,
    pub addresses: Range<u32>,
}

pub(super) struct Suspended {
    stack: ControlStack,
    calls: Vec<Activation>,
    values: Vec<u64>,
}

impl Interpreter<'_> {
    /// A stack that does not exist has none.
    pub(super) fn calls_on(&self, number: u32) -> &[Activation] {
        match self.suspended.get(&number) {
            Some(other) => &other.calls,
            None if number == self.stack.number => &self.calls,
            None => &[],
        }
    }

    fn replace_stack(&mut self, next: Suspended) {
        let left = Suspended {
            stack: replace(&mut self.stack, next.stack),
            calls: replace(&mut self.calls, next.calls),
            values: replace(&mut self.values, next.values),
        };
        self.suspended.insert(left.stack.number, left);
    }

    /// Goes on with a stack that exists.
    pub(super) fn change_stack(&mut self, number: u32) {
        if let Some(next) = self.suspended.remove(&number) {
            self.replace_stack(next);
        }
    }

    pub(super) fn launch(&mut self, start: u32) -> Result<(), Stop> {
        let running = self.program.running_stack.ok_or(Fault::IllegalInstruction)?;
        let word = |address| self.memory.word(address);
        let Start { function: pointer, control_top, data_top } = Start::read(start, word)?;
        let number = word(running.number())?;
        let addresses = word(running.control_limit())?..control_top;
        let function = self.program.function_at(pointer);
        let function = function.filter(|&id| self.program.functions[id].signature == Signature::default());
        let function = function.ok_or(Fault::BadIndirectCall { address: pointer.into() })?;
        let is_new = number != self.stack.number && !self.suspended.contains_key(&number);
        let room = self.room_for_stacks.checked_sub(if is_new { addresses.len() } else { 0 });
        self.room_for_stacks = room.filter(|_| number <= MAX_STACKS).ok_or(Limit::Memory)?;

        self.replace_stack(Suspended {
            stack: ControlStack { number, addresses },
            calls: Vec::new(),
            values: Vec::new(),
        });
        self.suspended.remove(&number);
        self.data_stack_pointer = data_top;
        self.enter(function, 0)
    }
}
