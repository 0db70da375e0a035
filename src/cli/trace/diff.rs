//! `tandem trace diff`

use std::collections::VecDeque;
use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use tandem_driver::Error;
use tandem_driver::check::first_difference;
use tandem_driver::output::print;
use tandem_driver::text::grouped;
use tandem_runtime::{CallKind, Event, EventKind};

use super::{Events, Numbered, harmless, json_line};

const WIDTH: usize = 64;

/// Show where two traces first differ
///
/// The exit status is 0 if they are the same, 1 if they differ, and 3 if one is cut short before any difference.
#[derive(Args)]
pub struct Diff {
    first: PathBuf,
    second: PathBuf,
    /// How many events to show before the difference
    #[arg(long, default_value_t = 3)]
    context: usize,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// The environment and the arguments that an event gives, without the program's name.
fn granted(event: &Event) -> Option<Vec<&[u8]>> {
    let mut strings: Vec<&[u8]> = event.reply.output.split(|&byte| byte == 0).collect();
    let name = strings.iter().position(|string| string.is_empty())? + 1;
    (matches!(event.call.kind, CallKind::Event(EventKind::Arguments)) && name < strings.len())
        .then(|| strings.remove(name))?;
    Some(strings)
}

/// Two versions of a program may have different names.
fn is_same(x: &Event, y: &Event) -> bool {
    x == y || granted(x).is_some_and(|strings| Some(strings) == granted(y))
}

impl Diff {
    pub fn execute(self) -> Result<u8, Error> {
        let (mut first, mut second) = (Events::open(&self.first)?, Events::open(&self.second)?);
        let (mut context, mut same) = (VecDeque::<Numbered>::new(), 0);
        let differing = loop {
            match [first.next(), second.next()] {
                [Some(x), Some(y)] if is_same(&x.event, &y.event) => {
                    same += 1;
                    context.push_back(x);
                    context.drain(..context.len().saturating_sub(self.context));
                }
                differing => break differing,
            }
        };
        let ends = [first.end()?, second.end()?];
        let is_cut = |side: usize| differing[side].is_none() && ends[side].is_none();
        let statuses = ends.each_ref().map(|end| end.as_ref().map(|end| end.status));
        let (verdict, status) = match &differing {
            _ if is_cut(0) || is_cut(1) => ("inconclusive", 3),
            [None, None] if statuses[0] == statuses[1] => ("same", 0),
            _ => ("different", 1),
        };
        if self.json {
            let side =
                |side: usize| differing[side].as_ref().map_or_else(|| json!({"outcome": ends[side]}), Numbered::json);
            return print(json_line(&json!({"verdict": verdict, "events": same, "first": side(0), "second": side(1)})))
                .map(|()| status);
        }
        let mut text = match status {
            0 => return print(format!("the traces are the same: {} events\n", grouped(same))).map(|()| 0),
            1 => format!("the traces differ at event {}\n", grouped(same + 1)),
            _ => format!("the traces are the same for {} events, where one is cut short\n", grouped(same)),
        };
        text += &format!("--- {}\n+++ {}\n", self.first.display(), self.second.display());
        text.extend(context.iter().map(|event| format!(" {}", event.text(WIDTH))));
        for ((sign, event), end) in ['-', '+'].into_iter().zip(&differing).zip(&ends) {
            let ending =
                || format!("   end  {}\n", end.as_ref().map_or("cut short".into(), |end| harmless(&end.message)));
            text += &format!("{sign}{}", event.as_ref().map_or_else(ending, |event| event.text(WIDTH)));
        }
        if let [Some(x), Some(y)] = &differing {
            text.extend(first_difference(&x.event, &y.event, ["-", "+"]).map(|note| note + "\n"));
        }
        print(text).map(|()| status)
    }
}
