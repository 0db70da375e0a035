//! The one door out of a running program: from raw argument values to a service or a world, and back.

use std::borrow::Cow;

use smallvec::SmallVec;
use tandem_midend::value::Type;

use crate::calls::{Call, CallKind, CallTable, EventKind, MAX_ARGUMENTS, Param};
use crate::event::{Reply, Request, World};
use crate::memory::Memory;
use crate::outcome::{Fault, Limit, Stop};
use crate::stop_flag::StopFlag;

/// Answers the external calls of one run.
pub struct Runtime<'a> {
    table: &'a CallTable,
    world: &'a mut dyn World,
    /// Kept between calls for the sake of its buffer.
    reply: Reply,
    events: u64,
    max_events: u64,
    stop: StopFlag,
    with_sites: bool,
}

impl<'a> Runtime<'a> {
    pub fn new(table: &'a CallTable, world: &'a mut dyn World) -> Self {
        Self {
            table,
            world,
            reply: Reply::default(),
            events: 0,
            max_events: u64::MAX,
            stop: StopFlag::default(),
            with_sites: false,
        }
    }

    /// Ends the run when it asks for more events than this.
    pub fn with_max_events(self, max_events: u64) -> Self {
        Self { max_events, ..self }
    }

    /// Lets `stop` end the run.
    pub fn with_stop_flag(self, stop: StopFlag) -> Self {
        Self { stop, ..self }
    }

    /// Asks the engine for the site of each event, which takes a walk over the stack.
    pub fn with_sites(self) -> Self {
        Self { with_sites: true, ..self }
    }

    pub fn stop_flag(&self) -> &StopFlag {
        &self.stop
    }

    /// Whether call `number` should be given a site: the innermost call that is outside the C library.
    #[inline]
    pub fn wants_site(&self, number: u32) -> bool {
        self.with_sites && self.table.get(number).is_some_and(|call| !matches!(call.kind, CallKind::Service(_)))
    }

    pub fn table(&self) -> &'a CallTable {
        self.table
    }

    /// How many events have been put to the world.
    pub fn events(&self) -> u64 {
        self.events
    }

    /// Makes call `number`. Values are held as in [`tandem_midend::value`]; missing arguments are 0 and extra ones
    /// are ignored. `site` is passed on to the world.
    pub fn call<M: Memory + ?Sized>(
        &mut self,
        memory: &mut M,
        number: u32,
        args: &[u64],
        site: u32,
    ) -> Result<u64, Stop> {
        let call = self.table.get(number).ok_or(Fault::IllegalInstruction)?;
        let args = std::array::from_fn(|index| args.get(index).copied().unwrap_or(0));
        match call.kind {
            CallKind::Service(service) => Ok(service.run(memory, args)?),
            CallKind::Event(kind) => {
                let result = self.event(memory, call, args, site)?;
                match kind {
                    EventKind::Exit => Err(Stop::Exit(args[0] as u8)),
                    EventKind::Kill => Err(Fault::from_signal(args[0] as u8).into()),
                    _ => Ok(result),
                }
            }
            CallKind::User => self.event(memory, call, args, site),
        }
    }

    fn event<M: Memory + ?Sized>(
        &mut self,
        memory: &mut M,
        call: &Call,
        args: [u64; MAX_ARGUMENTS],
        site: u32,
    ) -> Result<u64, Stop> {
        let Arguments { scalars, inputs, output_address, capacity } = Arguments::gather(memory, call, args)?;
        if self.events == self.max_events {
            return Err(Limit::Events.into());
        }
        self.events += 1;
        self.reply.result = 0;
        self.reply.output.clear();
        let request = Request { call, scalars: &scalars, inputs: [&inputs[0], &inputs[1]], capacity, site };
        self.world.answer(&request, &mut self.reply)?;

        let Reply { result, output } = &self.reply;
        if output.len() > capacity as usize {
            return Err(Stop::Refused(format!("the reply to {request} has {} bytes, which do not fit", output.len())));
        }
        if !output.is_empty() {
            memory.write(output_address, output)?;
        }
        Ok(match call.result {
            None => 0,
            Some(Type::I32 | Type::F32) => u64::from(*result as u32),
            Some(Type::I64 | Type::F64) => *result as u64,
        })
    }
}

/// An event's arguments, sorted by meaning, with every pointer checked.
#[derive(Default)]
struct Arguments<'m> {
    scalars: SmallVec<[i64; MAX_ARGUMENTS]>,
    inputs: [Cow<'m, [u8]>; 2],
    output_address: u64,
    capacity: u32,
}

impl<'m> Arguments<'m> {
    fn gather<M: Memory + ?Sized>(memory: &'m M, call: &Call, args: [u64; MAX_ARGUMENTS]) -> Result<Self, Stop> {
        let mut gathered = Self::default();
        let mut args = args.into_iter();
        let mut next = || args.next().unwrap_or(0);
        let mut inputs = 0;
        for param in call.params.iter() {
            match param {
                Param::Scalar(Type::I32) => gathered.scalars.push((next() as i32).into()),
                Param::Scalar(Type::F32) => gathered.scalars.push((next() as u32).into()),
                Param::Scalar(Type::I64 | Type::F64) => gathered.scalars.push(next() as i64),
                Param::Bytes => {
                    gathered.inputs[inputs] = memory.read(next(), next() as u32 as usize)?;
                    inputs += 1;
                }
                Param::String => {
                    gathered.inputs[inputs] = memory.read_c_string(next())?;
                    inputs += 1;
                }
                Param::Output => {
                    (gathered.output_address, gathered.capacity) = (next(), next() as u32);
                    memory.check_writable(gathered.output_address, gathered.capacity as usize)?;
                }
            }
        }
        Ok(gathered)
    }
}
