//! A DLX machine with an image in it: runs it, and answers its traps.

use tandem_dlx::abi::{self, Location, trap};
use tandem_dlx::image::Image;
use tandem_dlx::isa::{Format, Inst};
use tandem_midend::ops::Chunk;
use tandem_midend::value::{External, Type};
use tandem_runtime::{Access, Fault, Finished, Limit, MAX_ARGUMENTS, Outcome, ReserveError, Runtime, Stop};

use crate::bus::{Bus, BusError};
use crate::cpu::{Cpu, Exception};
use crate::threaded::{BURST, Threaded};
use crate::unwind::{call_site, frame_at, return_chain};

pub struct Simulator<'a> {
    image: &'a Image,
    /// Each word's instruction, if it is one.
    code: Vec<Option<Inst>>,
    threaded: Threaded,
    /// By trap number.
    externals: Vec<&'a External>,
    cpu: Cpu,
    bus: Bus,
    executed: u64,
}

impl<'a> Simulator<'a> {
    pub fn new(image: &'a Image) -> Result<Self, ReserveError> {
        let byte_order = image.machine.byte_order();
        let code: Vec<_> = image.code.iter().map(|&word| image.machine.decode(word)).collect();
        let mut externals: Vec<&External> = image.externals.iter().collect();
        externals.sort_by_key(|external| external.number);
        let (threaded, bus) = (Threaded::new(&code, byte_order), Bus::new(&image.memory)?);
        Ok(Self { image, code, threaded, externals, cpu: Cpu::new(byte_order), bus, executed: 0 })
    }

    /// A unit of fuel is one instruction; the run ends at the first jump or trap after the last.
    pub fn run(mut self, runtime: &mut Runtime<'_>) -> Finished {
        let fuel = runtime.fuel().unwrap_or(u64::MAX);
        let stop = loop {
            let budget = fuel.saturating_sub(self.executed).min(BURST.into()) as u32;
            self.executed += self.threaded.run(&mut self.cpu, &mut self.bus, budget);
            if let Some(limit) = runtime.stop_flag().requested().or((self.executed >= fuel).then_some(Limit::Fuel)) {
                break limit.into();
            }
            if let Err(stop) = self.step(runtime) {
                break stop;
            }
        };
        let outcome = stop.into_outcome(|| {
            let chain = return_chain(self.image, &self.code, &self.cpu, &mut self.bus).take(Outcome::MAX_FRAMES);
            chain.filter_map(|address| frame_at(self.image, address)).collect()
        });
        Finished { outcome, memory: self.bus.memory, heap_pointer: self.cpu.integer(abi::HEAP) }
    }

    /// Executes one instruction.
    fn step(&mut self, runtime: &mut Runtime<'_>) -> Result<(), Stop> {
        let address = self.cpu.dpc;
        let fetched = self.code.get(address as usize / 4).filter(|_| address.is_multiple_of(4));
        let inst =
            fetched.ok_or(Fault::BadIndirectCall { address: address.into() })?.ok_or(Fault::IllegalInstruction)?;
        match self.cpu.step(inst, &mut self.bus) {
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
    fn explain(&mut self, BusError { address, size, store }: BusError) -> Stop {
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
            Err(_) if number == trap::DIVISION => return Err(Fault::DivisionByZero.into()),
            Err(_) if number == trap::STACK_OVERFLOW => return Err(Limit::Stack.into()),
            Err(_) => return Err(Fault::IllegalInstruction.into()),
        };
        let signature = &external.signature;
        let (mut args, mut locations) = ([0; MAX_ARGUMENTS], abi::locations(signature.params.iter().copied()));
        for (arg, &ty) in args.iter_mut().zip(&signature.params) {
            for (shift, (piece, location)) in [0, 32].into_iter().zip(locations.by_ref().take(abi::pieces(ty).len())) {
                *arg |= self.argument(piece, location).map_err(|error| self.explain(error))? << shift;
            }
        }
        let site =
            runtime.wants_site(external.number).then(|| call_site(self.image, &self.code, &self.cpu, &mut self.bus));
        let result = runtime.call(&mut self.bus.memory, external.number, &args, site.unwrap_or(0))?;
        for (shift, (piece, location)) in [0, 32].into_iter().zip(abi::locations(signature.result)) {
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
