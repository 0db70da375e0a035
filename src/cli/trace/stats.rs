//! `tandem trace stats`

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::Args;
use serde::Serialize;
use serde_json::json;
use tandem_driver::Error;
use tandem_driver::output::print;
use tandem_driver::text::grouped;
use tandem_runtime::CallKind;

use super::{Events, harmless, json_line};

/// Summarise a trace
#[derive(Args)]
pub struct Stats {
    trace: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Default, Serialize)]
struct Tally {
    count: u64,
    failed: u64,
    bytes_out: u64,
    bytes_in: u64,
}

impl Stats {
    pub fn execute(self) -> Result<u8, Error> {
        let (mut events, mut calls) = (Events::open(&self.trace)?, BTreeMap::<_, Tally>::new());
        for event in events.by_ref().map(|numbered| numbered.event) {
            let tally = calls.entry(event.call.name).or_default();
            tally.count += 1;
            tally.failed += u64::from(event.reply.result < 0 && matches!(event.call.kind, CallKind::Event(_)));
            tally.bytes_out += event.inputs.iter().map(|input| input.len() as u64).sum::<u64>();
            tally.bytes_in += event.reply.output.len() as u64;
        }
        let (header, count, end) = (events.trace.header().clone(), events.trace.events(), events.end()?);
        if self.json {
            return print(json_line(&json!({"run": header, "events": count, "outcome": end, "calls": calls})))
                .map(|()| 0);
        }
        let mut lines = vec![
            format!("program      {}", header.program),
            format!("engine       {} ({})", header.engine, header.machine),
            format!("data model   {}", header.data_model.unwrap_or_default()),
            format!("arguments    {:?}", header.arguments),
            format!("environment  {:?}", header.environment),
            format!("events       {}", grouped(count)),
            format!("outcome      {}", end.map_or("none: the trace is cut short".into(), |end| end.message)),
            String::new(),
        ];
        let row = |name: &str, [count, failed, sent, received]: [String; 4]| {
            format!("{name:20}{count:>12}{failed:>10}{sent:>16}{received:>16}")
        };
        lines.push(row("call", ["count", "failed", "bytes out", "bytes in"].map(String::from)));
        let mut calls: Vec<_> = calls.into_iter().collect();
        calls.sort_by_key(|(_, tally)| std::cmp::Reverse(tally.count));
        lines.extend(
            calls.iter().map(|(name, tally)| {
                row(name, [tally.count, tally.failed, tally.bytes_out, tally.bytes_in].map(grouped))
            }),
        );
        print(lines.iter().map(|line| harmless(line) + "\n").collect::<String>()).map(|()| 0)
    }
}
