//! The five relations between the interpreter's state and the DLX machine's.

use tandem_dlx::abi::{self, Location};
use tandem_dlx::image::Image;
use tandem_dlx::isa::Format;
use tandem_dlx::{Piece, Relation};
use tandem_dlx_sim::Simulator;
use tandem_midend::cminor::{Call, Callee, FuncId, Program, StmtKind};
use tandem_midend::ops::Chunk;
use tandem_runtime::{Frame, Runtime, Stop};
use tandem_semantics::cminor::Interpreter;

/// A relation that does not hold, by its name in the paper.
pub struct Broken {
    pub relation: &'static str,
    pub detail: String,
}

impl Broken {
    pub fn new(relation: &'static str, detail: String) -> Self {
        Self { relation, detail }
    }
}

fn equal(relation: &'static str, what: impl FnOnce() -> String, expected: u64, found: u64) -> Result<(), Broken> {
    let detail = || format!("{} is {expected:#x} in the interpreter and {found:#x} on DLX", what());
    if expected == found { Ok(()) } else { Err(Broken::new(relation, detail())) }
}

/// The two sides, and what is needed to relate them.
pub struct States<'a> {
    program: &'a Program,
    image: &'a Image,
    pub relation: &'a Relation,
    pub interpreter: Interpreter<'a>,
    pub simulator: Simulator<'a>,
    /// What the interpreter has stored to since the last comparison.
    stored: Vec<(Chunk, u32)>,
    /// For each call in progress, the bytes of its frame and of those outside it.
    frames: Vec<u32>,
    /// The number of the stack that those calls are on.
    stack: u32,
}

impl<'a> States<'a> {
    pub fn new(
        program: &'a Program,
        image: &'a Image,
        relation: &'a Relation,
        interpreter: Interpreter<'a>,
        simulator: Simulator<'a>,
    ) -> Self {
        let stack = interpreter.stack.number;
        Self { program, image, relation, interpreter, simulator, stored: Vec::new(), frames: Vec::new(), stack }
    }

    /// The function and the index of the statement that the interpreter is about to run.
    pub fn statement(&self) -> (FuncId, u32) {
        self.interpreter.calls.last().map_or((self.program.entry, 0), |call| (call.function, call.position as u32))
    }

    /// The place of that statement in the source.
    pub fn place(&self) -> Option<Frame> {
        let (function, statement) = self.statement();
        let code = self.relation.functions[function].code(statement);
        let by_dlx = code.and_then(|code| tandem_dlx_sim::frame_at(self.image, code.start));
        by_dlx.or_else(|| self.interpreter.outcome(Stop::Refused(String::new())).backtrace().first().cloned())
    }

    /// Called before each step of the interpreter.
    pub fn note_store(&mut self) {
        self.forget_ended_calls();
        if let Some(&StmtKind::Store { access, address, .. }) = self.interpreter.next_statement()
            && let Ok(address) = self.interpreter.evaluate(address)
        {
            self.stored.push((access.chunk, address as u32));
        }
    }

    fn forget_ended_calls(&mut self) {
        let stack = self.interpreter.stack.number;
        let is_same_stack = std::mem::replace(&mut self.stack, stack) == stack;
        self.frames.truncate(if is_same_stack { self.interpreter.calls.len() } else { 0 });
    }

    /// Runs the interpreter alone. Gives its end, if that comes before an external call.
    pub fn run_to_next_event(&mut self, runtime: &mut Runtime<'_>) -> Option<Stop> {
        while !matches!(
            self.interpreter.next_statement(),
            Some(StmtKind::Call(Call { callee: Callee::External(_), .. }))
        ) {
            if let Some(limit) = runtime.stop_flag().requested() {
                return Some(limit.into());
            }
            if let Err(stop) = self.interpreter.step(runtime) {
                return Some(stop);
            }
        }
        None
    }

    /// Both sides are at the start of a statement.
    pub fn compare(&mut self) -> Result<(), Broken> {
        self.control()?;
        self.code()?;
        self.stacks()?;
        let heap = self.simulator.cpu.integer(abi::HEAP);
        equal("pointer", || "the heap pointer".into(), self.interpreter.heap_pointer.into(), heap.into())?;
        self.variables()?;
        self.memory()
    }

    fn control(&self) -> Result<(), Broken> {
        let address = self.simulator.cpu.dpc;
        if self.relation.starts.get(&address) == Some(&self.statement()) {
            return Ok(());
        }
        let place = tandem_dlx_sim::frame_at(self.image, address).map_or(String::new(), |frame| format!(", {frame}"));
        Err(Broken::new("control", format!("DLX is at {address:#x}{place}")))
    }

    /// The statement's code is there, and consists of this core's instructions.
    fn code(&self) -> Result<(), Broken> {
        let (function, statement) = self.statement();
        let addresses = self.relation.functions[function].code(statement).unwrap_or_default();
        for address in addresses.step_by(size_of::<u32>()) {
            if self.image.word_at(address).and_then(|word| self.image.core.decode(word)).is_none() {
                return Err(Broken::new("code", format!("the word at {address:#x} is no instruction")));
            }
        }
        Ok(())
    }

    /// The control stack holds the frames of the interpreter's calls, and the data stack is equally deep.
    fn stacks(&mut self) -> Result<(), Broken> {
        self.forget_ended_calls();
        let calls = &self.interpreter.calls;
        let mut used = self.frames.last().copied().unwrap_or(0);
        for call in &calls[self.frames.len()..] {
            used += self.relation.functions[call.function].frame_size;
            self.frames.push(used);
        }
        let pointer = self.simulator.cpu.integer(abi::STACK);
        let base = self.interpreter.stack.addresses.end;
        equal("stack", || "the frame's address".into(), base.wrapping_sub(used).into(), pointer.into())?;

        let expected = self.interpreter.data_stack_pointer;
        let found = self.simulator.cpu.integer(abi::DATA_STACK);
        equal("stack", || "the data stack pointer".into(), expected.into(), found.into())
    }

    /// Each live variable has its value in its home.
    fn variables(&mut self) -> Result<(), Broken> {
        let (function, statement) = self.statement();
        for piece in self.relation.functions[function].live(statement) {
            self.variable(function, piece)?;
        }
        Ok(())
    }

    fn variable(&mut self, function: FuncId, piece: &Piece) -> Result<(), Broken> {
        let variable = &self.program.functions[function].vars[piece.var];
        let value = self.interpreter.variable(piece.var);
        // The payload of a NaN is not defined.
        if variable.ty.is_float() && variable.ty.float(value).is_nan() {
            return Ok(());
        }
        // A value that needs two registers has its low word in the first piece.
        let ty = abi::pieces(self.image.core.held(variable.ty))[piece.part];
        let expected = ty.wrap(value >> (u32::BITS as usize * piece.part));

        let cpu = &self.simulator.cpu;
        let found = match piece.home {
            Location::Integer(register) => cpu.integer(register).into(),
            Location::Float(register) => cpu.float(register, Format::of(ty)),
            Location::Stack(offset) => {
                let address = cpu.integer(abi::STACK).wrapping_add(offset);
                // A home that cannot be read counts as holding something else.
                self.simulator.load(Chunk::of(ty), address).unwrap_or(!expected)
            }
        };
        let name = || variable.name.as_ref().map_or_else(|| "a temporary".into(), |name| format!("`{name}`"));
        equal("value", name, expected, found)
    }

    /// Addresses are the same on both sides, so the paper's pointer consistency is equality of the heaps.
    fn memory(&mut self) -> Result<(), Broken> {
        let map = &self.program.memory.map;
        for (chunk, address) in self.stored.drain(..) {
            let Ok(bytes) = self.interpreter.memory.slice(address, chunk.size() as usize) else { continue };
            let expected = map.byte_order.read(bytes);
            if chunk.ty().is_float() && chunk.ty().float(expected).is_nan() {
                continue;
            }
            // Byte by byte, since the interpreter's store may be misaligned.
            let addresses = (address..).take(bytes.len());
            let loaded = addresses.filter_map(|address| self.simulator.load(Chunk::U8, address));
            let found: Vec<u8> = loaded.map(|byte| byte as u8).collect();

            let relation = if map.heap.contains(&address) { "pointer" } else { "value" };
            equal(relation, || name_at(self.image, address), expected, map.byte_order.read(&found))?;
        }
        Ok(())
    }
}

/// What a message calls the memory at an address.
fn name_at(image: &Image, address: u32) -> String {
    match image.globals.iter().find(|global| address.wrapping_sub(global.address) < global.size) {
        Some(global) => format!("`{}` at offset {}", global.name, address - global.address),
        None => format!("the memory at {address:#x}"),
    }
}
