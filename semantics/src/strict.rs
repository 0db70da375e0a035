//! Typed C before any simplification, run until its first undefined behaviour.
//!
//! Each function is first flattened to [`code`], in which every intermediate value has a register, so that a state is
//! plain data: it can be copied, compared, and stopped between any two operands. Nothing is folded or reordered.

mod argument_lists;
mod calls;
mod code;
mod forms;
mod int128;
mod lower;
mod machine;
mod schedule;
mod sequencing;

use tandem_frontend::Target;
use tandem_frontend::typed::{Definition, Unit};
use tandem_midend::link::LinkFailure;
use tandem_midend::sources::Loc;
use tandem_runtime::{Outcome, Runtime};

use self::code::Function;
use self::forms::Forms;
pub(crate) use self::machine::{Machine, Pause};
pub(crate) use self::schedule::Order;
use crate::link::{Callable, Globals, Linker};
use crate::report::Settings;

pub struct Program {
    pub globals: Globals,
    /// By the index of the `Callable`.
    functions: Vec<Option<Function>>,
    forms: Forms,
    /// The number of operators whose operands may interfere.
    pub(crate) sites: u32,
}

/// The heap blocks that one place allocated and that nothing points to at exit.
pub struct Leak {
    pub loc: Loc,
    pub blocks: usize,
    pub bytes: u64,
}

impl Program {
    /// Unless `is_explored`, operands are only ever evaluated from left to right.
    pub fn new(linker: Linker<Unit>, target: Target, is_explored: bool) -> Result<Self, LinkFailure> {
        let (units, globals) = linker.finish(target)?;
        let argument_lists = units.iter().map(|unit| lower::argument_lists(&unit.unit)).collect();
        let mut shared = lower::Shared { forms: Forms::default(), sites: 0, is_explored, argument_lists };
        let lower = |callable: &Callable| {
            let &Callable::Defined(unit, id) = callable else { return None };
            let globals = &units[unit].unit.globals;
            let Definition::Function(function) = &globals[id].definition else { return None };
            Some(lower::lower(&mut shared, (unit, &units[unit]), &globals[id], function))
        };
        let functions = globals.callables.iter().map(lower).collect();
        Ok(Self { globals, functions, forms: shared.forms, sites: shared.sites })
    }

    /// A unit of fuel is about one operator. After an exit, also gives the leaks, the largest first.
    pub fn run(&self, runtime: &mut Runtime<'_>, settings: Settings) -> Result<(Outcome, Vec<Leak>), String> {
        let mut machine = Machine::new(self, settings, runtime.fuel());
        let Pause::Halted(halt) = machine.run(runtime, &Order::default()) else {
            unreachable!("the default order has no choices")
        };
        let outcome = machine.conclude(runtime, *halt)?;
        let mut lost = if let Outcome::Exit(_) = outcome { machine.memory.leaks(machine.roots()) } else { Vec::new() };
        lost.sort_unstable();
        let leak = |run: &[(Loc, u32)]| Leak {
            loc: run[0].0,
            blocks: run.len(),
            bytes: run.iter().map(|block| u64::from(block.1)).sum(),
        };
        let mut leaks: Vec<_> = lost.chunk_by(|x, y| x.0 == y.0).map(leak).collect();
        leaks.sort_by_key(|leak| std::cmp::Reverse(leak.bytes));
        Ok((outcome, leaks))
    }
}
