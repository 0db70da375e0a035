//! The rules of `<stdarg.h>`.
//!
//! Each `va_start` and `va_copy` in the program *opens* a list: it copies the arguments that remain to a block of their
//! own, which `va_end` ends. So the value of a `va_list` says which list it belongs to wherever it is passed, and the
//! machine knows how far that list has been read. The library's own lists point straight at the call's arguments.

use tandem_midend::sources::Loc;

use super::machine::Machine;
use crate::block_memory::{Access, Origin, Shape};
use crate::calls::{Passed, WORD};
use crate::undefined::{Kind, Step, refuse};
use crate::value::{Scalar, Value};

/// A list between its start and its `va_end`.
#[derive(Clone)]
pub struct OpenList {
    /// The address of the `va_list` that was started.
    pub object: Value,
    /// The next argument.
    pub next: Value,
    /// The depth of the call that started it.
    depth: usize,
}

impl Machine<'_> {
    fn follows_lists(&self) -> bool {
        !self.frame.function.is_library && self.memory.reported.has(Kind::Variadic)
    }

    fn list_access(&self) -> Access {
        Access::plain(Scalar::pointer(self.memory.target.pointer_size()))
    }

    /// The value of the `va_list` at `object`, which may be indeterminate.
    fn peek_list(&mut self, object: Value) -> Step<Value> {
        self.memory.load(object, &Access { is_lenient: true, ..self.list_access() })
    }

    fn is_list(&self, value: Value) -> bool {
        value.block().is_some_and(|block| self.memory.block(block).shape.origin == Origin::List)
    }

    /// The index of the open list that `list` is a value of.
    fn open_index(&self, list: Value) -> Option<usize> {
        self.open_lists.iter().rposition(|open| open.next.block() == list.block())
    }

    /// The same, after reporting a value that `user` is given and that belongs to no open list.
    fn require_open(&self, list: Value, user: &str) -> Step<Option<usize>> {
        if !self.is_list(list) {
            refuse!(self.memory.reported, Kind::Variadic, "`{user}` is given a `va_list` that has not been started");
        }
        let index = self.open_index(list);
        if index.is_none() {
            let notes = self.memory.history(list.provenance.block);
            refuse!(self.memory.reported, Kind::Variadic, [notes], "`{user}` is given a `va_list` that has been ended");
        }
        Ok(index)
    }

    /// Reports a value from which `user` cannot take arguments.
    fn require_current(&self, list: Value, user: &str) -> Step {
        if self.require_open(list, user)?.is_some_and(|index| self.open_lists[index].next != list) {
            let notes = self.memory.history(list.provenance.block);
            let problem = "that has been read through another copy, as by a function that it was passed to";
            refuse!(self.memory.reported, Kind::Variadic, [notes], "`{user}` is given a `va_list` {problem}");
        }
        Ok(())
    }

    /// The library does not look after itself, so the lists among the arguments of its function `name` are judged here.
    pub(super) fn require_current_lists(&self, args: &[(Passed, Value)], name: &str) -> Step {
        let mut lists = args.iter().filter(|(_, value)| self.follows_lists() && self.is_list(*value));
        lists.try_for_each(|&(_, list)| self.require_current(list, name))
    }

    /// The value of the `va_list` at `object`, from which `user` is about to take arguments.
    fn read_list(&mut self, object: Value, user: &str) -> Step<Value> {
        if !self.follows_lists() {
            return self.memory.load(object, &self.list_access());
        }
        let list = self.peek_list(object)?;
        self.require_current(list, user).map(|()| list)
    }

    /// Makes the `va_list` at `object` a list of the arguments from `next` on.
    fn open_list(&mut self, object: Value, mut next: Value, user: &str, loc: Loc) -> Step {
        if self.follows_lists() {
            let depth = self.callers.len();
            let mut own = self.open_lists.iter().rev().take_while(|open| open.depth == depth);
            if let Some(open) =
                own.find(|open| (open.object.block(), open.object.bits) == (object.block(), object.bits))
            {
                let notes = self.memory.history(open.next.provenance.block);
                let problem = "a `va_list` that has been started, and has had no `va_end`";
                refuse!(self.memory.reported, Kind::Variadic, [notes], "`{user}` sets {problem}");
            }
            let size = self.memory.room(next);
            let block = self.memory.push(Shape::new(Origin::List, size as u32, WORD, loc), &[])?;
            self.memory.copy(block, next, size, true)?;
            self.open_lists.push(OpenList { object, next: block, depth });
            next = block;
        }
        self.memory.store(object, &self.list_access(), next)
    }

    /// `va_start`
    pub(super) fn start_list(&mut self, object: Value, loc: Loc) -> Step {
        self.open_list(object, self.allocas.0[self.frame.allocas], "va_start", loc)
    }

    /// `va_copy`
    pub(super) fn copy_list(&mut self, to: Value, from: Value, loc: Loc) -> Step {
        let next = self.read_list(from, "va_copy")?;
        self.open_list(to, next, "va_copy", loc)
    }

    /// `va_arg`
    pub(super) fn take_argument(&mut self, object: Value, wanted: Passed) -> Step<Value> {
        let is_library = self.frame.function.is_library;
        let kind = if is_library { Kind::Format } else { Kind::Variadic };
        let list = self.read_list(object, "va_arg")?;
        let (value, rest) = self.memory.next_argument(list, wanted, kind, !is_library)?;
        if let Some(index) = self.is_list(list).then(|| self.open_index(list)).flatten() {
            self.open_lists[index].next = rest;
        }
        self.memory.store(object, &self.list_access(), rest)?;
        self.memory.determinate(value, "an argument")
    }

    /// `va_end`
    pub(super) fn end_list(&mut self, object: Value, loc: Loc) -> Step {
        if !self.follows_lists() {
            return Ok(());
        }
        let list = self.peek_list(object)?;
        let Some(index) = self.require_open(list, "va_end")? else { return Ok(()) };
        if self.open_lists[index].depth != self.callers.len() {
            let notes = self.memory.history(list.provenance.block);
            refuse!(self.memory.reported, Kind::Variadic, [notes], "`va_end` ends a list that another call started");
        }
        self.memory.end(self.open_lists.remove(index).next, loc);
        Ok(())
    }

    /// Reports a list that the current call, which is returning, has left open.
    #[inline]
    pub(super) fn require_lists_ended(&self) -> Step {
        if let Some(open) =
            self.open_lists.last().filter(|open| open.depth == self.callers.len() && self.follows_lists())
        {
            let notes = self.memory.history(open.next.provenance.block);
            let name = &self.frame.function.name;
            refuse!(self.memory.reported, Kind::Variadic, [notes], "`{name}` returns without `va_end` for a `va_list`");
        }
        Ok(())
    }

    /// Ends the lists of the calls from this depth on, which `longjmp` has cut short.
    pub(super) fn abandon_lists(&mut self, depth: usize, loc: Loc) {
        while let Some(open) = self.open_lists.pop_if(|open| open.depth >= depth) {
            self.memory.end(open.next, loc);
        }
    }
}
