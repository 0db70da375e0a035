//! Two engines side by side. The leader runs against the host; the follower is given the leader's events, and must
//! ask for the same ones in the same order.

mod queue;
mod verdict;

use std::mem::discriminant;
use std::thread;

use tandem_runtime::{Event, Limit, Outcome, Reply, Request, Runtime, Stop, StopFlag, World};

use self::queue::{Consumer, Producer};
pub use self::verdict::Verdict;
use self::verdict::{Finding, Side, Step};
use crate::{Engine, Error, Program, Sandbox, threads};

type Contender<'a> = (&'a Program, Engine);

/// Passes each answered event on.
struct Leader<W> {
    host: W,
    events: Producer,
}

impl<W: World> World for Leader<W> {
    fn answer(&mut self, request: &Request<'_>, reply: &mut Reply) -> Result<(), Stop> {
        self.events.wait_for_room().ok_or(Limit::Interrupt)?;
        self.host.answer(request, reply)?;
        self.events.push(Event::new(request, reply.clone()));
        Ok(())
    }
}

struct Follower {
    events: Consumer,
    matched: u64,
    /// The first request that did not match, and the event that the leader had there, if it had not ended.
    departure: Option<(Event, Option<Event>)>,
}

impl World for Follower {
    fn answer(&mut self, request: &Request<'_>, reply: &mut Reply) -> Result<(), Stop> {
        match self.events.pop() {
            Some(event) if event.request() == *request => {
                self.matched += 1;
                *reply = event.reply;
                Ok(())
            }
            other => {
                self.departure = Some((Event::new(request, Reply::default()), other));
                Err(Stop::Refused("the engines disagree".into()))
            }
        }
    }
}

/// Faults count as the same if their kinds are: the engines may order the accesses of one statement differently.
fn is_same(left: &Outcome, right: &Outcome) -> bool {
    match (left, right) {
        (Outcome::Fault { kind: left, .. }, Outcome::Fault { kind: right, .. }) => {
            discriminant(left) == discriminant(right)
        }
        (Outcome::Limit { kind: Limit::Stack, .. }, Outcome::Limit { kind: Limit::Stack, .. }) => true,
        _ => matches!((left, right), (Outcome::Exit(left), Outcome::Exit(right)) if left == right),
    }
}

pub fn check(leader: Contender<'_>, follower: Contender<'_>, sandbox: &Sandbox) -> Result<Verdict, Error> {
    // The follower's code is made first, so that nothing takes effect if it cannot be.
    follower.0.image()?;
    let stop = StopFlag::default();
    let (producer, consumer) = queue::bounded();
    let mut leading = Leader { host: sandbox.open(leader.0.name.clone(), &stop)?, events: producer };
    let mut following = Follower { events: consumer, matched: 0, departure: None };
    let execute = |(program, engine): Contender<'_>, world: &mut dyn World| {
        program.execute(
            engine,
            Runtime::new(&program.calls, world).with_stop_flag(stop.clone()).with_sites(),
            sandbox.timeout,
        )
    };
    let (led, followed, unmatched) = thread::scope(|scope| {
        let led = threads::spawn(scope, move || execute(leader, &mut leading))?;
        let followed = execute(follower, &mut following);
        let unmatched = match following.departure.take() {
            Some((asked, expected)) => (Some(asked), expected),
            None => (None, followed.is_ok().then(|| following.events.pop()).flatten()),
        };
        following.events.close();
        stop.request(Limit::Interrupt);
        Ok::<_, Error>((threads::join(led)?, followed?, unmatched))
    })?;

    let side = |(program, engine): Contender<'_>, event: Option<Event>, answered: bool, outcome: Outcome| match event {
        Some(event) => Side {
            engine,
            place: program.site(engine, event.site),
            step: Step::Event { event: Box::new(event), answered },
        },
        None => Side { engine, place: verdict::place_of(&outcome), step: Step::End(outcome) },
    };
    let finding = match unmatched {
        (None, None) if is_same(&led, &followed) => Finding::Same(led),
        (asked, expected) => {
            Finding::Different(Box::new([side(leader, expected, true, led), side(follower, asked, false, followed)]))
        }
    };
    Ok(Verdict { events: following.matched, finding })
}
