//! A DLX machine with an image in it: runs it, and answers its traps.

use tandem_dlx::abi::{self, Location, trap};
use tandem_dlx::image::Image;
use tandem_dlx::isa::{Format, Inst};
use tandem_midend::ops::Chunk;
use tandem_midend::value::{External, Type};
use tandem_runtime::{Access, Fault, Finished, Frame, Limit, MAX_ARGUMENTS, Outcome, ReserveError, Runtime, Stop};

use crate::bus::{Bus, BusError};
use crate::commit::Commit;
use crate::course;
use crate::cpu::{Cpu, Exception};
use crate::threaded::{BURST, Threaded};
use crate::translated;
use crate::unwind::{call_site, frame_at, return_chain};

pub struct Simulator<'a> {
    pub(crate) image: &'a Image,
    /// Each word's instruction, if it is one.
    pub(crate) code: Vec<Option<Inst>>,
    pub(crate) threaded: Threaded,
    /// By trap number.
    externals: Vec<&'a External>,
    pub cpu: Cpu,
    pub(crate) bus: Bus,
    executed: u64,
}

impl<'a> Simulator<'a> {
    pub fn new(image: &'a Image) -> Result<Self, ReserveError> {
        let code: Vec<_> = image.code.iter().map(|&word| image.core.decode(word)).collect();
        let mut externals: Vec<&External> = image.externals.iter().collect();
        externals.sort_by_key(|external| external.number);
        let (threaded, bus) =
            (Threaded::new(&code, image.core), Bus::new(&image.memory, translated::annex_size(code.len()))?);
        Ok(Self { image, code, threaded, externals, cpu: Cpu::new(image.core), bus, executed: 0 })
    }

    /// A unit of fuel is one instruction; the run ends at the first jump or trap after the last.
    ///
    /// Now and then `sample` is told where the run is, and how many instructions it has executed since the last time.
    pub fn run(mut self, runtime: &mut Runtime<'_>, sample: &dyn Fn(u32, u64)) -> Finished {
        let mut sampled = 0;
        let fuel = runtime.fuel().unwrap_or(u64::MAX);
        let stop = loop {
            let budget = fuel.saturating_sub(self.executed).min(BURST.into()) as u32;
            self.executed += self.threaded.run(&mut self.cpu, &mut self.bus, budget);
            if self.executed - sampled >= BURST.into() {
                sample(self.cpu.dpc, self.executed - std::mem::replace(&mut sampled, self.executed));
            }
            if let Some(limit) = runtime.stop_flag().requested().or((self.executed >= fuel).then_some(Limit::Fuel)) {
                break limit.into();
            }
            if let Err(stop) = self.step(runtime) {
                break stop;
            }
        };
        sample(self.cpu.dpc, self.executed - sampled);
        self.finish(stop)
    }

    /// As `run`, with the hot code translated to the host's, or with all of it if `eager`. Host code counts nothing,
    /// so a run with fuel is interpreted.
    pub fn run_translated(mut self, runtime: &mut Runtime<'_>, eager: bool) -> std::io::Result<Finished> {
        if runtime.fuel().is_some() || self.code.len() > translated::MAX_CODE {
            return Ok(self.run(runtime, &|_, _| ()));
        }
        translated::run(&mut self, runtime, eager).map(|stop| self.finish(stop))
    }

    /// As `run`, but one instruction at a time, and `observer` sees each that completes.
    pub fn run_observed(mut self, runtime: &mut Runtime<'_>, mut observer: impl FnMut(&Commit)) -> Finished {
        let steps = (0..runtime.fuel().unwrap_or(u64::MAX)).try_for_each(|_| {
            runtime.stop_flag().requested().map_or(Ok(()), Err)?;
            let (address, inst) = (self.cpu.dpc, self.fetch()?);
            let accessed = self.cpu.integer(inst.rs1).wrapping_add_signed(inst.imm);
            self.step(runtime).map(|()| observer(&Commit::new(self.image, address, inst, accessed, &self.cpu)))
        });
        self.finish(steps.err().unwrap_or(Limit::Fuel.into()))
    }

    /// The calls in progress, innermost first.
    pub fn backtrace(&mut self) -> Vec<Frame> {
        let chain = return_chain(self.image, &self.code, &self.cpu, &mut self.bus).take(Outcome::MAX_FRAMES);
        chain.filter_map(|address| frame_at(self.image, address)).collect()
    }

    /// `None` where a load would fault.
    pub fn load(&mut self, chunk: Chunk, address: u32) -> Option<u64> {
        self.bus.load(chunk, address).ok()
    }

    fn finish(mut self, stop: Stop) -> Finished {
        let outcome = stop.into_outcome(|| self.backtrace());
        Finished { outcome, memory: Some((self.bus.memory, self.cpu.integer(abi::HEAP))) }
    }

    fn fetch(&self) -> Result<Inst, Fault> {
        let address = self.cpu.dpc;
        let fetched = self.code.get(address as usize / 4).filter(|_| address.is_multiple_of(4));
        fetched.ok_or(Fault::BadIndirectCall { address: address.into() })?.ok_or(Fault::IllegalInstruction)
    }

    /// Executes one instruction.
    pub fn step(&mut self, runtime: &mut Runtime<'_>) -> Result<(), Stop> {
        match self.cpu.step(self.fetch()?, &mut self.bus) {
            Ok(()) => {}
            Err(Exception::Trap(number)) => self.trap(number, runtime)?,
            Err(Exception::Bus(error)) => return Err(self.explain(error)),
            Err(Exception::Illegal) => return Err(Fault::IllegalInstruction.into()),
            Err(Exception::Overflow) => return Err(Fault::Overflow.into()),
            Err(Exception::DivisionByZero) => return Err(Fault::DivisionByZero.into()),
            Err(Exception::NullJump) => return Err(Fault::BadIndirectCall { address: 0 }.into()),
        }
        self.executed += 1;
        Ok(())
    }

    /// An address that is both unmapped and misaligned is reported as the host would report it.
    pub(crate) fn explain(&mut self, BusError { address, size, store }: BusError) -> Stop {
        if self.image.memory.map.is_stack_gap(address) {
            Limit::Stack.into()
        } else if address.is_multiple_of(size) || self.bus.load(Chunk::U8, address).is_err() {
            Fault::BadAccess { address: address.into() }.into()
        } else {
            Fault::Misaligned {
                address: address.into(),
                size: size as u8,
                access: if store { Access::Store } else { Access::Load },
            }
            .into()
        }
    }

    fn trap(&mut self, number: i32, runtime: &mut Runtime<'_>) -> Result<(), Stop> {
        let external = match self.externals.binary_search_by_key(&(number as u32), |external| external.number) {
            Ok(index) => self.externals[index],
            Err(_) if course::TRAPS.contains(&number) => {
                let scratch = self.image.memory.map.data_stack.start;
                return course::trap(number, &mut self.cpu, &mut self.bus, runtime, scratch);
            }
            Err(_) if number == trap::DIVISION => return Err(Fault::DivisionByZero.into()),
            Err(_) if number == trap::STACK_OVERFLOW => return Err(Limit::Stack.into()),
            Err(_) => return Err(Fault::IllegalInstruction.into()),
        };
        let (signature, core) = (&external.signature, self.image.core);
        let (mut args, mut locations) = ([0; MAX_ARGUMENTS], abi::locations(core, signature.params.iter().copied()));
        for (arg, &ty) in args.iter_mut().zip(&signature.params) {
            for (shift, (piece, location)) in
                [0, 32].into_iter().zip(locations.by_ref().take(abi::pieces(core.held(ty)).len()))
            {
                *arg |= self.argument(piece, location).map_err(|error| self.explain(error))? << shift;
            }
        }
        let site =
            runtime.wants_site(external.number).then(|| call_site(self.image, &self.code, &self.cpu, &mut self.bus));
        let result = runtime.call(&mut self.bus.memory, external.number, &args, site.unwrap_or(0))?;
        for (shift, (piece, location)) in [0, 32].into_iter().zip(abi::locations(core, signature.result)) {
            match location {
                Location::Float(register) => self.cpu.set_float(register, Format::of(piece), result),
                Location::Integer(register) => self.cpu.set_integer(register, (result >> shift) as u32),
                Location::Stack(_) => unreachable!("a result fits in registers"),
            }
        }
        self.cpu.advance();
        Ok(())
    }

    fn argument(&mut self, ty: Type, location: Location) -> Result<u64, BusError> {
        match location {
            Location::Integer(register) => Ok(self.cpu.integer(register).into()),
            Location::Float(register) => Ok(self.cpu.float(register, Format::of(ty))),
            Location::Stack(offset) => self.bus.load(Chunk::of(ty), self.cpu.integer(abi::STACK).wrapping_add(offset)),
        }
    }
}
