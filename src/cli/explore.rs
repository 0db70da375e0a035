//! `tandem explore`

use clap::Args;
use serde_json::json;
use tandem_driver::explain::describe;
use tandem_driver::output::print;
use tandem_driver::text::{counted, grouped};
use tandem_driver::{Error, Explorer, Search};
use tandem_runtime::Outcome;
use tandem_semantics::Globals;
use tandem_semantics::explore::{Behaviour, Ending};

use super::input::Input;
use super::inspection::Inspection;
use super::messages::report;
use super::status::{FINDING, INCONCLUSIVE};
use super::world::Grants;

/// The most choices of an order that are shown as text.
const MAX_CHOICES: usize = 12;

/// Show every behaviour that C allows a program, over all orders of evaluation
#[derive(Args)]
pub struct Explore {
    #[command(flatten)]
    input: Input,
    /// Give one JSON object a line
    #[arg(long)]
    json: bool,
    /// Take one path, chosen from this seed
    #[arg(long, value_name = "SEED")]
    random: Option<u64>,
    /// Let each allocation fail, as well as succeed
    #[arg(long)]
    malloc_may_fail: bool,
    /// Give up after so many states
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    max_states: usize,
    #[command(flatten)]
    grants: Grants,
    #[command(flatten)]
    inspection: Inspection,
}

/// The word for how a behaviour ends, and the status that `tandem run` would give.
fn classify(ending: &Ending) -> (&'static str, Option<u8>) {
    match ending {
        Ending::Outcome(outcome @ (Outcome::Exit(_) | Outcome::Fault { .. })) => ("exit", Some(outcome.exit_status())),
        Ending::Outcome(outcome @ Outcome::Undefined { .. }) => ("undefined", Some(outcome.exit_status())),
        Ending::Outcome(outcome) => ("limit", Some(outcome.exit_status())),
        Ending::Inconclusive(_) => ("limit", None),
    }
}

fn order(globals: &Globals, behaviour: &Behaviour) -> Vec<String> {
    let place = |loc| globals.sources.place(loc).map_or(String::new(), |place| format!(" at {place}"));
    behaviour.order.iter().map(|&(what, loc)| format!("{what}{}", place(loc))).collect()
}

fn to_json(globals: &Globals, behaviour: &Behaviour) -> String {
    let (outcome, status) = classify(&behaviour.ending);
    let (message, kind) = match &behaviour.ending {
        Ending::Outcome(outcome @ Outcome::Undefined { kind, .. }) => (outcome.to_string(), Some(kind)),
        Ending::Outcome(outcome) => (outcome.to_string(), None),
        Ending::Inconclusive(why) => (why.clone(), None),
    };
    let [stdout, stderr] = [&behaviour.stdout, &behaviour.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    let order = order(globals, behaviour);
    let object = json!({
        "outcome": outcome,
        "status": status,
        "stdout": stdout,
        "stderr": stderr,
        "message": message,
        "kind": kind,
        "order": order,
    });
    format!("{object}\n")
}

fn to_text(globals: &Globals, number: usize, behaviour: &Behaviour) -> String {
    let (title, details) = match &behaviour.ending {
        Ending::Outcome(outcome @ Outcome::Exit(_)) => (outcome.to_string(), None),
        Ending::Outcome(outcome @ Outcome::Undefined { .. }) => ("undefined".into(), Some(describe(outcome))),
        Ending::Outcome(outcome) => (outcome.to_string(), Some(describe(outcome))),
        Ending::Inconclusive(why) => (format!("inconclusive: {why}"), None),
    };
    let mut lines = vec![format!("behaviour {number}: {title}")];
    for (name, bytes) in [("stdout", &behaviour.stdout), ("stderr", &behaviour.stderr)] {
        lines.extend((!bytes.is_empty()).then(|| format!("  {name}: \"{}\"", bytes.escape_ascii())));
    }
    let choices = order(globals, behaviour);
    let earlier = choices.len().saturating_sub(MAX_CHOICES);
    lines.extend((earlier > 0).then(|| format!("  after {} earlier choices,", grouped(earlier as u64))));
    let word = |index| if index == 0 { "first" } else { "then " };
    lines.extend(choices.iter().enumerate().skip(earlier).map(|(index, choice)| format!("  {} {choice}", word(index))));
    lines.extend(details);
    lines.join("\n") + "\n\n"
}

impl Explore {
    pub fn execute(self) -> Result<u8, Error> {
        let compile = || Explorer::new(self.inspection.compile(&self.input)?);
        let explorer = self.grants.limits.compile(INCONCLUSIVE, compile)?;
        let sandbox = self.inspection.apply(self.grants.sandbox()?);
        let Self { max_states, malloc_may_fail, random, .. } = self;
        let found = explorer.explore(&sandbox, Search { max_states, malloc_may_fail, random })?;

        let show = |(number, behaviour)| match self.json {
            true => to_json(explorer.globals(), behaviour),
            false => to_text(explorer.globals(), number, behaviour),
        };
        print((1..).zip(&found.behaviours).map(show).collect::<String>())?;
        let count = |word| found.behaviours.iter().filter(|behaviour| classify(&behaviour.ending).0 == word).count();
        let undefined = count("undefined");
        let limits = count("limit");
        let (verdict, status) = match (undefined, limits) {
            (1.., _) => ("error", FINDING),
            (_, 1..) => ("inconclusive", INCONCLUSIVE),
            _ => ("ok", 0),
        };
        let scope = if random.is_some() {
            "on one path".into()
        } else {
            format!("over {} states", grouped(found.states as u64))
        };
        if !self.json {
            let behaviours = counted(found.behaviours.len() as u64, "behaviour");
            report(format_args!("{verdict}: {behaviours} {scope}; {undefined} undefined, {limits} cut short"));
        }
        Ok(status)
    }
}
