//! Every behaviour of a program, over all orders of evaluation.
//!
//! The search branches only at operators whose operands have been seen to interfere. It starts with none; when a run
//! finds one, that is marked and the search starts again. States that differ only in the names of blocks are merged.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use tandem_midend::sources::Loc;
use tandem_runtime::{CallKind, CallTable, EventKind, Limit, Outcome, Reply, Request, Runtime, Stop, StopFlag, World};

use crate::report::Settings;
use crate::strict::{Machine, Order, Pause, Program};

/// The host memory that the states which wait for their turn may take.
const MAX_WEIGHT: u64 = 1 << 30;
const READ_SIZE: u32 = 1 << 16;
const ENOSYS: i64 = 38;

#[derive(Clone)]
pub struct Options {
    pub settings: Settings,
    pub max_states: usize,
    pub malloc_may_fail: bool,
    /// Takes one path, with choices from this seed.
    pub random: Option<u64>,
    /// For each path.
    pub fuel: Option<u64>,
    pub stop: StopFlag,
}

pub enum Ending {
    Outcome(Outcome),
    /// Why nothing more can be said of this path, or of those that were not tried.
    Inconclusive(String),
}

pub struct Behaviour {
    pub ending: Ending,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    /// Choices that lead to it.
    pub order: Vec<(&'static str, Loc)>,
}

pub struct Exploration {
    pub behaviours: Vec<Behaviour>,
    /// The distinct states at which there was a choice.
    pub states: usize,
}

/// What one path has done to the world.
#[derive(Clone, Default)]
struct Streams {
    read: usize,
    written: [Vec<u8>; 2],
}

/// The world that all paths share. It gives each the same arguments, input and time, and has no files.
struct Outside<'a> {
    host: &'a mut dyn World,
    input: Vec<u8>,
    has_ended: bool,
}

impl Outside<'_> {
    fn answer(&mut self, streams: &mut Streams, request: &Request<'_>, reply: &mut Reply) -> Result<(), Stop> {
        let CallKind::Event(kind) = request.call.kind else { return Err(Stop::Refused(request.call.name.to_string())) };
        match (kind, request.scalars) {
            (EventKind::Arguments, _) => return self.host.answer(request, reply),
            (EventKind::Write, &[stream @ (1 | 2)]) => {
                streams.written[stream as usize - 1].extend(request.inputs[0]);
                reply.result = request.inputs[0].len() as i64;
            }
            (EventKind::Read, [0]) => {
                if streams.read == self.input.len() && !self.has_ended {
                    self.host.answer(&Request { capacity: READ_SIZE, ..*request }, reply)?;
                    self.has_ended = reply.output.is_empty();
                    self.input.append(&mut reply.output);
                }
                reply.output.extend(self.input[streams.read..].iter().take(request.capacity as usize));
                (streams.read, reply.result) = (streams.read + reply.output.len(), reply.output.len() as i64);
            }
            // Giving unread input back fails, as it does on a pipe.
            (EventKind::Seek, [..=2, ..]) => reply.result = -29,
            (EventKind::Exit | EventKind::Kill | EventKind::IsTerminal | EventKind::Clock | EventKind::Sleep, _) => {}
            (EventKind::Schedule | EventKind::Look | EventKind::Unavailable, _) => {}
            // No time passes here and nothing comes from outside, so there are no timers, signals or children.
            (EventKind::HoldSignals | EventKind::Timer | EventKind::Spawn, _) => reply.result = -ENOSYS,
            _ => return Err(Stop::Refused(request.call.name.to_string())),
        }
        Ok(())
    }
}

/// A choice that was taken, and the state that it was taken in.
#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    choice: (&'static str, Loc),
}

#[derive(Clone)]
struct Path<'p> {
    machine: Machine<'p>,
    streams: Streams,
    last: Option<Edge>,
}

struct Search<'a, 'p> {
    program: &'p Program,
    calls: &'a CallTable,
    options: &'a Options,
    outside: Outside<'a>,
    order: Order,
    /// For each state: the edge by which it was first reached, and the states that follow it.
    states: Vec<(Option<Edge>, Vec<usize>)>,
    behaviours: Vec<Behaviour>,
}

impl Behaviour {
    /// What tells it from others.
    fn key(&self) -> (String, &[u8], &[u8]) {
        let ending = match &self.ending {
            Ending::Outcome(Outcome::Undefined { kind, .. }) => kind.to_string(),
            Ending::Outcome(outcome) => outcome.to_string(),
            Ending::Inconclusive(why) => why.clone(),
        };
        (ending, &self.stdout, &self.stderr)
    }
}

impl<'p> Search<'_, 'p> {
    fn record(&mut self, ending: Ending, Streams { written: [stdout, stderr], .. }: Streams, last: Option<Edge>) {
        let mut order: Vec<_> =
            std::iter::successors(last, |edge| self.states[edge.from].0).map(|edge| edge.choice).collect();
        order.reverse();
        self.behaviours.push(Behaviour { ending, stdout, stderr, order });
    }

    /// Runs a path to its next choice, and gives the number of ways on; or to its end, which it records; or until
    /// more operands are seen to interfere.
    fn advance(&mut self, path: &mut Path<'p>) -> Option<usize> {
        let mut world =
            |request: &Request<'_>, reply: &mut Reply| self.outside.answer(&mut path.streams, request, reply);
        let settings = tandem_runtime::Settings { stop: self.options.stop.clone(), ..Default::default() };
        let runtime = &mut Runtime::new(self.calls, &mut world, settings);
        let ending = match path.machine.run(runtime, &self.order) {
            Pause::Choice(count) => return Some(count),
            Pause::Contended => return None,
            Pause::Halted(halt) => match path.machine.conclude(runtime, *halt) {
                Ok(Outcome::Refused { reason, .. }) => Ending::Inconclusive(format!(
                    "unsupported: the program calls `{reason}`, which cannot be taken back"
                )),
                Ok(outcome) => Ending::Outcome(outcome),
                Err(unsupported) => Ending::Inconclusive(unsupported),
            },
        };
        self.record(ending, std::mem::take(&mut path.streams), path.last);
        None
    }

    fn start(&mut self) -> Path<'p> {
        (self.states, self.behaviours) = Default::default();
        let machine = Machine::new(self.program, self.options.settings, self.options.fuel);
        Path { machine, streams: Streams::default(), last: None }
    }

    fn one_path(&mut self, seed: u64) {
        let (mut path, mut random) = (self.start(), fastrand::Rng::with_seed(seed));
        while let Some(count) = self.advance(&mut path) {
            let choice = path.machine.choose(random.usize(..count));
            if self.states.len() < self.options.max_states {
                self.states.push((path.last, Vec::new()));
                path.last = Some(Edge { from: self.states.len() - 1, choice });
            }
        }
    }

    /// Searches breadth first, so that paths meet early. Gives up if more operands turn out to interfere.
    fn all_paths(&mut self) -> Option<()> {
        let (mut queue, mut seen, mut weight) = (VecDeque::from([(self.start(), 0)]), FxHashMap::default(), 0);
        while let Some((mut path, own_weight)) = queue.pop_front() {
            weight -= own_weight;
            let choices = self.advance(&mut path);
            if let Some(kind @ (Limit::Time | Limit::Interrupt)) = self.options.stop.requested() {
                choices
                    .into_iter()
                    .for_each(|_| self.record(Ending::Inconclusive(kind.to_string()), Streams::default(), None));
                return Some(());
            }
            let contended = std::mem::take(&mut path.machine.memory.races.contended);
            if !contended.is_empty() {
                contended.into_iter().for_each(|site| self.order.contended[site as usize] = true);
                return None;
            }
            let Some(choices) = choices else { continue };
            let Streams { read, written } = &path.streams;
            let mut text = [*read, written[0].len(), written[1].len()].map(usize::to_le_bytes).concat();
            text.extend(written.iter().flatten());
            path.machine.fingerprint(&mut text);
            let entry = seen.entry(blake3::hash(&text));
            let is_new = matches!(entry, Entry::Vacant(_));
            let state = *entry.or_insert(self.states.len());
            path.last.into_iter().for_each(|edge| self.states[edge.from].1.push(state));
            if !is_new {
                continue;
            }
            self.states.push((path.last, Vec::new()));
            let each = path.machine.memory.weight() + text.len() as u64;
            weight += each * choices as u64;
            if self.states.len() > self.options.max_states || weight > MAX_WEIGHT {
                let what =
                    if weight > MAX_WEIGHT { "the memory for states is used up" } else { "the state limit is reached" };
                self.record(Ending::Inconclusive(what.into()), Streams::default(), None);
                return Some(());
            }
            for (choice, mut path) in std::iter::repeat_n(path, choices).enumerate() {
                path.last = Some(Edge { from: state, choice: path.machine.choose(choice) });
                queue.push_back((path, each));
            }
        }
        if let Some(state) = self.state_after_a_cycle() {
            self.record(Ending::Inconclusive("some order never ends".into()), Streams::default(), self.states[state].0);
        }
        Some(())
    }

    /// Takes away states that nothing leads to. If any is left, a path can go round for ever.
    fn state_after_a_cycle(&self) -> Option<usize> {
        let mut ways_in = vec![0; self.states.len()];
        self.states.iter().flat_map(|state| &state.1).for_each(|&next| ways_in[next] += 1);
        let mut free: Vec<usize> = (0..ways_in.len()).filter(|&state| ways_in[state] == 0).collect();
        while let Some(state) = free.pop() {
            for &next in &self.states[state].1 {
                ways_in[next] -= 1;
                free.extend((ways_in[next] == 0).then_some(next));
            }
        }
        ways_in.iter().position(|&count| count > 0)
    }
}

/// `host` gives the arguments and the standard input.
pub fn explore(program: &Program, calls: &CallTable, host: &mut dyn World, options: &Options) -> Exploration {
    let contended = vec![options.random.is_some(); program.sites as usize];
    let (order, (states, behaviours)) =
        (Order { contended, malloc_may_fail: options.malloc_may_fail }, Default::default());
    let outside = Outside { host, input: Vec::new(), has_ended: false };
    let mut search = Search { program, calls, options, outside, order, states, behaviours };
    match options.random {
        Some(seed) => search.one_path(seed),
        None => while search.all_paths().is_none() {},
    }
    let mut behaviours = search.behaviours;
    behaviours.sort_by(|x, y| x.key().cmp(&y.key()));
    behaviours.dedup_by(|x, y| x.key() == y.key());
    Exploration { behaviours, states: search.states.len() }
}
