//! `tandem trace show`

use std::io::{self, BufWriter, Write};
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::Args;
use tandem_driver::Error;
use tandem_driver::output::print;

use super::{Events, harmless, json_line};

/// Print a trace, one event a line
#[derive(Args)]
pub struct Show {
    trace: PathBuf,
    /// Show only these calls
    #[arg(long = "call", value_name = "NAME", value_delimiter = ',')]
    calls: Vec<String>,
    /// Show only the events from A to B, counting from 1; either may be left out
    #[arg(long, value_name = "A..B", value_parser = range)]
    range: Option<RangeInclusive<u64>>,
    /// Cut byte strings after so many bytes
    #[arg(long, default_value_t = 64)]
    width: u16,
    /// Print JSON Lines, with all the bytes
    #[arg(long)]
    json: bool,
}

fn range(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let bound = |text: &str, open| {
        if text.is_empty() { Ok(open) } else { text.parse().map_err(|_| "expected N, A..B, A.. or ..B") }
    };
    Ok(bound(first, 1)?..=bound(last, u64::MAX)?)
}

impl Show {
    pub fn execute(self) -> Result<u8, Error> {
        let (mut events, range) = (Events::open(&self.trace)?, self.range.clone().unwrap_or(1..=u64::MAX));
        let in_range = events
            .by_ref()
            .take_while(|event| event.index <= *range.end())
            .filter(|event| range.contains(&event.index));
        let mut chosen = in_range
            .filter(|event| self.calls.is_empty() || self.calls.iter().any(|name| *name == event.event.call.name));
        let mut stdout = BufWriter::new(io::stdout().lock());
        let line =
            |event: super::Numbered| if self.json { json_line(&event.json()) } else { event.text(self.width.into()) };
        match chosen.try_for_each(|event| stdout.write_all(line(event).as_bytes())).and_then(|()| stdout.flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Ok(0),
            written => written.map_err(|error| Error::new(format_args!("cannot write to standard output: {error}")))?,
        }
        match events.end()? {
            Some(end) if !self.json && self.calls.is_empty() && self.range.is_none() => {
                print(format!("   end  {}\n", harmless(&end.message)))?
            }
            _ => {}
        }
        Ok(0)
    }
}
