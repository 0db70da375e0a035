//! The one door out of a running program: from raw argument values to a service or a world, and back.

use std::borrow::Cow;
use std::ops::Range;

use smallvec::SmallVec;
use tandem_midend::value::Type;

use crate::calls::{Call, CallKind, CallTable, EventKind, MAX_ARGUMENTS, Param};
use crate::event::{Reply, Request, World};
use crate::memory::Memory;
use crate::notices::{Audience, Notices};
use crate::outcome::{Fault, Limit, Stop};
use crate::stop_flag::StopFlag;

/// What ends a run early, and what its events are to say.
#[derive(Clone, Default)]
pub struct Settings {
    pub stop: StopFlag,
    /// Each engine says what it counts.
    pub fuel: Option<u64>,
    pub max_events: Option<u64>,
    /// Asks the engine for the site of each event, which takes a walk over the stack.
    pub sites: bool,
    /// The names and addresses of the globals, if volatile accesses are reported.
    pub globals: Vec<(String, Range<u32>)>,
}

/// Answers the external calls of one run.
pub struct Runtime<'a> {
    table: &'a CallTable,
    world: &'a mut dyn World,
    settings: Settings,
    /// Kept between calls for the sake of its buffer.
    reply: Reply,
    events: u64,
    notices: Notices<'a>,
}

impl<'a> Runtime<'a> {
    pub fn new(table: &'a CallTable, world: &'a mut dyn World, mut settings: Settings) -> Self {
        settings.globals.sort_by_key(|(_, addresses)| (addresses.start, addresses.end));
        Self { table, world, settings, reply: Reply::default(), events: 0, notices: Notices::default() }
    }

    /// Without an audience, nothing is told and a deadlock has no places.
    pub fn with_audience(mut self, audience: &'a dyn Audience) -> Self {
        self.notices.audience = Some(audience);
        self
    }

    pub fn table(&self) -> &CallTable {
        self.table
    }

    pub fn stop_flag(&self) -> &StopFlag {
        &self.settings.stop
    }

    pub fn fuel(&self) -> Option<u64> {
        self.settings.fuel
    }

    /// Whether call `number` should be given a site: the innermost call that is outside the C library.
    #[inline]
    pub fn wants_site(&self, number: u32) -> bool {
        let is_event = || self.table.get(number).is_some_and(|call| !matches!(call.kind, CallKind::Service(_)));
        self.settings.sites && is_event() || Notices::needs_site(number)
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
            CallKind::Event(kind) if kind.is_volatile() => self.report_volatile(call, args, site).map(|()| 0),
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

    #[inline]
    fn ask(&mut self, request: &Request<'_>) -> Result<(), Stop> {
        if self.settings.max_events.is_some_and(|most| self.events >= most) && !request.is_look() {
            return Err(Limit::Events.into());
        }
        self.reply.result = 0;
        self.reply.output.clear();
        self.world.answer(request, &mut self.reply)?;
        self.events += u64::from(request.is_of_record(&self.reply));
        match request.call.kind {
            CallKind::Event(kind) => self.notices.follow(kind, request),
            CallKind::User | CallKind::Service(_) => Ok(()),
        }
    }

    fn report_volatile(
        &mut self,
        call: &Call,
        [address, value, ..]: [u64; MAX_ARGUMENTS],
        site: u32,
    ) -> Result<(), Stop> {
        let (globals, address) = (&self.settings.globals, address as u32);
        let before = &globals[..globals.partition_point(|(_, addresses)| addresses.start <= address)];
        let Some((name, addresses)) = before.last().filter(|global| global.1.contains(&address)).cloned() else {
            return Ok(());
        };
        let scalars = &[(address - addresses.start).into(), value as i64];
        self.ask(&Request { call, scalars, inputs: [name.as_bytes(), &[]], capacity: 0, site })
    }

    fn event<M: Memory + ?Sized>(
        &mut self,
        memory: &mut M,
        call: &Call,
        args: [u64; MAX_ARGUMENTS],
        site: u32,
    ) -> Result<u64, Stop> {
        let Arguments { scalars, inputs, output_address, capacity } = Arguments::gather(memory, call, args)?;
        let request = Request { call, scalars: &scalars, inputs: [&inputs[0], &inputs[1]], capacity, site };
        self.ask(&request)?;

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
