//! The five relations between the interpreter's state and the DLX machine's.

use tandem_dlx::Relation;
use tandem_dlx::abi::{self, Location};
use tandem_dlx::image::Image;
use tandem_dlx::isa::Format;
use tandem_dlx_sim::Simulator;
use tandem_midend::cminor::{Call, Callee, FuncId, Program, StmtKind};
use tandem_midend::ops::Chunk;
use tandem_runtime::{Frame, Runtime, Stop};
use tandem_semantics::cminor::Interpreter;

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
    /// Where the start-up code left the control stack.
    stack_base: Option<u32>,
}

impl<'a> States<'a> {
    pub fn new(
        program: &'a Program,
        image: &'a Image,
        relation: &'a Relation,
        interpreter: Interpreter<'a>,
        simulator: Simulator<'a>,
    ) -> Self {
        Self {
            program,
            image,
            relation,
            interpreter,
            simulator,
            stored: Vec::new(),
            frames: Vec::new(),
            stack_base: None,
        }
    }

    pub fn statement(&self) -> (FuncId, u32) {
        self.interpreter.calls.last().map_or((self.program.entry, 0), |call| (call.function, call.position as u32))
    }

    pub fn place(&self) -> Option<Frame> {
        let (function, statement) = self.statement();
        let code = self.relation.functions[function]
            .code(statement)
            .and_then(|code| tandem_dlx_sim::frame_at(self.image, code.start));
        code.or_else(|| self.interpreter.outcome(Stop::Refused(String::new())).backtrace().first().cloned())
    }

    /// Called before each step of the interpreter.
    pub fn note_store(&mut self) {
        self.frames.truncate(self.interpreter.calls.len());
        if let Some(&StmtKind::Store { access, address, .. }) = self.interpreter.next_statement() {
            self.stored.extend(self.interpreter.evaluate(address).ok().map(|address| (access.chunk, address as u32)));
        }
    }

    /// Runs the interpreter alone. Gives its end, if that comes before an external call.
    pub fn run_to_next_event(&mut self, runtime: &mut Runtime<'_>) -> Option<Stop> {
        while !matches!(
            self.interpreter.next_statement(),
            Some(StmtKind::Call(Call { callee: Callee::External(_), .. }))
        ) {
            let limit = runtime.stop_flag().requested();
            if let Err(stop) = limit.map_or_else(|| self.interpreter.step(runtime), |limit| Err(limit.into())) {
                return Some(stop);
            }
        }
        None
    }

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
        let mut addresses = self.relation.functions[function].code(statement).unwrap_or_default().step_by(4);
        let wrong = addresses
            .find(|&address| self.image.word_at(address).and_then(|word| self.image.core.decode(word)).is_none());
        wrong.map_or(Ok(()), |address| Err(Broken::new("code", format!("the word at {address:#x} is no instruction"))))
    }

    fn stacks(&mut self) -> Result<(), Broken> {
        let (calls, cpu) = (&self.interpreter.calls, &self.simulator.cpu);
        self.frames.truncate(calls.len());
        for call in &calls[self.frames.len()..] {
            self.frames.push(self.frames.last().unwrap_or(&0) + self.relation.functions[call.function].frame_size);
        }
        let (used, pointer) = (*self.frames.last().unwrap_or(&0), cpu.integer(abi::STACK));
        let expected = self.stack_base.get_or_insert(pointer.wrapping_add(used)).wrapping_sub(used);
        equal("stack", || "the frame's address".into(), expected.into(), pointer.into())?;
        equal(
            "stack",
            || "the data stack pointer".into(),
            self.interpreter.data_stack_pointer.into(),
            cpu.integer(abi::DATA_STACK).into(),
        )
    }

    fn variables(&mut self) -> Result<(), Broken> {
        let (id, statement) = self.statement();
        for piece in self.relation.functions[id].live(statement) {
            let (variable, value, cpu) = (
                &self.program.functions[id].vars[piece.var],
                self.interpreter.variable(piece.var),
                &self.simulator.cpu,
            );
            // The payload of a NaN is not defined.
            if variable.ty.is_float() && variable.ty.float(value).is_nan() {
                continue;
            }
            let ty = abi::pieces(self.image.core.held(variable.ty))[piece.part];
            let found = match piece.home {
                Location::Integer(register) => cpu.integer(register).into(),
                Location::Float(register) => cpu.float(register, Format::of(ty)),
                Location::Stack(offset) => {
                    self.simulator.load(Chunk::of(ty), cpu.integer(abi::STACK).wrapping_add(offset)).unwrap_or(!value)
                }
            };
            let name = || variable.name.as_ref().map_or_else(|| "a temporary".into(), |name| format!("`{name}`"));
            equal("value", name, value >> (32 * piece.part) & u64::MAX >> (64 - 8 * ty.size()), found)?;
        }
        Ok(())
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
            let found: Vec<u8> = (address..)
                .take(bytes.len())
                .filter_map(|address| Some(self.simulator.load(Chunk::U8, address)? as u8))
                .collect();
            let name =
                || match self.image.globals.iter().find(|global| address.wrapping_sub(global.address) < global.size) {
                    Some(global) => format!("`{}` at offset {}", global.name, address - global.address),
                    None => format!("the memory at {address:#x}"),
                };
            equal(
                if map.heap.contains(&address) { "pointer" } else { "value" },
                name,
                expected,
                map.byte_order.read(&found),
            )?;
        }
        Ok(())
    }
}
